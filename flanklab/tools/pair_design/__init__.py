"""The design of a pair: its table, the limits of its profile shifts, and the shifts that meet given targets."""
