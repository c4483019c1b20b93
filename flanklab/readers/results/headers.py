"""A file of labels joined to the file of results that it belongs to, run by run."""

from dataclasses import replace

from flanklab.errors import InputError
from flanklab.measurement import Measurement


def are_headers(measurements: list[Measurement]) -> bool:
    return all(each.run and not each.has_values for each in measurements)


def are_results_and_headers(first: list[Measurement], second: list[Measurement]) -> bool:
    return all(each.run for each in (*first, *second)) and are_headers(first) != are_headers(second)


def with_headers(first: list[Measurement], second: list[Measurement]) -> list[Measurement]:
    """In either order. A run may lack its header, but a header must have its run."""
    headers, results = (first, second) if are_headers(first) else (second, first)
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
