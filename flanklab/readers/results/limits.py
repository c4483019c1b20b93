"""Limits that a file states as tolerances around a nominal value."""

from decimal import Decimal

from flanklab.model.measurement import Shortfall
from flanklab.readers.results.rows import Row
from flanklab.readers.text.numbers import FAILURE_NUMBERS, is_blank, is_failure_word, plain_number


def lacks_minus_sign(below: Decimal | None, above: Decimal | None) -> bool:
    """Tell whether a minus tolerance is written as a magnitude: taken as it stands, it leaves no room for a value."""
    return below is not None and above is not None and below > 0 and 0 <= above <= below


def shortfall_of_sign(row: Row) -> Shortfall:
    """The row has the wider of the two readings as its limits, so it can fail but not pass."""
    reason = (
        f"The minus tolerance of {row.label!r} (line {row.line}) seems to lack its sign, as it leaves no room below "
        "the upper limit. Write it as a negative number in the measuring program."
    )
    return Shortfall((), None, reason)


def is_unreadable(upper: str, lower: str) -> bool:
    """Tell a limit that the file fails to give from an absent one. A lower limit of `n/a` is absent."""
    is_upper_lost = upper.strip("-–— ") and (is_blank(upper.strip()) or plain_number(upper.strip()) in FAILURE_NUMBERS)
    return bool(is_upper_lost) or any(is_failure_word(each.strip("-–— ")) for each in (upper, lower))
