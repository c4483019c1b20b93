"""Loaded contact as a tool."""

from flanklab.tools.contact.case import ContactCase, read_case
from flanklab.tools.contact.plots import contact_plots
from flanklab.tools.contact.result import ContactResult, LoadedFigures
from flanklab.tools.contact.solve import loaded_contact
from flanklab.tools.tool import Table, Tool

_MATES = {
    "master": "the part's master",
    "default_master": "a default master",
    "drawn": "as drawn",
    "measured": "measured",
}
_HEADINGS = ("Torque, N·m", "Mesh ripple, µm", "Mesh order, µm", "F'i, µm", "f'i, µm", "Deflection, µm", "Peak, MPa")


def _findings(_case: ContactCase, result: ContactResult) -> list[str]:
    findings = []
    if (quietest := result.quietest) and (sweep := result.sweep):
        ripples_um = [each.mesh_ripple_um for each in sweep]
        ripple = (
            f"The mesh ripple, the range of what the transmission error repeats at every pitch, is "
            f"{min(ripples_um):.2f} µm there and up to {max(ripples_um):.2f} µm elsewhere."
        )
        if not quietest.at_end_of_sweep:
            where = f", in a sweep with steps of {sweep[1].torque_nm - sweep[0].torque_nm:.5g} N·m"
        elif quietest.torque_nm:
            where = ". That is an end of the sweep, so a quieter torque may lie beyond it"
        else:
            where = ". That is the start of the sweep: none of its loads makes the gear quieter"
        findings.append(f"The {result.flank} flanks run quietest at {quietest.torque_nm:.5g} N·m{where}. {ripple}")
    figures, peak = result.figures, result.pressure.peak_at
    findings.append(
        f"At {figures.torque_nm:.5g} N·m the transmission error spans {figures.total_um:.2f} µm, with a mesh ripple of "
        f"{figures.mesh_ripple_um:.2f} µm."
    )
    if peak:
        tooth = f" on tooth {peak.tooth}," if peak.tooth else ""
        findings.append(
            f"The pressure peaks at {figures.peak_pressure_mpa:.0f} MPa,{tooth} at a roll length of {peak.roll_mm:.2f} "
            f"mm and a height of {peak.face_mm:.1f} mm."
        )
    return [*findings, result.not_modelled]


def _row(figures: LoadedFigures) -> list[str]:
    lengths_um = (
        figures.mesh_ripple_um,
        figures.mesh_order_um,
        figures.total_um,
        figures.tooth_to_tooth_um,
        figures.mean_deflection_um,
    )
    return [f"{figures.torque_nm:.5g}", *(f"{each:.2f}" for each in lengths_um), f"{figures.peak_pressure_mpa:.0f}"]


def _tables(case: ContactCase, result: ContactResult) -> list[Table]:
    mesh, figures = result.mesh, result.figures
    rows = [
        ("Flanks", result.flank),
        ("Teeth", f"{mesh.teeth[0]} and {mesh.teeth[1]}"),
        ("Mate", _MATES[mesh.mate]),
        (
            "Elastic moduli, GPa",
            f"{case.elasticity.elastic_modulus_gpa:g} and {case.mate_elasticity.elastic_modulus_gpa:g}",
        ),
        ("Centre distance, mm", f"{mesh.centre_distance_mm:.3f}"),
        ("εα and εβ", f"{mesh.transverse_contact_ratio:.3f} and {mesh.overlap_ratio:.3f}"),
        ("Pitches rolled, of the cycle's", f"{mesh.pitches} of {mesh.cycle_pitches}"),
    ]
    if mesh.pair_stiffness_n_per_mm_um and figures.mean_stiffness_n_per_mm_um:
        source = "as stated" if mesh.stiffness_source == "stated" else "by finite elements"
        rows += [
            (f"One pair's stiffness {source}, N/(mm·µm)", f"{mesh.pair_stiffness_n_per_mm_um:#.3g}"),
            ("Mean mesh stiffness, N/(mm·µm)", f"{figures.mean_stiffness_n_per_mm_um:#.3g}"),
        ]
    by_torque = {each.torque_nm: each for each in [*(result.sweep or []), figures]}
    return [
        Table(f"The mesh at {figures.torque_nm:.5g} N·m", ("", "Value"), rows),
        Table("Transmission error and pressure", _HEADINGS, [_row(by_torque[each]) for each in sorted(by_torque)]),
    ]


TOOL = Tool(
    title="Loaded contact",
    purpose="A measured or drawn gear under torque: transmission error, load sharing, pressure, the quietest torque.",
    case=ContactCase,
    result=ContactResult,
    read=read_case,
    compute=loaded_contact,
    findings=_findings,
    tables=_tables,
    plots=lambda _case, result: contact_plots(result),
)
