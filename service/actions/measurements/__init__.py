"""Sending measurements, and reading what became of them."""
