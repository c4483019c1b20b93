"""A diagnosis as one picture: for each flank its curve, its orders, its causes and its contact pattern."""

from pathlib import Path
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from flanklab.errors import InputError
from flanklab.model.curves import RollCurve
from flanklab.report.model.charts import Series, order_chart
from flanklab.studies.diagnosis import Diagnosis, FlankDiagnosis
from flanklab.vocabulary import Flank, OrderKind

# Shapes as well as colours, for print and for eyes that mix colours up.
_MARKS: dict[OrderKind, tuple[str, str]] = {
    "rotation": ("s", "#777777"),
    "mesh": ("o", "#0072b2"),
    "sideband": ("v", "#009e73"),
    "ghost": ("*", "#d55e00"),
}


def save_diagnosis_plot(diagnosis: Diagnosis, curves: dict[Flank, RollCurve], path: Path) -> None:
    figure = Figure(figsize=(6 * len(diagnosis.flanks), 10), layout="constrained")
    figure.suptitle(fill(diagnosis.summary, 65 * len(diagnosis.flanks)), fontsize=11)
    columns = figure.subplots(4, len(diagnosis.flanks), squeeze=False).T
    for (flank, each), axes in zip(diagnosis.flanks.items(), columns, strict=True):
        curve = curves[flank]
        axes[0].plot(curve.angle_step_deg * np.arange(len(curve.kinematic_um)), curve.kinematic_um, linewidth=0.8)
        axes[0].set(
            title=f"{flank.capitalize()} flank, {curve.origin}", xlabel="Angle, °", ylabel="Θ, µm", xlim=(0, 360)
        )
        _orders(axes[1], each, curve)
        _causes(axes[2], each)
        _pattern(axes[3], each)
    try:
        figure.savefig(path, dpi=80, format=path.suffix.lstrip(".") or "png", metadata=None)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be written: {getattr(error, 'strerror', error)}", file=str(path)) from None


def _orders(axes: Axes, flank: FlankDiagnosis, curve: RollCurve) -> None:
    chart = order_chart("", flank.single_flank.orders, curve)
    axes.vlines(chart.series[0].x, 0, chart.series[0].y, color="#999999", linewidth=0.8)
    for kind, (marker, colour) in _MARKS.items():
        if marked := [order for order in chart.orders if order.kind == kind]:
            series, size = Series.of_orders(kind, "own", marked), 110 if kind == "ghost" else 22
            axes.scatter(series.x, series.y, size, colour, marker=marker, label=kind, zorder=3)
    axes.set(xlabel="Order", ylabel="Amplitude, µm", xlim=chart.x_span, ylim=chart.y_span)
    axes.legend(ncols=4, fontsize=8, loc="lower right", bbox_to_anchor=(1, 1), frameon=False)


def _causes(axes: Axes, flank: FlankDiagnosis) -> None:
    if not flank.causes:
        axes.set_axis_off()
        return
    place = np.arange(len(flank.causes))
    for offset, name, label in (
        (-0.27, "total_um", "F'i"),
        (0, "tooth_to_tooth_um", "f'i"),
        (0.27, "dynamic_um_per_rad2", "dynamic"),
    ):
        whole = getattr(flank.single_flank, name) or 1
        axes.barh(place + offset, [100 * getattr(each.alone, name) / whole for each in flank.causes], 0.27, label=label)
    axes.set_yticks(place, [each.cause.replace("_", " ") for each in flank.causes])
    axes.invert_yaxis()
    axes.set(xlabel="Each cause alone, in % of the whole gear")
    axes.legend(fontsize=8, loc="lower right")


def _pattern(axes: Axes, flank: FlankDiagnosis) -> None:
    if (pattern := flank.contact_pattern) is None:
        axes.set_axis_off()
        return
    mesh = axes.pcolormesh(
        pattern.face_mm, pattern.roll_mm, 100 * np.array(pattern.marked), cmap="Blues", vmin=0, vmax=100
    )
    axes.set(title=f"Contact pattern: {pattern.kind}", xlabel="Height, mm", ylabel="Roll length, mm")
    axes.figure.colorbar(mesh, label="Teeth marked, %")
