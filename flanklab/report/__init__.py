"""Results for people to read. `model` decides what is shown; `terminal` and `pdf` draw it."""
