"""The picture that marking compound leaves: wherever the flanks come closer than the compound is thick."""

import math
from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from flanklab.geometry.pair import Pair
from flanklab.inspection.designed_curve import slope_sign
from flanklab.meshing.engagements import Engagements
from flanklab.meshing.flank_model import FlankModel
from flanklab.meshing.kinematic import ahead_of_mid_face_mm
from flanklab.schema import NOT_BOOLEAN, Floats, InputDocument, OutputDocument

PatternKind = Literal["full", "central", "tip", "root", "corner", "conical", "wandering", "edges"]

_ROWS, _COLUMNS = 24, 40
_FULL_SHARE = 0.8
# These are shares of the way from the middle of the flank to its edge.
_OFF_CENTRE = 0.15
_WANDERING = 0.2


class Marking(InputDocument):
    compound_um: Annotated[float, Field(gt=0, le=100, description="The compound's thickness"), NOT_BOOLEAN] = 6.0
    misalignment_um: Annotated[
        float, Field(ge=-1000, le=1000, description="Over the face width, with the sign of fHβ"), NOT_BOOLEAN
    ] = 0.0


class ContactPattern(OutputDocument):
    kind: PatternKind
    marked_share: float = Field(description="Of the active flank, as a mean over the teeth")
    roll_mm: list[float]
    face_mm: list[float]
    marked: list[list[float]] = Field(
        description="By roll length, then height: the share of teeth that are marked there"
    )


def misaligned(model: FlankModel, misalignment_um: float) -> FlankModel:
    """Add a misalignment to the model: axes that are out of parallel act as a helix slope on every tooth."""
    tilt_um_per_mm = slope_sign("helix", model.flank) * misalignment_um / model.gear.face_width_mm
    return replace(model, helix_terms=[*model.helix_terms, lambda face_mm: tilt_um_per_mm * face_mm[:, None]])


def contact_pattern(engaged: Engagements, pair: Pair, kinematic_um: Floats, compound_um: float) -> ContactPattern:
    """Mark where the flanks come closer than the compound is thick. `kinematic_um` is these engagements' curve."""
    model, gear = engaged.model, engaged.model.gear
    lead_um = kinematic_um * math.cos(gear.transverse_pressure_angle_rad)

    roll_mm = _centres(pair.start_roll_mm, gear.tip_roll_mm, _ROWS)
    face_mm = _centres(*engaged.common_face_mm, _COLUMNS)
    mate_roll_mm = pair.line_of_action_mm - roll_mm
    section_um, helix_um = engaged.section_um(roll_mm, mate_roll_mm), engaged.helix_um(face_mm)
    marked = np.empty((_ROWS, _COLUMNS, engaged.count), dtype=bool)
    for column, ahead_mm in enumerate(ahead_of_mid_face_mm(model, face_mm)):
        # A point comes closest as it crosses the line of action, when whichever point leads holds the gears apart.
        past_pitch_point_mm = roll_mm - ahead_mm - pair.pitch_point_roll_mm
        pitches = past_pitch_point_mm[:, None] / gear.base_pitch_mm + np.arange(engaged.count)
        then_um = lead_um[np.rint(pitches * (len(lead_um) // engaged.count)).astype(np.intp) % len(lead_um)]
        excess_um = section_um + helix_um[column] + engaged.twist_um(roll_mm, mate_roll_mm, face_mm[column])
        marked[:, column] = then_um - excess_um <= compound_um
    # Over a hunting cycle a tooth keeps the marks of all its partners.
    by_tooth = marked.reshape(_ROWS, _COLUMNS, -1, gear.teeth).max(axis=2)
    return ContactPattern(
        kind=_kind(by_tooth),
        marked_share=float(by_tooth.mean()),
        roll_mm=roll_mm.round(3).tolist(),
        face_mm=face_mm.round(3).tolist(),
        marked=by_tooth.mean(axis=2).round(2).tolist(),
    )


def _centres(start: float, end: float, cells: int) -> Floats:
    return start + (end - start) * (np.arange(cells) + 0.5) / cells


def _kind(by_tooth: np.typing.NDArray[np.bool_]) -> PatternKind:
    rows, columns = by_tooth.sum(axis=1), by_tooth.sum(axis=0)
    area = np.maximum(rows.sum(axis=0), 1)
    # Each tooth's centre of contact, from −1 at the root or the bottom face to 1 at the tip or the top face.
    centres = np.array([_centres(-1, 1, _ROWS) @ rows / area, _centres(-1, 1, _COLUMNS) @ columns / area])
    once_a_turn = 2 * np.abs(np.fft.rfft(centres)[:, 1]) / by_tooth.shape[2]
    if once_a_turn.max() > _WANDERING:
        return "wandering"
    up, across = centres.mean(axis=1)
    if abs(across) > _OFF_CENTRE:
        reach = (columns > 0).mean()
        return "corner" if reach < 0.5 or abs(up) > 2 * _OFF_CENTRE else "conical"
    if abs(up) > _OFF_CENTRE:
        return "tip" if up > 0 else "root"
    if by_tooth.mean() >= _FULL_SHARE:
        return "full"
    by_column = columns.mean(axis=1)
    return "edges" if by_column[_COLUMNS // 2] < by_column.max() / 2 else "central"
