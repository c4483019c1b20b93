"""Klingelnberg curve files (.mka) and result files (.mew)."""
