"""How much one result file may hold."""

from flanklab.errors import InputError

MAX_MEASUREMENTS = 1000
MAX_LINES = 1_000_000
MAX_VALUES = 250_000


def check_count(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"the file holds more than the limit of {most:,} {what}: split it, or export fewer at a time")
