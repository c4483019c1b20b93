"""Made-up files in Klingelnberg's layout: z 24, m 3, b 20, with straight sloped traces."""

import numpy as np

from tests.support import SPUR_GEAR

SAMPLES = 120
UNDEFINED = "-2147483.648"
PITCH_UM = {"linke": 4 * np.sin(2 * np.pi * np.arange(1, 25) / 24), "rechte": np.zeros(24)}

_ENTRIES = {
    2: "Day......: 02.03.26",
    3: "Clock....: 06:41:07 / 06:50:00",
    6: "Drawing..: K-24",
    7: "Piece: no.....: A:17",
    10: "Step.....: honed",
    21: "Module 1:1 [mm]...: 3::L- :R-",
    22: "Count....: 24 Außenverzahnung",
    23: "Lean.....: 0",
    24: "Angle....: 20",
    25: "Shift....: 0",
    26: "Width....: 20",
    27: "Tip......: 78",
    272: "Root....: 64.5",
    41: f"From....: {SPUR_GEAR.diameter_mm(4):.6f}",
    42: f"Judge from..: {SPUR_GEAR.diameter_mm(6):.6f}",
    43: f"Judge to..: {SPUR_GEAR.diameter_mm(18):.6f}",
    44: f"To......: {SPUR_GEAR.diameter_mm(19):.6f}",
    46: "Helix at = 99 [mm]...: 72 72",
    47: "Pitch at = 99 [mm]...: 72",
    48: "Inner...: 70 70",
    49: "Outer...: 76 76",
    61: "From....: 0 0",
    62: "Judge from..: 1 1",
    63: "Judge to..: 19 19",
    64: "To......: 20 20",
    65: "Height..: 10 10",
    68: "Low.....: 2 2",
    69: "High....: 18 18",
    82: "Slope: A:8 : -8 : 0: 12",
    83: "Slope: B:8 : -8 : 0: 12",
    89: "Slope: C:0 : 0 : 0: 20",
    90: "Slope: D:0 : 0 : 0: 20",
    96: "Crown: E:0 : 0 : 0:0: 12",
    115: "Span: F:23.15 : -.02 : 0",
    161: "Turn 0-clockwise :G: 0",
    163: "Gaps :H: 0",
    165: "Sign: 0-a / 1-b :I: 1 : L: + : R: -",
    183: "Section: 0-a, 1-b :J: 0",
    214: "Sum left : 25 : 6",
    218: "Wobble : 0 :",
}


def header(kind, entries=None, *, units="mm", undefined=UNDEFINED):
    lines = [f"HEADER KS.{kind}.FILE", f"UNITS {units} ! unit", "ANGLE decimal", f"UNDEFINED {undefined} ! none", ""]
    lines[4:4] = ["FILTER LEAD: 1", "FILTER PROFILE: 1"]
    return lines + [f" {code:>3} :{text}" for code, text in (_ENTRIES | (entries or {})).items() if text is not None]


def trace(head, words):
    words = [word if isinstance(word, str) else f"{word:.3f}" for word in words]
    return [head, *("  " + "  ".join(words[start : start + 12]) for start in range(0, len(words), 12)), ""]


def rising(rise_um):
    """As the file has it, over the whole scan."""
    return list(np.linspace(0, rise_um, SAMPLES))


def pitch_tables():
    lines = []
    for side, cumulative_um in PITCH_UM.items():
        single_um = cumulative_um - np.roll(cumulative_um, 1)
        lines += [f"  {side} Zahnflanke", "  Zahn-Nr.  fp  Fp  Fr", ""]
        lines += [f"  {k + 1}  {single_um[k]:.3f}  {cumulative_um[k]:.3f}  {k / 10:.3f}" for k in range(24)] + [""]
    contacts = [f"  {tooth}  {side}  0.0  .1  36.0  10.0" for tooth in range(1, 25) for side in "LR"]
    return [*lines, "Teilung:", "Z-Nr. Seite PHI X Y Z", *contacts]


def mka(entries=None, *, left_profile=None, more=(), **keys):
    """fHα is 4 µm on the left and −2 on the right; fHβ is 3 and 5."""
    lines = [
        *header("MK", entries, **keys),
        "Flankenlinie:",
        *trace(f"Zahn-Nr.: 1 links / {SAMPLES} Werte d= 72", rising(-3)),
        *trace(f"Zahn-Nr.: 1 rechts / {SAMPLES} Werte d= 72", rising(-5)),
        "Profil:",
        *trace(f"Zahn-Nr.: 1 links / {SAMPLES} Werte z= 10", left_profile or rising(-5)),
        *trace(f"Zahn-Nr.: 1 rechts / {SAMPLES} Werte z= 10", rising(-2.5)),
        *more,
        *pitch_tables(),
    ]
    return "\n".join(lines) + "\n"


def mew(rows=None, entries=None):
    results = {
        10111: ("fHb links 1", 3.0),
        20111: ("fHa links 1", 4.0),
        20121: ("fHa rechts 1", -2.0),
        20130: ("mean", 4.0),
        31010: ("Fp links", 8.0),
        31910: ("Rs", 8.0),
        34610: ("WK", 23.141),
    } | (rows or {})
    lines = [f"{code} : {label} : {value}" for code, (label, value) in sorted(results.items())]
    return "\n".join(header("MW", entries) + lines) + "\n"
