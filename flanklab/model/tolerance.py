"""What a drawing requires: a class, limits of its own, or both."""

from difflib import get_close_matches
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema, model_validator

from flanklab.schema import NOT_BOOLEAN, InputDocument, Micrometres
from flanklab.standards import DEFAULT_STANDARD, all_classes, standard_named, standard_names
from flanklab.vocabulary import SIGNED_NAMES, SYMBOLS, WHOLE_GEAR_NAMES, Flank


def known_characteristic(name: str) -> str:
    """Return the name if it is a characteristic's, and else raise `ValueError` with the likeliest one meant."""
    if name not in SYMBOLS:
        by_symbol = [known for known, symbol in SYMBOLS.items() if symbol == name]
        guess = by_symbol or get_close_matches(name.lower(), SYMBOLS, n=1)
        raise ValueError(f"unknown characteristic {name!r}" + (f": did you mean {guess[0]!r}?" if guess else ""))
    return name


CharacteristicName = Annotated[
    str, AfterValidator(known_characteristic), WithJsonSchema({"type": "string", "enum": list(SYMBOLS)})
]
# Any spelling of a registered standard comes in, and its one name goes out.
StandardName = Annotated[
    str,
    BeforeValidator(lambda name: standard_named(str(name)).name),
    WithJsonSchema({"type": "string", "enum": standard_names()}),
]
AccuracyClass = Annotated[int, Field(ge=all_classes()[0], le=all_classes()[-1]), NOT_BOOLEAN]
Uncertainty = Annotated[float, Field(ge=0, le=1000), NOT_BOOLEAN]


class FlankLimit(InputDocument):
    """Either a class, or one or both limits."""

    lower_um: Micrometres | None = None
    upper_um: Micrometres | None = None
    class_: AccuracyClass | None = Field(None, alias="class")

    @property
    def is_set(self) -> bool:
        return any(value is not None for value in (self.lower_um, self.upper_um, self.class_))

    @property
    def suits_a_magnitude(self) -> bool:
        """Say whether this suits a magnitude: a ± does, but an off-centre negative limit could never be broken."""
        lower_um, upper_um = self.lower_um or 0, self.upper_um or 0
        return upper_um >= 0 and (lower_um >= 0 or lower_um == -upper_um)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.class_ is not None and (self.lower_um is not None or self.upper_um is not None):
            raise ValueError("give a class or limits in µm, not both")
        if self.lower_um is not None and self.upper_um is not None and self.lower_um > self.upper_um:
            raise ValueError(f"lower_um ({self.lower_um:g}) is above upper_um ({self.upper_um:g})")
        return self


class DrawingLimit(FlankLimit):
    """`left` and `right` replace what holds for both flanks."""

    left: FlankLimit | None = None
    right: FlankLimit | None = None

    def on(self, flank: Flank | None) -> FlankLimit | None:
        own = getattr(self, flank) if flank else None
        return next((limit for limit in (own, self) if limit is not None and limit.is_set), None)


class NoiseLimit(InputDocument):
    """On the amplitude of one order, or on the dynamic deviation."""

    order: Annotated[int, Field(ge=1, le=100_000), NOT_BOOLEAN] | None = None
    upper_um: Annotated[float, Field(gt=0, le=1e6), NOT_BOOLEAN] | None = None
    dynamic_um_per_rad2: Annotated[float, Field(gt=0, le=1e12), NOT_BOOLEAN] | None = None
    flank: Annotated[Flank | None, Field(description="By default both")] = None

    @property
    def upper(self) -> float:
        return self.upper_um or self.dynamic_um_per_rad2 or 0

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if not bool(self.order) == bool(self.upper_um) != bool(self.dynamic_um_per_rad2):
            raise ValueError("give order and upper_um, or else dynamic_um_per_rad2")
        return self


class Tolerance(InputDocument):
    standard: StandardName = DEFAULT_STANDARD.name
    class_: AccuracyClass | None = Field(None, alias="class")
    limits: dict[CharacteristicName, DrawingLimit] = {}
    noise: Annotated[tuple[NoiseLimit, ...], Field(max_length=100)] = ()
    required: Annotated[
        tuple[CharacteristicName, ...] | None,
        Field(min_length=1, description="The class applies to these characteristics alone, and each must be measured"),
    ] = None
    uncertainty_um: Annotated[Uncertainty | None, Field(description="Values this close to a limit are marked")] = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        classes = [self.class_]
        for name, limit in self.limits.items():
            on_flanks = [on_flank for on_flank in (limit.on("left"), limit.on("right")) if on_flank]
            if not on_flanks:
                raise ValueError(f"limits.{name} is empty: give lower_um, upper_um or class")
            if name in WHOLE_GEAR_NAMES and (limit.left or limit.right):
                raise ValueError(f"limits.{name} belongs to the whole gear, not to a flank")
            if name not in SIGNED_NAMES and not all(on_flank.suits_a_magnitude for on_flank in on_flanks):
                raise ValueError(f"limits.{name}: this value is a magnitude, so give upper_um alone, above 0")
            classes += [on_flank.class_ for on_flank in on_flanks]
        standard = standard_named(self.standard)
        if any(class_ is not None and class_ not in standard.classes for class_ in classes):
            raise ValueError(standard.classes_text)
        return self
