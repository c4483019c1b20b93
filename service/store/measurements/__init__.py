"""Measurements, and the uploads that they came in."""
