"""Figures over many measurements: yield, classes, failures, control charts and capability."""
