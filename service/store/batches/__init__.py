"""Batches, and the schedules that start them."""
