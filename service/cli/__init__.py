"""The `flanklab` command. Heavy imports stay inside the commands, so that it starts fast."""
