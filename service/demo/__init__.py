"""The week of synthetic production that `flanklab serve --demo` shows."""

# Every synthetic part's number begins with it.
DEMO_PREFIX = "DEMO-"
