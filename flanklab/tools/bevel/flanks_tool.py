"""A spiral bevel gear's flank points as a tool."""

from functools import partial

import numpy as np

from flanklab.geometry.bevel.grid import Places, grid_places, tip_and_root_mm
from flanklab.geometry.bevel.settings import SIDES
from flanklab.schema import Floats
from flanklab.tools.bevel.flanks import BevelFlank, FlanksCase, FlanksResult, generate_flanks, nominal_csv
from flanklab.tools.tool import Export, Plot, SubFigure, Table, Tool

_STYLES = {"convex": ("tab:blue", "-", "x"), "concave": ("tab:orange", "--", "+")}
_MOST_POINTS_LISTED = 200


def _findings(_case: FlanksCase, result: FlanksResult) -> list[str]:
    found = sum(point is not None for side in SIDES for point in getattr(result, side).points_mm)
    how = "the kinematic method" if result.method == "kinematic" else "simulated cutting"
    wanted = 2 * result.rows * result.columns
    findings = [f"A {result.hand}-hand gear. {found} of the {wanted} grid points are generated, by {how}."]
    if result.outer_tooth_thickness_mm:
        findings.append(f"These settings give an outer tooth thickness of {result.outer_tooth_thickness_mm:.3f} mm.")
    return findings


def _tables(_case: FlanksCase, result: FlanksResult) -> list[Table]:
    flanks: dict[str, BevelFlank] = {side.capitalize(): getattr(result, side) for side in SIDES}
    angles = [
        (name, *("–" if deg is None else f"{deg:.4f}" for deg in (each.spiral_angle_deg, each.pressure_angle_deg)))
        for name, each in flanks.items()
    ]
    tables = [Table("At the mean point", ("Flank", "Spiral angle, °", "Pressure angle, °"), angles)]
    for name, flank in flanks.items() if result.rows * result.columns <= _MOST_POINTS_LISTED else ():
        rows = [
            (
                f"{index // result.columns + 1}/{index % result.columns + 1}",
                *([f"{each:.4f}" for each in (*point_mm, *normal)] if point_mm and normal else ["–"] * 6),
            )
            for index, (point_mm, normal) in enumerate(zip(flank.points_mm, flank.normals, strict=True))
        ]
        tables.append(Table(f"{name} flank", ("Row/column", "x, mm", "y, mm", "z, mm", "nx", "ny", "nz"), rows))
    return tables


def _points_mm(result: FlanksResult, side: str) -> Floats:
    listed = [point or (np.nan,) * 3 for point in getattr(result, side).points_mm]
    return np.array(listed).reshape(result.rows, result.columns, 3)


def _draw_slot(result: FlanksResult, figure: SubFigure) -> None:
    above, across = figure.subplots(1, 2, width_ratios=(3, 2))
    middle, pitch_rad = result.columns // 2, np.radians(result.pitch_angle_deg)
    for side, (colour, dash, _) in _STYLES.items():
        x, y, z = np.moveaxis(_points_mm(result, side), -1, 0)
        # Seen from the tips, with the heel to the right, y runs downward.
        along_mm = x * np.sin(pitch_rad) + z * np.cos(pitch_rad)
        above.plot(along_mm.T, y.T, dash, along_mm, y, dash, color=colour, linewidth=0.9)
        radius_mm = np.hypot(x, y)[:, middle]
        height_mm = radius_mm * np.cos(pitch_rad) - z[:, middle] * np.sin(pitch_rad)
        across.plot(radius_mm * np.arctan2(y, x)[:, middle], height_mm, dash, color=colour, marker=".", label=side)
    above.set(title="Seen from the tips", xlabel="Toe to heel, mm", ylabel="y, mm")
    above.invert_yaxis()
    across.set(title=f"Across column {middle + 1}", xlabel="Around the axis, mm", ylabel="Above the pitch cone, mm")
    across.legend(loc="upper center")
    for axes in (above, across):
        axes.set_aspect("equal", adjustable="datalim")


def _draw_grid(case: FlanksCase, result: FlanksResult, figure: SubFigure) -> None:
    axes, blank, grid = figure.subplots(), case.blank, grid_places(case.blank, case.grid)
    ends_mm = np.array([blank.toe_mm, blank.heel_mm])
    tip_mm, root_mm = tip_and_root_mm(blank, ends_mm)
    tooth = Places(np.r_[ends_mm, ends_mm[::-1]], np.r_[tip_mm, root_mm[::-1]], blank.pitch_angle_rad)
    pitch = Places(ends_mm, np.zeros(2), blank.pitch_angle_rad)
    axes.fill(tooth.z_mm, tooth.radius_mm, facecolor="0.93", edgecolor="0.4", label="the tooth")
    axes.plot(pitch.z_mm, pitch.radius_mm, "k-.", linewidth=0.8, label="pitch cone")
    axes.plot(grid.z_mm.ravel(), grid.radius_mm.ravel(), "k.", markersize=4, label="grid")
    axes.annotate("1/1", (grid.z_mm[0, 0], grid.radius_mm[0, 0]), (4, -10), textcoords="offset points", fontsize=8)
    for side, (colour, _, marker) in _STYLES.items():
        if (missing := np.isnan(_points_mm(result, side)[..., 0])).any():
            axes.plot(grid.z_mm[missing], grid.radius_mm[missing], marker, color=colour, label=f"not generated, {side}")
    axes.set(xlabel="z from the pitch apex, mm", ylabel="Radius, mm")
    axes.set_aspect("equal", adjustable="datalim")
    axes.legend(loc="upper left")


TOOL = Tool(
    title="Bevel flanks",
    purpose="Points and normals of a face-milled spiral bevel gear, from its blank, cutter and machine settings.",
    case=FlanksCase,
    result=FlanksResult,
    compute=lambda case, _sources: generate_flanks(case),
    findings=_findings,
    tables=_tables,
    plots=lambda case, result: [
        Plot("The slot", partial(_draw_slot, result), 4.4),
        Plot("The measuring grid, in the axial section", partial(_draw_grid, case, result), 4.4),
    ],
    exports=[Export("nominal.csv", "Nominal points as CSV", lambda _case, result: nominal_csv(result))],
)
