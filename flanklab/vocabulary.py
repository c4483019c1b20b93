"""The words that every layer shares: flanks, verdicts, and the name and symbol of each characteristic."""

from typing import Literal, get_args

Flank = Literal["left", "right"]
FLANKS: tuple[Flank, ...] = get_args(Flank)

Numbering = Literal["clockwise", "counterclockwise"]
TraceKind = Literal["profile", "helix"]
Verdict = Literal["pass", "fail", "incomplete", "ungraded"]
Basis = Literal["table", "formula", "plant", "drawing", "file"]
Origin = Literal["measured", "machine", "derived", "simulated"]
OrderKind = Literal["rotation", "mesh", "sideband", "ghost", "other"]
SizeName = Literal["span", "over_balls", "tip_diameter", "root_diameter"]
BevelName = Literal["topography", "pressure_angle_error", "spiral_angle_error"]
BEVEL_NAMES: tuple[BevelName, ...] = get_args(BevelName)

# Pages and protocols mark a part whose number begins with it as synthetic.
DEMO_PREFIX = "DEMO-"

SYMBOLS = {
    "profile_total": "Fα",
    "profile_form": "ffα",
    "profile_slope": "fHα",
    "profile_crowning": "Cα",
    "tip_relief": "fKo",
    "profile_twist": "Sα",
    "helix_total": "Fβ",
    "helix_form": "ffβ",
    "helix_slope": "fHβ",
    "helix_crowning": "Cβ",
    "helix_twist": "Sβ",
    "single_pitch": "fp",
    "pitch_jump": "fu",
    "pitch_range": "Rp",
    "total_pitch": "Fp",
    "sector_pitch": "Fpz/8",
    "base_pitch": "fpe",
    "runout": "Fr",
    "thickness_variation": "Rs",
    "single_flank_total": "F'i",
    "single_flank_tooth": "f'i",
}

TRACE_NAMES: dict[TraceKind, tuple[str, ...]] = {
    "profile": ("profile_total", "profile_form", "profile_slope", "profile_crowning", "tip_relief", "profile_twist"),
    "helix": ("helix_total", "helix_form", "helix_slope", "helix_crowning", "helix_twist"),
}
PITCH_NAMES = ("single_pitch", "pitch_jump", "pitch_range", "total_pitch", "sector_pitch")
WHOLE_GEAR_NAMES = ("runout", "thickness_variation")
SIMULATED_NAMES = ("single_flank_total", "single_flank_tooth")
DERIVED_NAMES = ("base_pitch", *SIMULATED_NAMES)
SIGNED_NAMES = frozenset(
    {"profile_slope", "profile_crowning", "tip_relief", "profile_twist", "helix_slope", "helix_crowning", "helix_twist"}
)


def place_of(flank: Flank | None, tooth: int | None) -> str:
    """Return a place in words, such as `left, tooth 7`, or as much of that as applies."""
    return ", ".join(filter(None, [flank, f"tooth {tooth}" if tooth else None]))


def flanks_of(name: str) -> tuple[Flank | None, ...]:
    """Return the flanks that a characteristic has values for, or None alone where it is the whole gear's."""
    return (None,) if name in WHOLE_GEAR_NAMES else FLANKS
