"""One row of a result file, whichever format it came in."""

from dataclasses import dataclass
from decimal import Decimal

from flanklab.errors import InputError
from flanklab.model.measurement import FileLimit, Value
from flanklab.model.results import OtherResult, Size
from flanklab.readers.text.names import Meaning, Named
from flanklab.readers.text.units import um_per_unit
from flanklab.vocabulary import SIGNED_NAMES, SizeName


@dataclass(frozen=True)
class Row:
    """Numbers are in `unit`, and the limits absolute. A row that means a characteristic or size has a length unit."""

    label: str
    line: int
    meaning: Meaning
    value: Decimal | None
    unit: str | None
    nominal: Decimal | None
    lower: Decimal | None
    upper: Decimal | None
    has_unreadable_limit: bool = False

    def __post_init__(self) -> None:
        if self.lower is not None and self.upper is not None and self.lower > self.upper:
            cause = f"the lower limit of {self.label!r}, {self.lower}, lies above its upper limit, {self.upper}"
            raise InputError(cause, line=self.line)

    @property
    def has_limits(self) -> bool:
        return self.lower is not None or self.upper is not None

    def um(self, number: Decimal) -> float:
        if (size_um := um_per_unit(self.unit or "")) is None:
            raise InputError(f"{self.label!r} has no known unit of length", line=self.line)
        return float(number * size_um)

    def admits(self, value: Decimal) -> bool:
        return (self.lower is None or value >= self.lower) and (self.upper is None or value <= self.upper)

    def as_other(self, value: Decimal) -> OtherResult:
        lower, upper = (None if end is None else float(end) for end in (self.lower, self.upper))
        return OtherResult(label=self.label, value=float(value), unit=self.unit, lower=lower, upper=upper)

    def as_size(self, name: SizeName) -> Size:
        numbers = {"value_mm": self.value, "nominal_mm": self.nominal, "lower_mm": self.lower, "upper_mm": self.upper}
        in_mm = {key: self.um(number / 1000) for key, number in numbers.items() if number is not None}
        return Size.model_validate({"name": name, **in_mm})


@dataclass(frozen=True)
class NamedRow:
    """A row that names a characteristic and has a value."""

    row: Row
    meaning: Named
    value: Decimal

    @property
    def signed_um(self) -> float:
        return self.row.um(self.value)

    def as_value(self) -> Value:
        row, named, value_um = self.row, self.meaning, self.signed_um
        lower_um, upper_um = (None if end is None else row.um(end) for end in (row.lower, row.upper))
        if named.name not in SIGNED_NAMES:
            # A magnitude here, though a machine may print its sign. The limit on that side then holds.
            if value_um < 0 and lower_um is not None and lower_um < 0:
                upper_um = -lower_um
            value_um, lower_um = abs(value_um), None if lower_um is None or lower_um < 0 else lower_um
        limit = None if lower_um is None and upper_um is None else FileLimit(lower_um, upper_um)
        return Value(
            named.name, value_um, named.flank, named.tooth, named.position_mm, origin="machine", file_limit=limit
        )
