"""Flank fatigue as a tool."""

from functools import partial
from typing import Any

import numpy as np

from flanklab.tools.fatigue.documents import FatigueCase, FatigueResult, Life
from flanklab.tools.fatigue.estimate import estimate
from flanklab.tools.fatigue.formulas import REFERENCE_CYCLES, shear_share
from flanklab.tools.fatigue.materials import MATERIALS
from flanklab.tools.tool import Plot, SubFigure, Table, Tool

_FEWEST_CYCLES_SHOWN = 1e3


def _name(life: Life) -> str:
    return MATERIALS[life.material].description if life.material else "Your own limit"


def _all_lives(result: FatigueResult) -> list[Life]:
    return [*([result.life] if result.life and not result.life.material else []), *result.lives]


def _life_texts(life: Life) -> tuple[str, str]:
    """Word a life in cycles and in hours, with no figure where no test stands behind it."""
    if life.cycles_min >= REFERENCE_CYCLES:
        return "over 1e8", f"over {life.hours_min * REFERENCE_CYCLES / life.cycles_min:,.0f}"
    if life.cycles_max < _FEWEST_CYCLES_SHOWN:
        return "under 1e3", "–"
    cycles = f"{life.cycles_min:.1e} to {life.cycles_max:.1e}".replace("e+0", "e").replace("e-0", "e-")
    least, most = (f"{hours:,.0f}" if hours >= 10 else f"{hours:.2g}" for hours in (life.hours_min, life.hours_max))
    return cycles, f"{least} to {most}" if life.hours_min >= 0.01 else f"up to {most}"


def _findings(_case: FatigueCase, result: FatigueResult) -> list[str]:
    share = result.added_load_n_per_mm / result.nominal_load_n_per_mm
    findings = [f"The Hertz pressure is {result.hertz_pressure_mpa:.0f} MPa. Pitch error adds {share:.0%} to the load."]
    if life := result.life:
        cycles, hours = _life_texts(life)
        findings.append(f"{_name(life)} ({life.limit_mpa:g} MPa): {cycles} cycles to pitting; in hours, {hours}.")
    if result.case_depth_min_mm:
        findings.append(f"A hardened case must be at least {result.case_depth_min_mm:.2f} mm deep.")
    elif result.case_depth_min_mm == 0:
        findings.append("The core alone bears the shear, so a case of any depth will do.")
    return findings


def _tables(_case: FatigueCase, result: FatigueResult) -> list[Table]:
    figures = [
        ("Pitch-line speed, m/s", f"{result.pitch_line_speed_m_per_s:.2f}"),
        ("Base pitch errors, µm", " and ".join(f"{each:.1f}" for each in result.base_pitch_errors_um)),
        ("Tangential load, N/mm", f"{result.nominal_load_n_per_mm:.1f}"),
        ("Added by pitch error, N/mm", f"{result.added_load_n_per_mm:.1f}"),
        ("Length of contact, mm", f"{result.contact_length_mm:.2f}"),
        ("Normal load on it, N/mm", f"{result.normal_load_n_per_mm:.1f}"),
        ("Hertz pressure, MPa", f"{result.hertz_pressure_mpa:.0f}"),
        ("The same without pitch error, MPa", f"{result.nominal_hertz_pressure_mpa:.0f}"),
        ("Half-width of the strip, mm", f"{result.half_width_mm:.3f}"),
        ("Peak shear, MPa", f"{result.peak_shear_mpa:.0f}"),
        ("Its depth, mm", f"{result.peak_shear_depth_mm:.3f}"),
    ]
    lives = [(_name(life), f"{life.limit_mpa:g}", *_life_texts(life)) for life in _all_lives(result)]
    return [
        Table("At the pitch point", ("", "Value"), figures),
        Table("Life of the smaller gear", ("Steel (ČSN) and treatment", "Limit, MPa", "Cycles", "Hours"), lives),
    ]


def _draw_shear(case: FatigueCase, result: FatigueResult, figure: SubFigure) -> None:
    axes = figure.subplots()
    deepest_mm = 1.3 * max(3 * result.half_width_mm, result.case_depth_min_mm or 0, case.case_depth_mm or 0)
    depth_mm = deepest_mm * np.linspace(0, 1, 300) ** 2
    axes.plot(depth_mm, result.hertz_pressure_mpa * shear_share(depth_mm / result.half_width_mm), label="shear")
    if case.core_yield_mpa:
        axes.axhline(case.core_yield_mpa / 2, color="tab:red", linestyle="--", label="half the core's yield strength")
    if result.case_depth_min_mm:
        axes.axvline(result.case_depth_min_mm, color="black", linestyle=":", label="least case depth")
    if case.case_depth_mm:
        axes.axvspan(0, case.case_depth_mm, color="0.9", label="the case")
    axes.set(xlabel="Depth, mm", ylabel="Shear, MPa", xlim=(0, deepest_mm), ylim=(0, None))
    axes.legend(loc="lower right")


def _draw_lives(result: FatigueResult, figure: SubFigure) -> None:
    axes, lives = figure.subplots(), _all_lives(result)
    for place, life in enumerate(lives):
        style: dict[str, Any] = {"color": "tab:blue" if life == result.life else "0.55", "clip_on": False}
        ends = np.clip([life.cycles_min, life.cycles_max], _FEWEST_CYCLES_SHOWN, REFERENCE_CYCLES)
        axes.plot(ends, [place, place], linewidth=7, solid_capstyle="butt", **style)
        for cycles, end in zip((life.cycles_min, life.cycles_max), ends, strict=True):
            axes.plot(end, place, marker=">" if cycles > end else "<" if cycles < end else "|", markersize=12, **style)
    axes.set_yticks(range(len(lives)), [f"{'▶ ' * (life == result.life)}{_name(life)}" for life in lives])
    axes.set(xscale="log", xlim=(0.7 * _FEWEST_CYCLES_SHOWN, 1.4 * REFERENCE_CYCLES), ylim=(len(lives) - 0.4, -0.6))
    axes.set_xlabel("Cycles, for exponents from 6 to 14. An arrow points beyond the scale")
    axes.grid(axis="x", color="0.9")


TOOL = Tool(
    title="Flank fatigue",
    purpose="Added load from pitch error, Hertz pressure, shear below the surface, case depth and life. Advisory.",
    case=FatigueCase,
    result=FatigueResult,
    compute=estimate,
    findings=_findings,
    tables=_tables,
    plots=lambda case, result: [
        Plot("Shear below the surface", partial(_draw_shear, case, result)),
        Plot("Life by steel and treatment", partial(_draw_lives, result), 4.0),
    ],
)
