"""The generated teeth, in mesh and one by one."""

import math

import numpy as np

from flanklab.geometry.cut_gear import CutGear
from flanklab.geometry.outline import outline_of
from flanklab.tools.pair_design.gears import CutGears
from flanklab.tools.pair_design.limits import GEAR_NAMES
from flanklab.tools.pair_design.outlines_in_mesh import placed_teeth_mm
from flanklab.tools.pair_design.result import GearTable, PairResult
from flanklab.tools.tool import Axes, SubFigure

GEAR_COLOURS = ("tab:blue", "tab:orange")


def draw_mesh(gears: CutGears, result: PairResult, figure: SubFigure) -> None:
    axes, centres_mm = figure.subplots(), (0, 1j * result.centre_distance_mm)
    for side, cut in enumerate(gears):
        points_mm = placed_teeth_mm(gears, result.centre_distance_mm, side, outline_of(cut), min(cut.gear.teeth, 12))
        body_mm = np.append(points_mm, centres_mm[side]) if cut.gear.teeth > 12 else points_mm
        colour = GEAR_COLOURS[side]
        axes.fill(body_mm.real, body_mm.imag, facecolor=(colour, 0.2), edgecolor=colour, label=GEAR_NAMES[side])
    gear, row, angle_rad = gears[0].gear, result.gears[0], math.radians(result.working_pressure_angle_deg)
    rolls_mm = np.array([gear.roll_mm(row.active_root_diameter_mm), gear.tip_roll_mm])
    path_mm = (rolls_mm + 1j * gear.base_radius_mm) * np.exp(1j * angle_rad)
    axes.plot(path_mm.real, path_mm.imag, color="black", marker="o", markersize=3, label="path of contact")
    axes.plot(0, row.working_diameter_mm / 2, "+", color="black", markersize=10, label="pitch point")
    low_mm, high_mm = row.root_diameter_mm / 2, result.centre_distance_mm - result.gears[1].root_diameter_mm / 2
    depth_mm = high_mm - low_mm
    reach_mm = max(2.6 * depth_mm, 1.15 * np.abs(path_mm.real).max())
    axes.set(xlim=(-reach_mm, reach_mm), ylim=(low_mm - 0.4 * depth_mm, high_mm + 0.3 * depth_mm), aspect="equal")
    axes.set(xlabel="mm", ylabel="mm from the first gear's axis")
    figure.legend(loc="outside lower center", ncols=4, frameon=False)


def draw_teeth(gears: CutGears, result: PairResult, figure: SubFigure) -> None:
    both = figure.subplots(1, 2)
    for side, axes in enumerate(both):
        _draw_tooth(axes, gears[side], result.gears[side])
        axes.set_title(f"{GEAR_NAMES[side].capitalize()}, {gears[side].gear.teeth} teeth", fontsize="medium")
    figure.legend(*both[0].get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False)


def _draw_tooth(axes: Axes, cut: CutGear, row: GearTable) -> None:
    outline = outline_of(cut, 120)
    parts = (
        (slice(None), "0.3", "tip and root"),
        (outline.fillet, "tab:red", "trochoid"),
        (outline.flank, "tab:green", "involute"),
    )
    for part, colour, label in parts:
        x_mm, y_mm = outline.x_mm[part], outline.y_mm[part]
        axes.plot([*x_mm, np.nan, *-x_mm], [*y_mm, np.nan, *y_mm], color=colour, linewidth=1.8, label=label)
    angle_rad = np.linspace(-1, 1, 60) * outline.angle_rad[0]
    circles = ((row.reference_diameter_mm, "-.", "reference circle"), (row.active_root_diameter_mm, ":", "active root"))
    for diameter_mm, style, label in circles:
        x_mm, y_mm = diameter_mm / 2 * np.sin(angle_rad), diameter_mm / 2 * np.cos(angle_rad)
        axes.plot(x_mm, y_mm, color="0.4", linestyle=style, linewidth=0.9, label=label)
    axes.set(aspect="equal", xlabel="mm", ylabel="mm from the axis")
