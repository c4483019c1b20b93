"""From a stiffness case to its result."""

import math

import numpy as np

from flanklab.errors import InputError
from flanklab.meshing.stiffness import network
from flanklab.meshing.stiffness.hertz import Material, strip_half_width_mm
from flanklab.meshing.stiffness.pair_stiffness import finite_elements, tooth_compliances
from flanklab.model.results import Notice, notices_of
from flanklab.schema import Floats
from flanklab.tools.stiffness import iso_6336
from flanklab.tools.stiffness.documents import Method, PitchPoint, SinglePair, StiffnessCase, StiffnessResult
from flanklab.tools.stiffness.load_sharing import mesh_stiffness
from flanklab.tools.stiffness.meshed_teeth import MeshedTeeth, meshed_teeth
from flanklab.tools.stiffness.network_range import unmet_conditions

POSITIONS = 31
_LARGEST_DEFLECTION_IN_MODULES = 0.25
# This share of Young's modulus is 2,100 MPa in steel, which is more than any gear steel endures.
_HIGH_PRESSURE_PER_MODULUS = 0.01


def stiffness_curves(case: StiffnessCase) -> StiffnessResult:
    """Compute one pair's stiffness along the path of contact, the mesh's over a pitch, and that of ISO 6336-1."""
    meshed = meshed_teeth(case)
    pair, material = meshed.pair, Material(1000 * case.elastic_modulus_gpa, case.poisson_ratio)
    load_n_per_mm = case.load_n_per_mm / math.cos(math.radians(case.pressure_angle_deg))
    method, warnings = _method(case)
    model = network.predict if method == "network" else finite_elements

    def compliances(roll_mm: Floats, loads_n_per_mm: float | Floats) -> Floats:
        return tooth_compliances(pair, meshed.teeth, roll_mm, loads_n_per_mm, (material, material), model)

    pitch_mm = min(max(pair.pitch_point_roll_mm, meshed.start_mm), meshed.end_mm)
    roll_mm = np.append(np.linspace(meshed.start_mm, meshed.end_mm, POSITIONS), pitch_mm)
    deflection_um = load_n_per_mm * compliances(roll_mm, load_n_per_mm)
    _check_deflection(case, float(deflection_um[0].sum(axis=0).max()))
    whole, tooth_only = load_n_per_mm / deflection_um.sum(axis=1)
    half_width_mm = strip_half_width_mm(pair, roll_mm[-1:], load_n_per_mm, (material, material))[0]
    pitch_point = PitchPoint(
        roll_mm=pitch_mm,
        pair_n_per_mm_um=whole[-1],
        tooth_only_n_per_mm_um=tooth_only[-1],
        hertz_pressure_mpa=2 * load_n_per_mm / (math.pi * half_width_mm),
    )
    iso = iso_6336.iso_stiffness(case, meshed.contact_ratio)
    warnings += _notices(case, meshed, pitch_point)
    if iso is None:
        warnings.append(Notice(code="outside_iso_range", message=f"ISO 6336-1's formula needs {iso_6336.RANGE}."))
    return StiffnessResult(
        method=method,
        normal_load_n_per_mm=load_n_per_mm,
        transverse_contact_ratio=meshed.contact_ratio,
        pitch_point=pitch_point if pitch_mm == pair.pitch_point_roll_mm else None,
        single_pair=SinglePair(
            roll_mm=roll_mm[:-1].tolist(),
            pair_n_per_mm_um=whole[:-1].tolist(),
            tooth_only_n_per_mm_um=tooth_only[:-1].tolist(),
            deflection_um=deflection_um[0, :, :-1].tolist(),
            tooth_only_deflection_um=deflection_um[1, :, :-1].tolist(),
        ),
        mesh=mesh_stiffness(
            lambda rolls_mm, loads_n_per_mm: 1 / compliances(rolls_mm, loads_n_per_mm)[0].sum(axis=0),
            meshed.start_mm,
            meshed.end_mm,
            pair.gear.base_pitch_mm,
            load_n_per_mm,
        ),
        iso_6336=iso,
        warnings=warnings,
    )


def _method(case: StiffnessCase) -> tuple[Method, list[Notice]]:
    if case.method == "network" and (unmet := unmet_conditions(case)):
        message = f"Finite elements were used, as the network is limited to {'; '.join(unmet)}."
        return "fe", [Notice(code="outside_network_range", message=message)]
    return case.method, []


def _check_deflection(case: StiffnessCase, deflection_um: float) -> None:
    modules = deflection_um / 1000 / case.module_mm
    if modules > _LARGEST_DEFLECTION_IN_MODULES:
        cause = (
            f"the load is too high: the teeth would give way by {modules:.3g} modules, "
            f"and the model holds up to {_LARGEST_DEFLECTION_IN_MODULES:g}"
        )
        raise InputError(cause, field="load_n_per_mm")


def _notices(case: StiffnessCase, meshed: MeshedTeeth, pitch_point: PitchPoint) -> list[Notice]:
    messages = {}
    if pitch_point.hertz_pressure_mpa > _HIGH_PRESSURE_PER_MODULUS * 1000 * case.elastic_modulus_gpa:
        messages["beyond_elastic"] = (
            f"The Hertz pressure reaches {pitch_point.hertz_pressure_mpa:.0f} MPa. "
            "These figures assume that the material stays elastic under it."
        )
    if (uncut := meshed.pair.transverse_contact_ratio) > meshed.contact_ratio + 0.005:
        messages["undercut"] = f"Undercut shortens the contact ratio from {uncut:.2f} to {meshed.contact_ratio:.2f}."
    if pitch_point.roll_mm != meshed.pair.pitch_point_roll_mm:
        messages["no_pitch_point"] = "The pitch point lies outside the path of contact."
    return notices_of(messages)
