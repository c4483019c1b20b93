"""The limit diagram: the plane of the two profile shifts, with its limits and its target curves."""

from typing import Any

import numpy as np

from flanklab.geometry.shift_plane import ShiftPlane
from flanklab.schema import Floats
from flanklab.tools.pair_design.case import PairCase
from flanklab.tools.pair_design.gears import sized_gears
from flanklab.tools.pair_design.labels import LIMIT_LABELS, target_label
from flanklab.tools.pair_design.limits import Limit, limits_of
from flanklab.tools.pair_design.result import PairResult
from flanklab.tools.pair_design.solver import WIDEST_SHIFT, target_residuals
from flanklab.tools.tool import Axes, SubFigure

_COLOURS = {
    "pointed_tip": "tab:purple",
    "thin_tip": "tab:purple",
    "root_interference": "tab:red",
    "sliding": "tab:pink",
    "undercut_shortens_contact": "tab:brown",
    "undercut": "tab:brown",
    "tip_clearance": "tab:olive",
    "small_tip_clearance": "tab:olive",
    "transverse_contact_ratio": "0.25",
    "total_contact_ratio": "0.25",
    "centre_distance_mm": "tab:blue",
    "balanced_sliding": "tab:green",
    "first_tip_diameter_mm": "tab:cyan",
    "second_tip_diameter_mm": "navy",
}
_NODES = 181


def draw_diagram(case: PairCase, result: PairResult, figure: SubFigure) -> None:
    """Draw hard limits solid, soft ones dashed and targets thick, over the plane of the two profile shifts."""
    axes, plane = figure.subplots(), ShiftPlane(sized_gears(case, result.gears), case.shorten_tips)
    (left, bottom), (right, top) = _window(plane, result)
    first, second = np.meshgrid(np.linspace(left, right, _NODES), np.linspace(bottom, top, _NODES))
    meshes = plane.at(first, second)
    limits, labelled = limits_of(meshes), set()

    def curve(values: Floats, label: str, side: int | None = None, **style: Any) -> None:
        if not ((values < 0).any() and (values > 0).any()):
            return
        contours = axes.contour(first, second, np.ma.masked_invalid(values), [0], colors="none")
        for line in contours.allsegs[0]:
            axes.plot(*line.T, label="" if label in labelled else label, **style)
            labelled.add(label)
            if side is not None and len(line) > _NODES // 4:
                x, y = line[len(line) * (1 + 6 * side) // 8]
                box = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
                axes.text(x, y, f"G{side + 1}", color=style["color"], fontsize=7, ha="center", va="center", bbox=box)

    for hard_only, colour, label in ((True, "#fdf3d0", "within the hard limits"), (False, "#d5efd0", "within all")):
        kept = [limit for limit in limits if limit.hard or not hard_only]
        room = _least_margin(kept, meshes.transverse_contact_ratio)
        if (room > 0).any():
            axes.contourf(first, second, room, [0, np.inf], colors=[colour])
            axes.fill([], [], color=colour, label=label)
    curve(first + second - plane.least_shift_sum, "working pressure angle 0", color="black", linewidth=1.2)
    for limit in limits:
        if limit.name in _COLOURS:
            style = {"linestyle": "-" if limit.hard else "--", "linewidth": 1.2 if limit.hard else 0.9}
            curve(limit.margin, LIMIT_LABELS[limit.name], limit.side, color=_COLOURS[limit.name], **style)
    # These two help with any pair, asked for or not.
    wanted = {"centre_distance_mm": result.centre_distance_mm, "balanced_sliding": 1.0} | case.wanted
    for (name, value), miss in zip(wanted.items(), target_residuals(meshes, wanted), strict=True):
        colour = "tab:orange" if name == "transverse_contact_ratio" else _COLOURS[name]
        curve(miss, target_label(name, value), color=colour, linewidth=2.4)
    _mark_points(axes, result)
    axes.set(xlim=(left, right), ylim=(bottom, top))
    axes.set(xlabel="Profile shift of the first gear, G1", ylabel="Profile shift of the second gear, G2")
    axes.grid(color="0.5", alpha=0.15)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize="small")


def _least_margin(limits: list[Limit], contact_ratio: Floats) -> Floats:
    """Return a margin that is positive where the pair exists and keeps all these limits."""
    return np.where(np.isnan(contact_ratio), -1, np.fmin.reduce([limit.margin for limit in limits]))


def _window(plane: ShiftPlane, result: PairResult) -> tuple[Floats, Floats]:
    """Return two corners of a box around the pair, the best solutions and the region within the hard limits."""
    shifts = np.linspace(-WIDEST_SHIFT, WIDEST_SHIFT, 101)
    first, second = np.meshgrid(shifts, shifts)
    meshes = plane.at(first, second)
    inside = _least_margin([limit for limit in limits_of(meshes) if limit.hard], meshes.transverse_contact_ratio) > 0
    best = [each for place, each in enumerate(result.solutions or []) if each.usable or place < 2]
    marked = [[gear.profile_shift for gear in each.gears] for each in best]
    marked.append([gear.profile_shift for gear in result.gears])
    points = np.vstack([np.column_stack([first[inside], second[inside]]), marked])
    return points.min(axis=0) - 0.4, points.max(axis=0) + 0.4


def _mark_points(axes: Axes, result: PairResult) -> None:
    solutions = result.solutions or []
    drawn_change = 0 if result.solution_shown is None else solutions[result.solution_shown].addendum_change
    labelled = set()
    for number, solution in enumerate(solutions, 1):
        first, second = (gear.profile_shift for gear in solution.gears)
        # The curves hold for the table's addenda. A solution with others lies off them.
        on_curves = abs(solution.addendum_change - drawn_change) < 1e-3
        marker, label = ("o", "solution") if on_curves else ("s", "solution with other addenda")
        style: dict[str, Any] = {"color": "black", "markersize": 12, "markerfacecolor": "none", "zorder": 5}
        axes.plot(first, second, marker, label="" if label in labelled else label, **style)
        axes.annotate(str(number), (first, second), (8, 8), textcoords="offset points", fontweight="bold")
        labelled.add(label)
    axes.plot(*(gear.profile_shift for gear in result.gears), "o", color="black", label="this pair", zorder=6)
