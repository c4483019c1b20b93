"""The week of synthetic production that `flanklab serve --demo` shows."""
