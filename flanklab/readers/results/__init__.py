"""Files that hold what a machine has already evaluated, and no curves."""
