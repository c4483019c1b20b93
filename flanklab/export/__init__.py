"""Many evaluated measurements as one file, written piece by piece."""
