"""A coordinate machine's points, sorted into teeth, flanks and traces."""

from flanklab.readers.points.sorting import measurement_from_points

__all__ = ["measurement_from_points"]
