"""Queries over many measurements."""
