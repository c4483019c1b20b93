"""Which limit holds for each characteristic."""

from collections.abc import Iterable
from dataclasses import dataclass

from flanklab.errors import InputError
from flanklab.model.measurement import CylindricalMeasurement, FileLimit, Value, length_ratio
from flanklab.model.part import Part
from flanklab.model.results import Notice, notices_of
from flanklab.model.tolerance import Tolerance
from flanklab.standards import DEFAULT_STANDARD, standard_named
from flanklab.standards.classes import ClassLimits, class_limits
from flanklab.standards.standard import Estimate
from flanklab.standards.tables import ToleranceTable
from flanklab.vocabulary import DERIVED_NAMES, SIGNED_NAMES, SIMULATED_NAMES, SYMBOLS, Basis, Flank, flanks_of

_NO_GEAR_DATA = "Classes depend on the gear's size, and the file has no gear data: give the part"


@dataclass(frozen=True)
class Limit:
    lower_um: float | None
    upper_um: float | None
    basis: Basis
    # Set where a formula stands in for a printed table, which may be one step off it.
    estimate: Estimate | None = None


@dataclass(frozen=True)
class Requirement:
    """The drawing's own limits come first, then the class, then the limits in the machine's file."""

    classes: ClassLimits
    class_: int | None
    # This is False where the caller named the class.
    is_class_from_part: bool
    tolerance: Tolerance
    file_limits: dict[tuple[str, Flank | None], FileLimit]
    # Where each row of a file has its own limits, one of them stands for the characteristic as a whole.
    row_limits: dict[tuple[str, Flank | None], FileLimit]
    # These came from an instrument or a machine's results. An F'i, f'i or fpe among them is not derived.
    directly_measured: frozenset[tuple[str, Flank | None]]

    def limit(self, name: str, flank: Flank | None, value: Value | None = None) -> Limit | None:
        """Return the limit, or None where none is required. One without ends is required, but was unreadable."""
        if own := (name in self.tolerance.limits and self.tolerance.limits[name].on(flank)):
            if own.class_ is not None:
                return self._by_class(name, own.class_, "drawing")
            return Limit(own.lower_um, own.upper_um, "drawing")
        if self.tolerance.required is not None and name not in self.tolerance.required:
            return None
        if self.class_ is not None and self.class_counts(name, flank) and (limit := self._by_class(name, self.class_)):
            return limit
        in_row = value.file_limit if value else self.row_limits.get((name, flank))
        if (in_file := in_row or self.file_limits.get((name, flank))) is None:
            return None
        return Limit(_restated(in_file.lower_um, in_file, value), _restated(in_file.upper_um, in_file, value), "file")

    def is_named(self, name: str, flank: Flank | None) -> bool:
        """Say whether the part asks for this characteristic by name, so that it must be measured."""
        own = self.tolerance.limits.get(name)
        return name in (self.tolerance.required or ()) or bool(own and own.on(flank))

    def class_counts(self, name: str, flank: Flank | None) -> bool:
        """Say whether this characteristic's class counts toward the gear's."""
        is_derived = name in DERIVED_NAMES and (name, flank) not in self.directly_measured
        optional = is_derived or name in self.classes.standard.optional_names
        return self.is_named(name, flank) or (self.tolerance.required is None and not optional)

    def _by_class(self, name: str, class_: int, basis: Basis | None = None) -> Limit | None:
        if (limit := self.classes.limits.get(name, {}).get(class_)) is None:
            return None
        lower_um = -limit.tolerance_um if name in SIGNED_NAMES else None
        estimate = self.classes.standard.estimate if limit.basis == "formula" else None
        return Limit(lower_um, limit.tolerance_um, basis or limit.basis, estimate)


def _restated(end_um: float | None, in_file: FileLimit, value: Value | None) -> float | None:
    """Restate a file's slope limit over our reference length, and take the designed slope out of it."""
    if end_um is None or value is None:
        return end_um
    return round(end_um * length_ratio(value.reference_length_mm, in_file.reference_length_mm) - value.design_um, 6)


def limits_of_class(
    part: Part | None, class_: int | None, standard: str | None, tables: ToleranceTable | None
) -> ClassLimits:
    """Return a part's limits in every class. Refuses a class that the standard does not have for it."""
    try:
        chosen = standard_named(standard or (part.tolerance.standard if part else DEFAULT_STANDARD.name))
    except ValueError as error:
        raise InputError(str(error), field="standard") from None
    pair = part.master_pair if part and chosen.limits_in_mesh_um else None
    contact_ratio = pair.transverse_contact_ratio + pair.overlap_ratio if pair else None
    classes = class_limits(part.gear, chosen, tables, contact_ratio) if part else ClassLimits(chosen, {}, _NO_GEAR_DATA)
    chosen.check_class(class_)
    if class_ is not None and classes.out_of_scope:
        raise InputError(classes.out_of_scope, field="class")
    return classes


def requirement_for(
    measurement: CylindricalMeasurement,
    class_: int | None,
    standard: str | None,
    tables: ToleranceTable | None,
    tested_flanks: Iterable[Flank] = (),
) -> Requirement:
    """Gather what is required of a measurement. `tested_flanks` are those that a single-flank tester rolled."""
    tolerance = measurement.part.tolerance if measurement.part else Tolerance()
    is_class_from_part = class_ is None
    class_ = tolerance.class_ if is_class_from_part else class_
    classes = limits_of_class(measurement.part, class_, standard, tables)
    measured = {
        (value.name, value.flank) for value in measurement.machine_values if value.origin in ("machine", "measured")
    }
    measured |= {(name, flank) for name in SIMULATED_NAMES for flank in tested_flanks}
    by_row = {(value.name, value.flank): value.file_limit for value in measurement.machine_values if value.file_limit}
    requirement = Requirement(
        classes, class_, is_class_from_part, tolerance, dict(measurement.file_limits), by_row, frozenset(measured)
    )
    for name in SYMBOLS:
        for flank in flanks_of(name):
            if requirement.is_named(name, flank) and requirement.limit(name, flank) is None:
                cause = f"neither a class of {classes.standard.name} nor the part gives it a limit"
                raise InputError(f"the part requires {name}, but {classes.out_of_scope or cause}", field="tolerance")
    return requirement


def requirement_notices(requirement: Requirement) -> list[Notice]:
    """Warn where no classes exist, a class is another standard's, or it displaces a file's off-centre limits."""
    messages = {}
    tolerance, standard = requirement.tolerance, requirement.classes.standard.name
    if requirement.classes.out_of_scope:
        messages["no_classes"] = f"{requirement.classes.out_of_scope}."
    if requirement.is_class_from_part and tolerance.class_ is not None and standard != tolerance.standard:
        messages["class_from_other_standard"] = (
            f"The part's class {tolerance.class_} is one of {tolerance.standard}, but was applied under {standard}. "
            "Equal numbers do not mean equal limits."
        )
    displaced = [
        f"{SYMBOLS[name]} {flank} {in_file.lower_um:+g} to {in_file.upper_um:+g} µm"
        for (name, flank), in_file in (requirement.row_limits | requirement.file_limits).items()
        if name.endswith("_slope")
        and in_file.upper_um is not None
        and in_file.lower_um is not None
        and -in_file.lower_um != in_file.upper_um
        and (limit := requirement.limit(name, flank))
        and limit.basis not in ("file", "drawing")
    ]
    if displaced:
        messages["off_centre_limits_displaced"] = (
            f"The class displaces off-centre limits in the file, which may stand for a designed slope: "
            f"{', '.join(displaced)}. If so, give the slope on the part."
        )
    return notices_of(messages)
