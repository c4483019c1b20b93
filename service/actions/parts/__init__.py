"""Registering parts, and reading them."""
