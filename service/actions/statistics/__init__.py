"""Asking about many gears at once."""
