"""A file of labels joined to the file of results that it belongs to, run by run."""

from collections.abc import Sequence
from dataclasses import replace

from flanklab.errors import InputError
from flanklab.model.measurement import CylindricalMeasurement, MachineResults


def are_headers(measurements: Sequence[MachineResults]) -> bool:
    return all(not each.has_values for each in measurements)


def with_headers(
    first: Sequence[CylindricalMeasurement], second: Sequence[CylindricalMeasurement]
) -> list[MachineResults]:
    """Join results and headers, in either order; two other files give nothing. A header must have its run."""
    one, other = ([each for each in file if isinstance(each, MachineResults) and each.run] for file in (first, second))
    if len(one) + len(other) < len(first) + len(second) or are_headers(one) == are_headers(other):
        return []
    headers, results = (one, other) if are_headers(one) else (other, one)
    by_run = {each.run: each for each in results}
    for header in headers:
        if (result := by_run.get(header.run)) is None:
            raise InputError(
                f"the files are not one measurement: the header is of {header.run}, and the results of {results[0].run}"
            )
        by_run[header.run] = replace(
            result,
            serial=header.serial or result.serial,
            station=header.station or result.station,
            measured_at=header.measured_at or result.measured_at,
            notices=result.notices + header.notices,
        )
    return list(by_run.values())
