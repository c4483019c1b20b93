"""One row of a result file, whichever format it came in."""

from dataclasses import dataclass
from decimal import Decimal

from flanklab.errors import InputError
from flanklab.model.measurement import FileLimit, Value
from flanklab.model.results import OtherResult, Size
from flanklab.readers.results.names import Meaning
from flanklab.vocabulary import SIGNED_NAMES

UM_PER_UNIT = {
    # The later ones are what other code pages make of µ.
    **dict.fromkeys(("µm", "μm", "um", "my", "mym", "micron", "microns", "æm", "âµm", "?m", "\ufffdm"), Decimal(1)),
    **dict.fromkeys(("in", "inch", "inches", "zoll", '"'), Decimal(25400)),
    **dict.fromkeys(("µin", "μin", "uin", "µinch", "uinch"), Decimal("0.0254")),
    "mm": Decimal(1000),
    "cm": Decimal(10000),
    "nm": Decimal("0.001"),
}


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

    def __post_init__(self) -> None:
        if self.lower is not None and self.upper is not None and self.lower > self.upper:
            cause = f"the lower limit of {self.label!r}, {self.lower}, lies above its upper limit, {self.upper}"
            raise InputError(cause, line=self.line)

    @property
    def has_limits(self) -> bool:
        return self.lower is not None or self.upper is not None

    def um(self, number: Decimal | None) -> float | None:
        return None if number is None else float(number * UM_PER_UNIT[(self.unit or "").lower()])

    def as_value(self) -> Value:
        meaning, value_um = self.meaning, self.um(self.value)
        assert meaning.name
        assert value_um is not None
        lower_um, upper_um = self.um(self.lower), self.um(self.upper)
        if meaning.name not in SIGNED_NAMES:
            # A magnitude here, though a machine may print its sign. The limit on that side then holds.
            if value_um < 0 and lower_um is not None and lower_um < 0:
                upper_um = -lower_um
            value_um, lower_um = abs(value_um), None if lower_um is None or lower_um < 0 else lower_um
        limit = None if lower_um is None and upper_um is None else FileLimit(lower_um, upper_um)
        return Value(
            meaning.name,
            value_um,
            meaning.flank,
            meaning.tooth,
            meaning.position_mm,
            origin="machine",
            file_limit=limit,
        )

    def as_other(self) -> OtherResult:
        assert self.value is not None
        lower, upper = (None if end is None else float(end) for end in (self.lower, self.upper))
        return OtherResult(label=self.label, value=float(self.value), unit=self.unit, lower=lower, upper=upper)

    def as_size(self) -> Size:
        numbers = {"value_mm": self.value, "nominal_mm": self.nominal, "lower_mm": self.lower, "upper_mm": self.upper}
        in_mm = {key: self.um(number / 1000) for key, number in numbers.items() if number is not None}
        return Size.model_validate({"name": self.meaning.size, **in_mm})

    @property
    def is_outside_limits(self) -> bool:
        if self.value is None:
            return False
        return (self.lower is not None and self.value < self.lower) or (
            self.upper is not None and self.value > self.upper
        )
