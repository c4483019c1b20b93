"""From characteristics to classes, limits and a verdict."""
