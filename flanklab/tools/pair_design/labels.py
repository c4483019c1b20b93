"""Short names of the limits and the targets, for legends and tables."""

from flanklab.tools.pair_design.limits import (
    LEAST_TIP_CLEARANCE,
    LEAST_TIP_THICKNESS,
    LEAST_TOTAL_CONTACT_RATIO,
    MOST_SLIDING,
)
from flanklab.tools.pair_design.result import LimitName

LIMIT_LABELS: dict[LimitName, str] = {
    "tool_tip": "impossible tool",
    "tooth_form": "impossible tooth",
    "pointed_tip": "pointed tip",
    "root_interference": "root interference",
    "undercut_shortens_contact": "undercut shortens contact",
    "tip_clearance": "no tip clearance",
    "transverse_contact_ratio": "εα below 1",
    "undercut": "undercut",
    "thin_tip": f"tip thinner than {LEAST_TIP_THICKNESS:g} m",
    "small_tip_clearance": f"tip clearance below {LEAST_TIP_CLEARANCE:g} m",
    "total_contact_ratio": f"εγ below {LEAST_TOTAL_CONTACT_RATIO:g}",
    "sliding": f"sliding beyond −{MOST_SLIDING:g}",
}
_TARGET_LABELS = {
    "centre_distance_mm": "centre distance {:g} mm",
    "transverse_contact_ratio": "εα = {:g}",
    "balanced_sliding": "balanced sliding",
    "first_tip_diameter_mm": "first tip diameter {:g} mm",
    "second_tip_diameter_mm": "second tip diameter {:g} mm",
}


def as_sentence(cause: str) -> str:
    """Turn a refusal's cause, which is a clause, into a sentence for a warning."""
    return f"{cause[0].upper()}{cause[1:]}."


def target_label(name: str, value: float) -> str:
    return _TARGET_LABELS[name].format(value)
