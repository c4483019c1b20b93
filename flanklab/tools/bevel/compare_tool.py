"""Two sets of bevel settings side by side, as a tool."""

from collections.abc import Mapping

from flanklab.geometry.bevel.settings import SIDES, Side
from flanklab.geometry.bevel.topography import Topography
from flanklab.report.topography_plot import draw_topographies
from flanklab.tools.bevel.comparison import Comparison, ComparisonCase, compare
from flanklab.tools.tool import Plot, Table, Tool


def topography_plot(title: str, topographies: Mapping[Side, Topography], scale_um: float | None = None) -> Plot:
    return Plot(title, lambda figure: draw_topographies(figure, topographies, scale_um), 0.6 + 2.4 * len(topographies))


def topography_table(title: str, topographies: Mapping[Side, Topography]) -> Table:
    rows = [
        (
            side.capitalize(),
            *(f"{um:+z.2f}" for um in (each.min_um, each.max_um)),
            *(
                "–" if deg is None else f"{deg:+z.4f}"
                for deg in (each.pressure_angle_error_deg, each.spiral_angle_error_deg)
            ),
        )
        for side, each in topographies.items()
    ]
    return Table(title, ("Flank", "Least, µm", "Most, µm", "Pressure angle, °", "Spiral angle, °"), rows)


def largest_um(topographies: Mapping[Side, Topography]) -> float:
    return max(max(-each.min_um, each.max_um) for each in topographies.values())


def _both(result: Comparison) -> dict[Side, Topography]:
    return {side: getattr(result, side) for side in SIDES}


TOOL = Tool(
    title="Bevel comparison",
    purpose="What other settings do to a spiral bevel gear's flanks, as a topography in µm.",
    case=ComparisonCase,
    result=Comparison,
    compute=lambda case, _sources: compare(case),
    findings=lambda _case, result: [
        f"The flanks differ by up to {largest_um(_both(result)):.1f} µm.",
        "Each is turned about the axis until the middles of the grids meet, so the tooth's thickness is left out.",
    ],
    tables=lambda _case, result: [topography_table("The other less the nominal", _both(result))],
    plots=lambda _case, result: [topography_plot("The other less the nominal", _both(result))],
)
