"""The verdict and the identification on the first sheet, the head and foot of every sheet, and headings."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from reportlab.graphics.shapes import Drawing
from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable

from flanklab.report import wording
from flanklab.report.model.tables import BASIS_MEANINGS, UNCERTAIN_MARK
from flanklab.report.model.trace_rows import planes_note
from flanklab.report.model.value_tables import other_rows
from flanklab.report.model.verdict import VerdictText
from flanklab.report.pdf.lettering import BLACK, BODY, BOLD, HEADING, NOTE, PALE, RED, SMALL, TINY, WHITE, paragraph
from flanklab.report.pdf.sketch import WIDTH_MM, Pen, Sketch
from flanklab.report.pdf.subject import Subject
from flanklab.report.pdf.tables import Command, grid, height_mm
from flanklab.vocabulary import DEMO_PREFIX, Verdict

HEADING_MM, RUNNING_HEAD_MM, FOOT_MM = 8.5, 8.0, 11.0
MOST_SOURCES = 3
_BADGE_MM = 34.0
_MOST_REASONS_IN_ONE_COLUMN = 6
_LONGEST_RUNNING_LABEL = 36
_GREEN = "#0b5d2a"
# Fill, frame and ink. Only a failure is dark, and only an open verdict has a broken frame.
_BADGES: dict[Verdict, tuple[str | None, Pen, str]] = {
    "pass": (None, Pen(1.5, _GREEN), _GREEN),
    "fail": (RED, Pen(1.5, RED), WHITE),
    "incomplete": ("#ffe9a8", Pen(1.5, BLACK, (4, 2)), BLACK),
    "ungraded": (None, Pen(0.6, BLACK, (1, 2)), BLACK),
}


def headed(title: str, body: Sequence[Flowable], keep_mm: float = 12) -> Iterator[Flowable]:
    """Put a heading above the body, on a new sheet unless it fits with all of the body or with `keep_mm` of it."""
    heading = Sketch(HEADING_MM)
    heading.text(0, HEADING_MM - 2, title, HEADING)
    yield from (CondPageBreak((HEADING_MM + min(height_mm(body), keep_mm)) * mm), heading.drawing, *body)


def verdict_block(text: VerdictText) -> Flowable:
    badge = Sketch(14, _BADGE_MM)
    _badge(badge, _BADGE_MM, 13, text.verdict, 20)
    # Many reasons stand in two columns, which leaves the height to the charts.
    is_long = len(text.reasons) > _MOST_REASONS_IN_ONE_COLUMN
    reasons = [paragraph(reason, SMALL if is_long else BODY) for reason in text.reasons]
    pairs = zip_longest(reasons[::2], reasons[1::2]) if is_long else ((each, None) for each in reasons)
    caveats = ((paragraph(line, SMALL), None) for line in (*text.caveats, text.warnings_pointer) if line)
    rows = [["", *pair] for pair in ((paragraph(text.headline, BOLD._replace(size_pt=9)), None), *pairs, *caveats)]
    commands: list[Command] = [("SPAN", (1, at), (2, at)) for at, row in enumerate(rows) if row[2] is None]
    rows[0][0] = badge.drawing
    commands += [("SPAN", (0, 0), (0, min(len(rows) - 1, 3))), ("BOTTOMPADDING", (1, 0), (-1, -1), 0.3 * mm)]
    commands.append(("LEFTPADDING", (2, 0), (2, -1), 2 * mm))
    half_mm = (WIDTH_MM - _BADGE_MM - 3) / 2
    return grid(rows, (_BADGE_MM + 3, half_mm, half_mm), commands, splitInRow=1, spaceAfter=1.5 * mm)


def identification(subject: Subject) -> Flowable:
    evaluation = subject.evaluation
    revision = f", revision {subject.part_revision}" if subject.part_revision else ""
    numbering = f", teeth numbered {subject.curves.numbering}" if subject.curves.pitch else ""
    gear = wording.evaluated_gear_text(evaluation, subject.part)
    fields = (
        ((f"Part{revision}", evaluation.part), ("Serial", evaluation.serial), ("Stage", subject.stage)),
        ((f"Gear{numbering}", gear), ("Measured", _time_text(subject)), ("Station", subject.station)),
    )
    rows: list[list[object]] = [
        [[paragraph(name, TINY), paragraph(text or "–")] for name, text in row] for row in fields
    ]
    for source in subject.sources[:MOST_SOURCES]:
        rows.append([paragraph(source.name, NOTE), paragraph(f"SHA-256 {source.sha256}", NOTE, "end", 107), ""])
    if len(subject.sources) > MOST_SOURCES:
        rows.append([paragraph(f"All {len(subject.sources)} files are listed at the end.", NOTE), "", ""])
    commands: list[Command] = [("SPAN", (1, at), (2, at)) for at in range(len(fields), len(rows))]
    commands += [("LINEABOVE", (0, 0), (-1, 0), 0.4, BLACK), ("LINEBELOW", (0, -1), (-1, -1), 0.4, BLACK)]
    commands += [("TOPPADDING", (0, 0), (-1, -1), 0.5 * mm), ("RIGHTPADDING", (0, 0), (1, 1), 2 * mm)]
    return grid(rows, (76, 58, 50), [*commands, ("BOTTOMPADDING", (0, -1), (-1, -1), 0.7 * mm)], splitInRow=1)


def running_head(subject: Subject) -> Drawing:
    """Say whose a sheet is, and the verdict, in case it comes loose."""
    sketch, evaluation = Sketch(RUNNING_HEAD_MM), subject.evaluation
    labels = (("Part", evaluation.part), ("Serial", evaluation.serial))
    names = [f"{label} {_shortened(text)}" for label, text in labels if text]
    _badge(sketch, 24, 5.5, evaluation.verdict, 8.5)
    whose = "    ".join(names or [_shortened(source.name) for source in subject.sources[:1]])
    sketch.text(27, 3.8, whose, room_mm=WIDTH_MM - 60)
    sketch.text(WIDTH_MM, 3.8, _time_text(subject), NOTE, "end")
    sketch.line([0, WIDTH_MM], 7.5)
    return sketch.drawing


def foot(subject: Subject, sheet: int, sheets: int) -> Drawing:
    sketch, evaluation = Sketch(FOOT_MM), subject.evaluation
    legend = "Values in µm unless stated. White on dark: out of its limit."
    if (evaluation.part or "").startswith(DEMO_PREFIX):
        legend = f"SYNTHETIC: this gear was simulated, not measured. {legend}"
    if any(each.uncertain for each in evaluation.characteristics):
        legend += f" With {UNCERTAIN_MARK}: within the measuring uncertainty of a limit."
    legend += "".join(f" {note}" for note in {*planes_note(evaluation, "profile"), *planes_note(evaluation, "helix")})
    bases = {each.basis for each in evaluation.characteristics} | {row.basis for row in other_rows(evaluation)}
    meanings = "; ".join(f"“{basis}” is {meaning}" for basis, meaning in BASIS_MEANINGS.items() if basis in bases)
    judged_by = evaluation.standard or "drawing's limits"
    origin = f"Gear inspection protocol · {judged_by} · flanklab {evaluation.software_version}"
    origin += f" · measurement {subject.measurement_id}" if subject.measurement_id else ""
    sketch.line([0, WIDTH_MM], 1.5, Pen(0.3, PALE))
    sketch.text(0, 4.5, legend, NOTE, room_mm=WIDTH_MM)
    sketch.text(0, 7.3, meanings and f"Basis of a limit: {meanings}.", NOTE, room_mm=WIDTH_MM)
    sketch.text(0, 10.1, origin, NOTE, room_mm=WIDTH_MM - 25)
    sketch.text(WIDTH_MM, 10.1, f"Sheet {sheet} of {sheets}", SMALL, "end")
    return sketch.drawing


def _badge(sketch: Sketch, width_mm: float, height_mm: float, verdict: Verdict, size_pt: float) -> None:
    fill, pen, ink = _BADGES[verdict]
    sketch.box((0, width_mm), (0, height_mm), fill, pen)
    style = BOLD._replace(size_pt=size_pt if verdict in ("pass", "fail") else min(size_pt, 12), colour=ink)
    sketch.text(width_mm / 2, height_mm / 2 + 0.13 * style.size_pt, verdict.upper(), style, "middle", width_mm - 3)


def _shortened(label: str) -> str:
    """Leave out the middle of a long label, since serials and file names tend to differ at their end."""
    half = _LONGEST_RUNNING_LABEL // 2
    return label if len(label) <= _LONGEST_RUNNING_LABEL else f"{label[:half]}…{label[-half:]}"


def _time_text(subject: Subject) -> str:
    return subject.measured_at.isoformat(" ", "minutes") if subject.measured_at else ""
