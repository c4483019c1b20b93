"""The plots of a loaded contact."""

from functools import partial

import numpy as np

from flanklab.schema import Floats
from flanklab.tools.contact.result import ContactResult, LoadedFigures, LoadSharing
from flanklab.tools.tool import Plot, SubFigure

_PITCHES_CLOSE_UP = 4


def contact_plots(result: ContactResult) -> list[Plot]:
    at = f"at {result.figures.torque_nm:.5g} N·m"
    plots = [Plot("Over the torque", partial(_draw_sweep, result, result.sweep))] if result.sweep else []
    plots.append(Plot(f"Transmission error {at}", partial(_draw_error, result)))
    if sharing := result.load_sharing:
        plots.append(Plot(f"Mesh stiffness and load sharing {at}", partial(_draw_sharing, result, sharing)))
        plots.append(Plot(f"Highest pressure on the {result.flank} flanks {at}", partial(_draw_pressure, result), 4.0))
    return plots


def _close_up(result: ContactResult, curve: list[float]) -> tuple[Floats, Floats]:
    """Return the angles and values of the first few pitches. A cycle shorter than that is repeated."""
    samples = len(curve) // result.mesh.pitches * min(_PITCHES_CLOSE_UP, result.mesh.teeth[0])
    return result.curves.angle_step_deg * np.arange(samples, dtype=float), np.resize(curve, samples)


def _draw_sweep(result: ContactResult, sweep: list[LoadedFigures], figure: SubFigure) -> None:
    error, pressure = figure.subplots(1, 2, width_ratios=(2, 1))
    torques_nm = [each.torque_nm for each in sweep]
    error.plot(torques_nm, [each.mesh_ripple_um for each in sweep], marker=".", label="mesh ripple")
    error.plot(torques_nm, [each.mesh_order_um for each in sweep], label="mesh order")
    if result.mesh.cycle_pitches > 1:
        error.plot(torques_nm, [each.tooth_to_tooth_um for each in sweep], color="0.6", label="f'i")
    if result.quietest:
        label = "quietest, at an end" if result.quietest.at_end_of_sweep else "quietest"
        error.axvline(result.quietest.torque_nm, color="black", linestyle=":", label=label)
    error.set(xlabel="Torque, N·m", ylabel="Transmission error, µm", ylim=(0, None))
    error.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False)
    pressure.plot(torques_nm, [each.peak_pressure_mpa for each in sweep], color="tab:red")
    pressure.set(xlabel="Torque, N·m", ylabel="Peak pressure, MPa", ylim=(0, None))


def _draw_error(result: ContactResult, figure: SubFigure) -> None:
    curves, teeth_differ = result.curves, result.mesh.cycle_pitches > 1
    panels = figure.subplots(1, 1 + teeth_differ, squeeze=False, width_ratios=(2, 1)[: 1 + teeth_differ])[0]
    for curve_um, color, label in (
        (curves.kinematic_um, "0.6", "without load"),
        (curves.transmission_error_um, "tab:blue", "under load"),
    ):
        panels[-1].plot(*_close_up(result, curve_um), color=color, label=label)
        if teeth_differ:
            angle_deg = curves.angle_step_deg * np.arange(len(curve_um))
            panels[0].plot(angle_deg, curve_um, color=color, linewidth=0.7, label=label)
    panels[-1].set(xlabel="The first pitches, °")
    panels[0].set(xlabel="The gear's angle, °", ylabel="On the reference circle, µm")
    panels[0].legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)


def _draw_sharing(result: ContactResult, sharing: LoadSharing, figure: SubFigure) -> None:
    stiffness, share = figure.subplots(1, 2)
    angle_deg, stiffness_n_per_mm_um = _close_up(result, result.curves.stiffness_n_per_mm_um or [])
    stiffness.plot(angle_deg, stiffness_n_per_mm_um)
    stiffness.set(
        xlabel="The gear's angle, °", ylabel="Stiffness, N/(mm·µm)", ylim=(0, 1.1 * stiffness_n_per_mm_um.max())
    )
    share.axvspan(*result.mesh.path_roll_mm, color="0.93", label="path of contact")
    if result.mesh.cycle_pitches > 1:
        share.fill_between(sharing.roll_mm, sharing.min, sharing.max, color="#b5d3ea", label="all pairs")
    share.plot(sharing.roll_mm, sharing.mean, label="mean" if result.mesh.cycle_pitches > 1 else None)
    share.set(xlabel="The pair's roll length at mid-face, mm", ylabel="One pair's share of the torque", ylim=(0, 1.05))
    share.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False)


def _draw_pressure(result: ContactResult, figure: SubFigure) -> None:
    axes, pressure = figure.subplots(), result.pressure
    pressure_mpa = np.ma.masked_equal(pressure.pressure_mpa, 0)  # type: ignore[no-untyped-call,unused-ignore]
    cells = axes.pcolormesh(pressure.face_mm, pressure.roll_mm, pressure_mpa, cmap="YlOrRd", vmin=0, rasterized=True)
    figure.colorbar(cells, ax=axes, label="MPa; white carries no load")
    if peak := pressure.peak_at:
        axes.plot(peak.face_mm, peak.roll_mm, "o", color="black", markerfacecolor="white", clip_on=False, label="peak")
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), frameon=False)
    axes.set(xlabel="Height above the bottom face, mm", ylabel="Roll length, root to tip, mm")
