"""Mesh stiffness as a tool."""

from functools import partial

import numpy as np

from flanklab.tools.stiffness.curves import stiffness_curves
from flanklab.tools.stiffness.documents import StiffnessCase, StiffnessResult
from flanklab.tools.stiffness.meshed_teeth import meshed_teeth
from flanklab.tools.tool import Axes, Plot, SubFigure, Table, Tool

_UNIT = "N/(mm·µm)"
_ROLL = "Roll length of the first gear, mm"
_GEARS = ("first gear", "second gear")


def _findings(_case: StiffnessCase, result: StiffnessResult) -> list[str]:
    mesh, findings = result.mesh, []
    if point := result.pitch_point:
        findings.append(
            f"At the pitch point one pair of teeth has {point.pair_n_per_mm_um:.2f} {_UNIT} with the bores clamped, "
            f"and {point.tooth_only_n_per_mm_um:.2f} for the teeth alone."
        )
    return [
        *findings,
        f"The mesh stiffness runs from {min(mesh.stiffness_n_per_mm_um):.2f} to {max(mesh.stiffness_n_per_mm_um):.2f} "
        f"{_UNIT}, with a mean of {mesh.mean_n_per_mm_um:.2f}. "
        "It takes the pairs as independent springs, and so errs high where several touch.",
        f"The contact ratio is {result.transverse_contact_ratio:.3f}, and the normal load "
        f"{result.normal_load_n_per_mm:.4g} N/mm. "
        f"These figures come from {'the network' if result.method == 'network' else 'finite elements'}.",
    ]


def _tables(_case: StiffnessCase, result: StiffnessResult) -> list[Table]:
    single, iso = result.single_pair, result.iso_6336
    compared = [
        ("One pair at its stiffest (c')", max(single.pair_n_per_mm_um), iso and iso.single_n_per_mm_um),
        ("The same, teeth alone", max(single.tooth_only_n_per_mm_um), None),
        ("The standard's theoretical value (c'th)", None, iso and iso.theoretical_n_per_mm_um),
        ("Mean of the mesh (cγα)", result.mesh.mean_n_per_mm_um, iso and iso.mesh_n_per_mm_um),
    ]
    columns = (single.roll_mm, *single.deflection_um, single.pair_n_per_mm_um, single.tooth_only_n_per_mm_um)
    return [
        Table(
            f"Stiffness, {_UNIT}",
            ("", "This pair", "ISO 6336-1"),
            [(name, *(f"{value:.2f}" if value else "–" for value in values)) for name, *values in compared],
        ),
        Table(
            "One pair along the path of contact",
            ("Roll, mm", "First tooth, µm", "Second tooth, µm", f"Pair, {_UNIT}", "Teeth alone"),
            [
                (f"{roll:.3f}", f"{first:#.3g}".rstrip("."), f"{second:#.3g}".rstrip("."), f"{both:.2f}", f"{own:.2f}")
                for roll, first, second, both, own in list(zip(*columns, strict=True))[::3]
            ],
        ),
    ]


def _finish(axes: Axes, label: str, pitch_point_mm: float | None = None) -> None:
    if pitch_point_mm is not None:
        axes.axvline(pitch_point_mm, color="0.6", linewidth=0.8, label="pitch point")
    axes.set(xlabel=_ROLL, ylabel=label)
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.grid(axis="y", color="0.9")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _draw_deflections(result: StiffnessResult, figure: SubFigure) -> None:
    axes, single = figure.subplots(), result.single_pair
    for index, gear in enumerate(_GEARS):
        axes.plot(single.roll_mm, single.deflection_um[index], f"C{index}-", label=f"{gear}, bore clamped")
        axes.plot(single.roll_mm, single.tooth_only_deflection_um[index], f"C{index}--", label=f"{gear}, tooth alone")
    _finish(axes, "Deflection, µm", result.pitch_point.roll_mm if result.pitch_point else None)


def _draw_single_pair(result: StiffnessResult, figure: SubFigure) -> None:
    axes, single = figure.subplots(), result.single_pair
    axes.plot(single.roll_mm, single.pair_n_per_mm_um, "C2-", label="bores clamped")
    axes.plot(single.roll_mm, single.tooth_only_n_per_mm_um, "C2--", label="teeth alone")
    if iso := result.iso_6336:
        axes.axhline(iso.theoretical_n_per_mm_um, color="black", linestyle="-.", linewidth=1, label="ISO 6336-1 c'th")
        axes.axhline(iso.single_n_per_mm_um, color="black", linestyle=":", label="ISO 6336-1 c'")
    _finish(axes, f"Stiffness, {_UNIT}", result.pitch_point.roll_mm if result.pitch_point else None)


def _draw_mesh_stiffness(result: StiffnessResult, figure: SubFigure) -> None:
    axes, mesh = figure.subplots(), result.mesh
    counts = f"{mesh.pairs_in_contact[0]} pairs, then {mesh.pairs_in_contact[-1]}"
    axes.plot(mesh.roll_mm, mesh.stiffness_n_per_mm_um, "C2-", label=counts)
    axes.axhline(mesh.mean_n_per_mm_um, color="C2", linestyle="--", linewidth=1, label="mean")
    if iso := result.iso_6336:
        axes.axhline(iso.mesh_n_per_mm_um, color="black", linestyle=":", label="ISO 6336-1 cγα")
    _finish(axes, f"Stiffness, {_UNIT}")


def _draw_elements(case: StiffnessCase, figure: SubFigure) -> None:
    from flanklab.meshing.stiffness.tooth_mesh import mesh_tooth

    for axes, tooth, gear in zip(figure.subplots(1, 2), meshed_teeth(case).teeth, _GEARS, strict=True):
        triangulation = mesh_tooth(tooth).triangulation
        x_mm, y_mm = case.module_mm * triangulation.points.T
        axes.triplot(x_mm, y_mm, triangulation.triangles, color="0.3", linewidth=0.3)
        heights_mm = case.module_mm * np.array([tooth.root_radius - 1, tooth.tip_radius + 0.15])
        axes.set(xlim=np.ptp(heights_mm) * np.array([-0.75, 0.75]), ylim=heights_mm, aspect="equal")
        axes.set(xlabel="mm", ylabel="From the axis, mm")
        axes.set_title(f"{gear.capitalize()}, loaded on the right", fontsize="medium")


def _plots(case: StiffnessCase, result: StiffnessResult) -> list[Plot]:
    plots = [
        Plot("Deflection of each tooth under the whole load", partial(_draw_deflections, result), 3.2),
        Plot("Stiffness of one pair of teeth", partial(_draw_single_pair, result), 3.2),
        Plot("Mesh stiffness over one pitch", partial(_draw_mesh_stiffness, result), 3.2),
    ]
    if result.method == "fe":
        plots.append(Plot("Finite elements near each tooth", partial(_draw_elements, case), 4.0))
    return plots


TOOL = Tool(
    title="Mesh stiffness",
    purpose="Tooth deflection and stiffness of a spur pair along the path of contact, by finite elements or a network.",
    case=StiffnessCase,
    result=StiffnessResult,
    compute=lambda case, _sources: stiffness_curves(case),
    findings=_findings,
    tables=_tables,
    plots=_plots,
)
