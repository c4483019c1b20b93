"""What a gear's rows of results leave open one by one, and settle together."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from flanklab.errors import InputError
from flanklab.model.results import Notice
from flanklab.readers.results.rows import Row
from flanklab.readers.text.names import Doubtful, Meaning, Named, Unrelated, flanks_in, is_surely_of_gear
from flanklab.readers.text.units import um_per_unit

# Limits below this many mm are as believable in inches.
_LEAST_PLAIN_MM = Decimal("0.012")


def with_settled_meanings(rows: list[Row]) -> list[Row]:
    """Beside a row named Fr, a plain `Runout` is another feature's. Beside `fpt`, a capital `FP` is Fp."""
    sure = {
        (row.meaning.name, row.meaning.flank)
        for row in rows
        if isinstance(row.meaning, Named) and is_surely_of_gear(row.meaning)
    }

    def settled(row: Row) -> Meaning:
        meaning = row.meaning
        if not isinstance(meaning, Named | Doubtful):
            return meaning
        names = {meaning.name} if isinstance(meaning, Named) else set(meaning.candidates)
        if meaning.needs_other_gear_rows:
            return Unrelated() if ("runout", None) in sure and "runout" in names else meaning
        if names != {"single_pitch", "total_pitch"} or len(flanks := flanks_in(row.label)) != 1:
            return meaning
        is_total = ("single_pitch", flank := flanks.pop()) in sure and ("total_pitch", flank) not in sure
        return Named("total_pitch", flank) if is_total else meaning

    return [replace(row, meaning=settled(row)) for row in rows]


def with_units_by_size(rows: list[Row], remedy: str, units_um: Iterable[float] = ()) -> tuple[list[Row], list[Notice]]:
    """Where characteristics state no unit, the sizes of their numbers must leave only one."""
    lacking = [row for row in rows if isinstance(row.meaning, Named) and not row.unit and row.value is not None]
    if not lacking:
        return rows, []
    sizes = [
        max(abs(each or Decimal(0)) for each in ((row.lower, row.upper) if row.has_limits else (row.value,)))
        for row in lacking
    ]
    limits = [size for size, row in zip(sizes, lacking, strict=True) if row.has_limits]
    if sorted(sizes)[len(sizes) // 2] >= 1 and min(limits, default=1) >= 1:
        unit = "µm"
    elif _LEAST_PLAIN_MM <= max(sizes) <= Decimal("0.2"):
        unit = "mm"
    else:
        unit = ""
    named = {*units_um, *(um_per_unit(row.unit) for row in rows if row.unit and isinstance(row.meaning, Named))}
    # An inch anywhere leaves µm and mm to be told by size, unless the numbers are small. Tenths never do.
    if not unit or named - {None, 1, 1000, *([25_400] if unit == "µm" else [])}:
        cause = f"{lacking[0].label!r} has no unit, and the numbers do not tell µm from mm or inches"
        raise InputError(f"{cause}: {remedy}", line=lacking[0].line)
    message = f"{len(lacking)} characteristics have no unit. By the size of their numbers they are in {unit}."
    completed = [replace(row, unit=row.unit or unit) if isinstance(row.meaning, Named) else row for row in rows]
    return completed, [Notice(code="unit_assumed", message=message)]
