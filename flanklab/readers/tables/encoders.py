"""Which of two encoders is the gear's, where the headings do not say."""

import numpy as np

from flanklab.errors import InputError
from flanklab.model.part import Part
from flanklab.schema import Floats

WHICH_IS_THE_GEAR = (
    "neither the headings nor the encoders' ratio show which angle is the gear's: name the columns gear_angle_deg "
    "and master_angle_deg, or map them so with --column"
)


def is_first_the_gear(first_rad: Floats, second_rad: Floats, part: Part) -> bool:
    """Only one way round may give the master's tooth count, or a whole one where the part has no master."""
    complete = np.isfinite(first_rad) & np.isfinite(second_rad)
    first, second = (float(abs(np.diff(np.unwrap(each[complete])).sum())) for each in (first_rad, second_rad))
    if min(first, second) < 1e-6:
        raise InputError("an encoder column does not turn")
    fits = [
        abs(counted - (part.master.teeth if part.master else max(round(counted), 3))) <= 0.1
        for counted in (part.teeth * first / second, part.teeth * second / first)
    ]
    if fits[0] == fits[1]:
        raise InputError(WHICH_IS_THE_GEAR)
    return fits[0]
