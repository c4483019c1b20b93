"""Evaluating many measurements again, at once or by a schedule."""
