"""Bevel tools: the nominal points of a flank, two sets of settings compared, and the correction of settings."""
