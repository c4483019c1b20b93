"""Flank fatigue: an estimate for comparing gears and treatments, which never enters a verdict."""
