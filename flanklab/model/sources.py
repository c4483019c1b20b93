"""What a case refers to by name: a file for a command, a number or an id for the service."""

from collections.abc import Callable
from dataclasses import dataclass

from flanklab.model.measurement import Measurement
from flanklab.model.part import Part


@dataclass(frozen=True)
class Sources:
    """The two look-ups that a case needs. Both raise `InputError` for a name that leads nowhere."""

    part: Callable[[str], Part]
    # The measurement is read with the given part, if there is one.
    measurement: Callable[[str, Part | None], Measurement]
