"""Loaded contact: the simulator's flanks and gaps, with a spring on every slice of every tooth pair."""
