"""The part registry, and the plant's own tolerance tables."""
