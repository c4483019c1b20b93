"""Nominal involute geometry, in the transverse section."""
