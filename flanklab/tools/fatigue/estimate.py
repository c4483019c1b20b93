"""From a case to its estimate."""

import math

from flanklab.errors import InputError
from flanklab.evaluation import evaluate
from flanklab.geometry.gear import Gear
from flanklab.geometry.pair import Pair
from flanklab.geometry.rack import RackTool
from flanklab.model.part import Part
from flanklab.model.results import Notice, notices_of
from flanklab.model.sources import Sources
from flanklab.readers.validation import validated
from flanklab.tools.fatigue import formulas
from flanklab.tools.fatigue.documents import FatigueCase, FatigueGear, FatigueResult, Life
from flanklab.tools.fatigue.materials import MATERIALS, MaterialName
from flanklab.tools.pair_design.case import PairCase
from flanklab.tools.pair_design.gears import cut_gears
from flanklab.tools.pair_design.table import pair_table

_ADVISORY = "This estimate is for comparing gears and treatments. It is no ISO 6336 rating, and enters no verdict."
_LOW_CYCLES = 1e5


def estimate(case: FatigueCase, sources: Sources) -> FatigueResult:
    """Estimate the added load, the Hertz pressure at the pitch point, the least case depth and the pitting life."""
    pair, notices = _pair(case), [Notice(code="advisory", message=_ADVISORY)]
    gear, mate, working_rad = pair.gear, pair.mate, pair.working_pressure_angle_rad
    first_um, second_um = (
        _base_pitch_error_um(case.gears[index], each, sources, f"gears[{index}]", notices)
        for index, each in enumerate((gear, mate))
    )
    pitch_radius_mm = gear.base_radius_mm / math.cos(working_rad)
    speed_m_per_s = 2 * math.pi * case.speed_rpm / 60 * pitch_radius_mm / 1000
    fewest_teeth, most_teeth = sorted((gear.teeth, mate.teeth))
    nominal_n_per_mm = 1000 * case.torque_nm / pitch_radius_mm / case.face_width_mm
    added_n_per_mm = formulas.added_load_n_per_mm(
        math.hypot(first_um, second_um), speed_m_per_s, pair.centre_distance_mm, most_teeth / fewest_teeth
    )

    base_helix_cosine = math.cos(gear.base_helix_angle_rad)
    length_mm = max(pair.contact_length_range_mm[0], 1e-9)
    to_normal = case.face_width_mm / length_mm / math.cos(working_rad) / base_helix_cosine
    radii_mm = (pair.pitch_point_roll_mm, pair.line_of_action_mm - pair.pitch_point_roll_mm)
    contact = (base_helix_cosine * sum(1 / each for each in radii_mm), 1000 * case.elastic_modulus_gpa)
    normal_n_per_mm = to_normal * (nominal_n_per_mm + added_n_per_mm)
    pressure_mpa, half_width_mm = formulas.hertz_strip(normal_n_per_mm, *contact)
    if half_width_mm > case.module_mm / 2:
        raise InputError("the contact strip would be wider than a module: no tooth bears this", field="torque_nm")

    def life(material: MaterialName | None, limit_mpa: float) -> Life:
        shorter, longer = formulas.life_cycles(pressure_mpa, limit_mpa)
        per_hour = 60 * case.speed_rpm * gear.teeth / fewest_teeth
        hours = {"hours_min": shorter / per_hour, "hours_max": longer / per_hour}
        return Life(material=material, limit_mpa=limit_mpa, cycles_min=shorter, cycles_max=longer, **hours)

    limit_mpa = MATERIALS[case.material].limit_mpa if case.material else case.limit_mpa
    own_life = life(case.material, limit_mpa) if limit_mpa else None
    least_mm = None
    if case.core_yield_mpa:
        least_mm = half_width_mm * formulas.least_case_depth(case.core_yield_mpa / 2 / pressure_mpa)
    return FatigueResult(
        pitch_line_speed_m_per_s=speed_m_per_s,
        base_pitch_errors_um=(first_um, second_um),
        nominal_load_n_per_mm=nominal_n_per_mm,
        added_load_n_per_mm=added_n_per_mm,
        normal_load_n_per_mm=normal_n_per_mm,
        contact_length_mm=length_mm,
        nominal_hertz_pressure_mpa=formulas.hertz_strip(to_normal * nominal_n_per_mm, *contact)[0],
        hertz_pressure_mpa=pressure_mpa,
        half_width_mm=half_width_mm,
        peak_shear_mpa=pressure_mpa * float(formulas.shear_share(formulas.PEAK_SHEAR_DEPTH)),
        peak_shear_depth_mm=half_width_mm * formulas.PEAK_SHEAR_DEPTH,
        case_depth_min_mm=least_mm,
        life=own_life,
        lives=[life(name, each.limit_mpa) for name, each in MATERIALS.items()],
        warnings=[*notices, *_notices(case, pair, own_life, least_mm)],
    )


def _pair(case: FatigueCase) -> Pair:
    """Build the pair through the geometry tool, which refuses one that cannot run."""
    gears = [each.model_dump(exclude={"base_pitch_error_um", "measurement"}) for each in case.gears]
    for given, mate in zip(gears, case.gears[::-1], strict=True):
        # A longer tooth on the mate means a deeper tool.
        sizes = (case.module_mm, case.pressure_angle_deg, case.helix_angle_deg, case.face_width_mm)
        standard_mm = Gear(mate.teeth, *sizes, mate.profile_shift).standard_tip_diameter_mm
        if (longer := ((mate.tip_diameter_mm or 0) - standard_mm) / 2 / case.module_mm) > 0:
            given["tool"] = {"addendum": RackTool().addendum + longer}
    drawn = validated(PairCase, case.model_dump(include=set(PairCase.model_fields)) | {"gears": gears})
    first, second = cut_gears(drawn)
    return Pair(first.gear, second.gear, pair_table(drawn, (first, second)).centre_distance_mm)


def _base_pitch_error_um(given: FatigueGear, gear: Gear, sources: Sources, field: str, notices: list[Notice]) -> float:
    """Return the stated error, or else the fpe of the measurement's worse flank, or else its fp cos αt."""
    if given.measurement is None:
        if given.base_pitch_error_um is None:
            message = f"No pitch error is given for {field}, so it is taken as perfect, which flatters the pair."
            notices.append(Notice(code="assumed_perfect", message=message))
        return given.base_pitch_error_um or 0.0
    measurement = sources.measurement(given.measurement, None)
    if measurement.part:
        _check_same_gear(measurement.part, gear, field)
    found = evaluate(measurement).characteristics
    if errors_um := [abs(each.value_um) for each in found if each.name == "base_pitch"]:
        return max(errors_um)
    if errors_um := [abs(each.value_um) for each in found if each.name == "single_pitch"]:
        message = f"The measurement of {field} has no fpe. fp · cos α stands in, and leaves out the profiles' share."
        notices.append(Notice(code="base_pitch_from_single_pitch", message=message))
        return max(errors_um) * math.cos(gear.transverse_pressure_angle_rad)
    raise InputError("this measurement has no pitch values", field=f"{field}.measurement")


def _check_same_gear(part: Part, gear: Gear, field: str) -> None:
    """Refuse a measurement of another geometry than the case's, as it gives only the error. Hand plays no part."""
    shift = gear.profile_shift if part.profile_shift is None else part.profile_shift
    for name, measured, typed, leeway in (
        ("teeth", part.teeth, gear.teeth, 0),
        ("module_mm", part.module_mm, gear.module_mm, 0.001 * gear.module_mm),
        ("pressure_angle_deg", part.pressure_angle_deg, gear.pressure_angle_deg, 0.02),
        ("helix_angle_deg", abs(part.helix_angle_deg), abs(gear.helix_angle_deg), 0.02),
        # A file's shift may hold the thinning for backlash, and the mate may be narrower.
        ("profile_shift", shift, gear.profile_shift, 0.15),
        ("face_width_mm", min(part.face_width_mm, gear.face_width_mm), gear.face_width_mm, 0.02 * gear.face_width_mm),
    ):
        if abs(measured - typed) > leeway:
            cause = f"{name} is {measured:g} in the measurement, and {typed:g} in the case"
            raise InputError(cause, field=f"{field}.measurement")


def _notices(case: FatigueCase, pair: Pair, life: Life | None, least_depth_mm: float | None) -> list[Notice]:
    messages = {}
    if case.case_depth_mm and least_depth_mm and case.case_depth_mm < least_depth_mm:
        messages["case_too_thin"] = (
            f"The case of {case.case_depth_mm:g} mm is too thin: the core yields beneath it down to "
            f"{least_depth_mm:.2f} mm. The life does not allow for that."
        )
    if life and life.cycles_min < _LOW_CYCLES:
        messages["overloaded"] = "The pressure is so far over the limit that the life figures say only: it is short."
    if life and life.cycles_min > formulas.REFERENCE_CYCLES:
        messages["extrapolated"] = "The pressure is under the limit. No test went past 10⁸ cycles."
    if not pair.start_roll_mm < pair.pitch_point_roll_mm < pair.gear.tip_roll_mm:
        messages["no_pitch_point"] = "The teeth do not touch at the pitch point, for which the pressure is given."
    if case.helix_angle_deg:
        messages["helical_added_load"] = "The added load is that of spur teeth. Helical teeth get less."
    return notices_of(messages)
