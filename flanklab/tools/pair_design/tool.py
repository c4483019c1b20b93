"""Pair geometry as a tool."""

from functools import partial
from operator import attrgetter

from flanklab.tools.pair_design.case import PairCase
from flanklab.tools.pair_design.design import design_pair
from flanklab.tools.pair_design.diagram import draw_diagram
from flanklab.tools.pair_design.dxf import outlines_dxf
from flanklab.tools.pair_design.gears import sized_gears
from flanklab.tools.pair_design.labels import LIMIT_LABELS, target_label
from flanklab.tools.pair_design.limits import GEAR_NAMES
from flanklab.tools.pair_design.outline_plot import draw_mesh, draw_teeth
from flanklab.tools.pair_design.result import PairResult, PairSolution
from flanklab.tools.tool import Export, Plot, Table, Tool

_PAIR_ROWS = {
    "centre_distance_mm": "Centre distance, mm",
    "tight_centre_distance_mm": "Centre distance from the shifts, mm",
    "backlash_mm": "Normal backlash, mm",
    "active_face_width_mm": "Active face width, mm",
    "transverse_module_mm": "Transverse module, mm",
    "transverse_pressure_angle_deg": "Transverse pressure angle, °",
    "working_pressure_angle_deg": "Working pressure angle, °",
    "base_helix_angle_deg": "Base helix angle, °",
    "transverse_base_pitch_mm": "Transverse base pitch, mm",
    "transverse_contact_ratio": "Transverse contact ratio εα",
    "overlap_ratio": "Overlap ratio εβ",
    "total_contact_ratio": "Total contact ratio εγ",
    "contact_length_min_mm": "Least length of contact, mm",
    "contact_length_max_mm": "Greatest length of contact, mm",
}
_GEAR_ROWS = {
    "teeth": "Teeth",
    "virtual_teeth": "Virtual teeth",
    "helix_angle_deg": "Helix angle, °",
    "profile_shift": "Profile shift",
    "tip_diameter_mm": "Tip diameter, mm",
    "tip_form_diameter_mm": "Tip form diameter, mm",
    "working_diameter_mm": "Working diameter, mm",
    "reference_diameter_mm": "Reference diameter, mm",
    "active_root_diameter_mm": "Active root diameter, mm",
    "root_form_diameter_mm": "Root form diameter, mm",
    "base_diameter_mm": "Base diameter, mm",
    "root_diameter_mm": "Root diameter, mm",
    "tip_clearance_mm": "Tip clearance, mm",
    "tip_thickness_mm": "Normal thickness at the tip, mm",
    "sliding_root": "Specific sliding at the root",
    "sliding_tip": "Specific sliding at the tip",
    "tool.addendum": "Tool's addendum, modules",
    "tool.tip_radius": "Tool's tip radius, modules",
}
_INSPECTION_ROWS = {
    "tooth_thickness_mm": "Normal tooth thickness, mm",
    "span_teeth": "Teeth in the span",
    "span_mm": "Span, mm",
    "span_contact_diameter_mm": "Anvils touch at diameter, mm",
    "span_measurable": "Span can be measured",
    "ball_diameter_mm": "Ball diameter, mm",
    "over_balls_mm": "Size over balls, mm",
    "ball_contact_diameter_mm": "Balls touch at diameter, mm",
    "over_balls_measurable": "Size over balls can be measured",
}
_SOLUTION_HEADINGS = ("", "x₁", "x₂", "Tip 1, mm", "Tip 2, mm", "Addenda ±", "Centres, mm", "εα", "Usable")


def _text(value: float | None) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "–" if value is None else str(value) if isinstance(value, int) else f"{value:z.4f}"


def _findings(case: PairCase, result: PairResult) -> list[str]:
    ratios = f"εα is {result.transverse_contact_ratio:.3f} and εβ {result.overlap_ratio:.3f}"
    kept = "" if result.broken_limits else " The pair keeps every limit."
    findings = [f"At a centre distance of {result.centre_distance_mm:.3f} mm, {ratios}.{kept}"]
    if result.solutions is not None:
        targets = ", ".join(target_label(*target) for target in case.wanted.items())
        count, usable = len(result.solutions), sum(each.usable for each in result.solutions)
        answer = f"{count} solution{'s' * (count > 1)}, {usable or 'none'} usable" if count else "no solution"
        own = "the pair without shifts" if case.leaves_shifts_open else "the shifts that were given"
        shown = own if result.solution_shown is None else f"solution {result.solution_shown + 1}"
        findings.insert(0, f"For {targets}: {answer}. What follows is for {shown}.")
    return findings


def _solution_tables(solutions: list[PairSolution]) -> list[Table]:
    rows, broken = [], []
    for number, each in enumerate(solutions, 1):
        sizes = [*(gear.profile_shift for gear in each.gears), *(gear.tip_diameter_mm for gear in each.gears)]
        figures = [*sizes, each.addendum_change, each.centre_distance_mm, each.transverse_contact_ratio, each.usable]
        rows.append((str(number), *map(_text, figures)))
        for limit in each.broken_limits:
            where = "pair" if limit.gear is None else GEAR_NAMES[limit.gear]
            broken.append((str(number), LIMIT_LABELS[limit.name], where, "hard" if limit.hard else "soft"))
    tables = [
        Table("Solutions", _SOLUTION_HEADINGS, rows),
        Table("Limits they break", ("", "Limit", "Of", "Kind"), broken),
    ]
    return [table for table in tables if table.rows]


def _tables(_case: PairCase, result: PairResult) -> list[Table]:
    def of_gears(title: str, labels: dict[str, str]) -> Table:
        rows = [(label, *(_text(attrgetter(name)(gear)) for gear in result.gears)) for name, label in labels.items()]
        return Table(title, ("", "First", "Second"), rows)

    return [
        *_solution_tables(result.solutions or []),
        Table("Pair", ("", "Value"), [(label, _text(getattr(result, name))) for name, label in _PAIR_ROWS.items()]),
        of_gears("Gears", _GEAR_ROWS),
        of_gears("Inspection sizes", _INSPECTION_ROWS),
    ]


def _plots(case: PairCase, result: PairResult) -> list[Plot]:
    gears = sized_gears(case, result.gears)
    return [
        Plot("Limits of the profile shifts", partial(draw_diagram, case, result), 6.5),
        Plot("The mesh, in the transverse section", partial(draw_mesh, gears, result), 4.2),
        Plot("The generated teeth", partial(draw_teeth, gears, result), 4.4),
    ]


def _dxf(case: PairCase, result: PairResult) -> bytes:
    return outlines_dxf(sized_gears(case, result.gears), result.centre_distance_mm)


TOOL = Tool(
    title="Pair geometry",
    purpose="Sizes of a spur or helical pair, the profile shifts that meet your targets, and the generated teeth.",
    case=PairCase,
    result=PairResult,
    compute=lambda case, _sources: design_pair(case),
    findings=_findings,
    tables=_tables,
    plots=_plots,
    exports=[Export("outline.dxf", "Outlines as DXF", _dxf)],
)
