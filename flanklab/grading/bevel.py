"""The verdict on a bevel gear, from its topographies and its drawing's limits. No accuracy class applies to it."""

from collections.abc import Iterator

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.bevel.grid import FlankPoints
from flanklab.geometry.bevel.place_names import places_text
from flanklab.geometry.bevel.settings import SIDES, Side
from flanklab.geometry.bevel.topography import NominalFlank, Topography
from flanklab.grading.verdict import uncertainty_notices, verdict_of
from flanklab.model.bevel_case import BevelLimits
from flanklab.model.measurement import BevelMeasurement
from flanklab.model.results import BevelFlanks, Evaluation, OtherResult
from flanklab.schema import Floats
from flanklab.version import __version__
from flanklab.vocabulary import BevelName

# With fewer of the grid's points, a fitted angle is too unsure to scrap a gear for.
_SHARE_FOR_ANGLES = 0.8


def refuse_classes(class_required: int | None, standard: str | None) -> None:
    """Raise `InputError` if a class or a standard is asked of a bevel gear."""
    if class_required is not None or standard is not None:
        cause = "a bevel gear has no accuracy class here: it is judged by the limits in its case"
        raise InputError(cause, field="standard" if class_required is None else "class")


def bevel_evaluation(measurement: BevelMeasurement, uncertainty_um: float | None) -> Evaluation:
    """Turn each flank's deviations into a topography, and judge that and its fitted angles by the case's limits."""
    case, topographies, results = measurement.case, {}, list[OtherResult]()
    reasons = [shortfall.reason for shortfall in measurement.shortfalls]
    for side in SIDES:
        if side not in measurement.deviation_um:
            reasons.append(f"The {side} flank was not measured.")
            continue
        nominal, deviation_um = NominalFlank.of(case, side), measurement.deviation_um[side]
        topographies[side] = topography = nominal.topography(deviation_um)
        reasons += _missing_point_reasons(side, nominal.grid, deviation_um)
        results.append(_largest_deviation(side, topography, case.limits))
        is_covered = bool(np.isfinite(deviation_um).mean() >= _SHARE_FOR_ANGLES)
        angles: tuple[BevelName, ...] = ("pressure_angle_error", "spiral_angle_error")
        for name in angles:
            error_deg, limit_deg = getattr(topography, f"{name}_deg"), getattr(case.limits, f"{name}_deg")
            if error_deg is not None:
                ok = abs(error_deg) <= limit_deg if limit_deg and is_covered else None
                results.append(_result(name, side, error_deg, "°", limit_deg and -limit_deg, limit_deg, ok))
            if limit_deg and (error_deg is None or not is_covered):
                reasons.append(f"The {side} flank has too few points to judge its {name.replace('_', ' ')}.")
    uncertain = [
        each.label
        for each in results
        if each.name == "topography" and each.upper and abs(each.value - each.upper) <= (uncertainty_um or 0)
    ]
    return Evaluation(
        verdict=verdict_of((each.ok for each in results), reasons),
        standard=None,
        class_required=None,
        class_achieved=None,
        part=measurement.part_number,
        serial=measurement.serial,
        incomplete_because=reasons,
        characteristics=[],
        other_results=results,
        bevel=BevelFlanks(teeth=case.blank.teeth, hand=case.hand, topographies=topographies),
        warnings=[*measurement.notices, *uncertainty_notices(uncertain, uncertainty_um)],
        software_version=__version__,
    )


def _missing_point_reasons(side: Side, grid: FlankPoints, deviation_um: Floats) -> Iterator[str]:
    if (is_missing := np.isnan(deviation_um) & (grid.faults == "")).any():
        yield f"The {side} flank lacks {places_text(is_missing)}."
    for fault in sorted(set(grid.faults.ravel().tolist()) - {""}):
        yield (
            f"The {side} flank has no nominal point ({fault.replace('_', ' ')}) at "
            f"{places_text(grid.faults == fault)}: move the grid's margins."
        )


def _largest_deviation(side: Side, topography: Topography, limits: BevelLimits) -> OtherResult:
    largest_um, limit_um = max(topography.max_um, -topography.min_um), limits.topography_um
    middle = (len(topography.deviation_um) + 1) // 2, (len(topography.along_mm) + 1) // 2
    ok = largest_um <= limit_um if limit_um else None
    if limit_um and (topography.reference_row, topography.reference_column) != middle:
        # Without the point that is to be 0, only a spread that no zero could bring inside is known to be out.
        ok = False if topography.max_um - topography.min_um > 2 * limit_um else None
    return _result("topography", side, largest_um, "µm", None, limit_um, ok)


def _result(
    name: BevelName, side: Side, value: float, unit: str, lower: float | None, upper: float | None, ok: bool | None
) -> OtherResult:
    label = f"{side} {name.replace('_', ' ')}"
    return OtherResult(label=label, name=name, flank=side, value=value, unit=unit, lower=lower, upper=upper, ok=ok)
