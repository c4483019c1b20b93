"""The loaded contact tool: one pair under torque, as drawn or as measured."""
