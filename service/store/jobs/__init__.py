"""Jobs, and what they read."""
