"""A case, from its gears to its result."""

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.pair import Pair
from flanklab.meshing.engagements import Engagements
from flanklab.meshing.gaps import gap_table
from flanklab.meshing.kinematic import deviation_span_um, slice_count, slices_across_face
from flanklab.meshing.loaded.rolling import roll_under_load
from flanklab.meshing.loaded.spring_grid import SpringGrid
from flanklab.meshing.loaded.tooth_springs import ToothSprings
from flanklab.meshing.stiffness.hertz import Material
from flanklab.model.results import Notice, notices_of
from flanklab.model.sources import Sources
from flanklab.tools.contact.case import ContactCase
from flanklab.tools.contact.figures import MeshAtTorque
from flanklab.tools.contact.members import Members, members_of
from flanklab.tools.contact.result import ContactResult, LoadedFigures, LoadedMesh, QuietestTorque
from flanklab.tools.contact.work_limit import pitches_to_roll

NOT_MODELLED = (
    "The model is static, without friction, and has no shafts, bearings or housing. Its slices and pairs are "
    "independent springs, which understates the pressure on a narrow high spot. The pressure on tip corners, at the "
    "faces' edges and on the kink of a relief is not resolved."
)

# These are in modules. The gaps hold for teeth that keep their shape, and the estimate errs on the high side.
_MOST_DEFLECTION, _MOST_ESTIMATED_DEFLECTION = 0.2, 0.6
# Less than this moves nothing that floating point could hold beside a deviation.
_LEAST_FORCE_N = 1e-15
# As a share of the contact modulus, this is 2,900 MPa for steel on steel, and 80 MPa on a plastic of 3 GPa.
_MOST_ELASTIC_PRESSURE = 1 / 40
_NOTABLE_CORNER_SHARE = 0.002


def loaded_contact(case: ContactCase, sources: Sources) -> ContactResult:
    """Roll the pair under each torque, with every slice of every tooth pair as an independent linear spring."""
    members = members_of(case, sources)
    pair = members.pair
    own, other = (
        Material(1000 * each.elastic_modulus_gpa, each.poisson_ratio)
        for each in (case.elasticity, case.mate_elasticity)
    )
    springs = ToothSprings(pair, (own, other), case.pair_stiffness_n_per_mm_um)
    swept_nm = case.sweep.torques_nm if case.sweep else []
    torques_nm = sorted({*swept_nm, *([] if case.torque_nm is None else [case.torque_nm])})
    forces_n = [1000 * torque_nm / pair.gear.base_radius_mm for torque_nm in torques_nm]
    forces_n = [force_n if force_n > _LEAST_FORCE_N else 0.0 for force_n in forces_n]

    grid = _grid(members, springs, forces_n[-1])
    pitches = pitches_to_roll(grid, members.cycle_pitches, len(torques_nm))
    rigid_um, runs = roll_under_load(grid, springs, forces_n, pitches)
    _check_deflection(float(runs[-1].approach_um.max()) if runs else 0.0, pair, _MOST_DEFLECTION)
    by_force, closes = {run.force_n: run for run in runs}, pitches == members.cycle_pitches
    states = {
        torque_nm: MeshAtTorque(grid, torque_nm, rigid_um, by_force.get(force_n), closes)
        for torque_nm, force_n in zip(torques_nm, forces_n, strict=True)
    }
    figures = {torque_nm: state.figures() for torque_nm, state in states.items()}
    sweep = [figures[torque_nm] for torque_nm in swept_nm]
    quietest = _quietest(sweep) if sweep else None
    # Where no load is quietest, there would be no pressure to show.
    shown_nm = (quietest.torque_nm or swept_nm[-1]) if quietest and case.torque_nm is None else case.torque_nm or 0.0
    shown = states[shown_nm]
    pair_stiffness = springs.stiffness_n_per_mm_um(shown.run.force_n) if shown.run else None
    mesh = LoadedMesh(
        mate=members.mate_kind,
        teeth=(pair.gear.teeth, pair.mate.teeth),
        centre_distance_mm=pair.centre_distance_mm,
        transverse_contact_ratio=pair.transverse_contact_ratio,
        overlap_ratio=pair.overlap_ratio,
        path_roll_mm=(pair.start_roll_mm, pair.gear.tip_roll_mm),
        pitches=pitches,
        cycle_pitches=members.cycle_pitches,
        stiffness_source="stated" if case.pair_stiffness_n_per_mm_um else "fe",
        pair_stiffness_n_per_mm_um=None if pair_stiffness is None else float(pair_stiffness[len(pair_stiffness) // 2]),
    )
    return ContactResult(
        flank=members.model.flank,
        mesh=mesh,
        figures=figures[shown.torque_nm],
        sweep=sweep or None,
        quietest=quietest,
        curves=shown.curves(),
        load_sharing=shown.load_sharing(),
        pressure=shown.pressure(teeth_differ=members.gear.measured is not None),
        warnings=[
            *members.notices,
            *springs.notices,
            *_cycle_notices(mesh),
            *_pressure_notices(figures[shown.torque_nm], list(figures.values()), springs),
        ],
        not_modelled=NOT_MODELLED,
    )


def _grid(members: Members, springs: ToothSprings, greatest_force_n: float) -> SpringGrid:
    """Lay out the springs on a gap table that reaches as far as deviations and deflection can close a gap."""
    pair, samples = members.pair, members.gear.part.single_flank.samples_per_pitch
    deflection_um = 0.0
    if greatest_force_n:
        least_width_mm = pair.contact_length_range_mm[0] * np.cos(pair.gear.base_helix_angle_rad)
        softest_n_per_um = springs.stiffness_n_per_mm_um(greatest_force_n).min() * least_width_mm
        deflection_um = float(greatest_force_n / max(softest_n_per_um, 1e-9))
    _check_deflection(deflection_um, pair, _MOST_ESTIMATED_DEFLECTION)
    every_tooth = Engagements(members.model, members.mate_model, length=max(pair.gear.teeth, pair.mate.teeth))
    face_mm, helix_um = slices_across_face(every_tooth, pair, slice_count(pair, samples))
    gaps = gap_table(pair, samples, deviation_span_um(every_tooth, helix_um) + deflection_um)
    return SpringGrid(members.model, members.mate_model, pair, gaps, face_mm)


def _check_deflection(deflection_um: float, pair: Pair, most_modules: float) -> None:
    if deflection_um > 1000 * most_modules * pair.gear.module_mm:
        raise InputError(
            f"the load is too high: the teeth would give way by up to {deflection_um:.0f} µm, and the model holds up "
            f"to {1000 * _MOST_DEFLECTION * pair.gear.module_mm:.0f} µm"
        )


def _quietest(sweep: list[LoadedFigures]) -> QuietestTorque:
    least = min(sweep, key=lambda each: each.mesh_ripple_um)
    return QuietestTorque(torque_nm=least.torque_nm, at_end_of_sweep=least is sweep[0] or least is sweep[-1])


def _cycle_notices(mesh: LoadedMesh) -> list[Notice]:
    if mesh.pitches == mesh.cycle_pitches:
        return []
    message = (
        f"Only the first {mesh.pitches} of the {mesh.cycle_pitches} pitches until the same teeth meet again were "
        "rolled. Ranges and the peak pressure can be higher in the rest. Fewer torques leave time for more."
    )
    return [Notice(code="part_of_cycle", message=message)]


def _pressure_notices(shown: LoadedFigures, every: list[LoadedFigures], springs: ToothSprings) -> list[Notice]:
    messages = {}
    if shown.corner_load_share > _NOTABLE_CORNER_SHARE:
        messages["corner_contact"] = (
            f"At {shown.torque_nm:g} N·m, tip corners carry {shown.corner_load_share:.1%} of the load, beyond the ends "
            "of the path of contact. The pressure on them is not resolved, and can be far above the peak given."
        )
    most_mpa = _MOST_ELASTIC_PRESSURE * springs.contact_modulus_mpa
    if beyond := [each.torque_nm for each in every if each.peak_pressure_mpa > most_mpa]:
        messages["beyond_elastic"] = (
            f"At {min(beyond):g} N·m the pressure is above {most_mpa:.0f} MPa. Few materials of this modulus stay "
            "elastic there, as the model takes them to."
        )
    return notices_of(messages)
