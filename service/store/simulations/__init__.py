"""Simulations, and the jobs that take them further."""
