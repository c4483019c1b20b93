"""Limits that a file states as tolerances around a nominal value."""

from decimal import Decimal

from flanklab.model.measurement import Shortfall
from flanklab.readers.results.rows import Row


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
