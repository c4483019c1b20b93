"""Evaluations, which are added and never changed."""
