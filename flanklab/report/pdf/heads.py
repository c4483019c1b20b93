"""The verdict and the identification on the first sheet, and the head and foot of every sheet."""

from datetime import datetime

from flanklab.report import wording
from flanklab.report.pdf.flow import Flow
from flanklab.report.pdf.lettering import (
    BLACK,
    BODY,
    BOLD,
    NOTE,
    RED,
    SMALL,
    TINY,
    WHITE,
    Style,
    shortened,
    width_mm,
    wrapped,
)
from flanklab.report.pdf.marks import UNCERTAIN
from flanklab.report.pdf.page import BOTTOM_MM, LEFT_MM, RIGHT_MM, TOP_MM, WIDTH_MM, Box, Page, Pen
from flanklab.report.pdf.subject import Subject
from flanklab.report.pdf.tables import RULE
from flanklab.report.sheets import BASIS_MEANINGS, VerdictText, other_rows
from flanklab.vocabulary import DEMO_PREFIX, Verdict

MOST_REASONS = 10
MOST_SOURCES = 3
_BADGE_MM = 40.0
_GREEN = "#0b5d2a"
# Fill, frame and ink. Only a failure is dark, and only an open verdict has a broken frame.
_BADGES: dict[Verdict, tuple[str | None, Pen, str]] = {
    "pass": (None, Pen(1.5, _GREEN), _GREEN),
    "fail": (RED, Pen(1.5, RED), WHITE),
    "incomplete": ("#ffe9a8", Pen(1.5, BLACK, (4, 2)), BLACK),
    "ungraded": (None, Pen(0.6, BLACK, (1, 2)), BLACK),
}


def verdict_block(flow: Flow, text: VerdictText, warnings: int) -> None:
    left_mm = LEFT_MM + _BADGE_MM + 4
    room_mm = RIGHT_MM - left_mm
    lines = [([text.classes], Style(9.5, bold=True))]
    lines += [(line, BODY) for line in _reason_lines(text.reasons[:MOST_REASONS], room_mm)]
    if len(text.reasons) > MOST_REASONS:
        lines.append(([f"And {len(text.reasons) - MOST_REASONS} more, listed at the end."], BOLD))
    caveats = [*text.caveats, *([f"Warnings: {warnings}, listed at the end."] if warnings else [])]
    lines += [([line], SMALL) for caveat in caveats for line in wrapped(caveat, SMALL, room_mm)]
    y_mm = flow.take(max(sum(style.line_mm for _, style in lines), 14) + 2)
    _badge(flow.page, Box(LEFT_MM, y_mm, LEFT_MM + _BADGE_MM, y_mm + 13), text.verdict, 20)
    for line, style in lines:
        for index, half in enumerate(line):
            flow.page.text(left_mm + index * room_mm / 2, y_mm + 0.7 * style.line_mm, half, style, room_mm=room_mm)
        y_mm += style.line_mm


def _reason_lines(reasons: tuple[str, ...], room_mm: float) -> list[list[str]]:
    """Many short ones stand in two columns, which leaves the height to the charts."""
    if len(reasons) > 3 and all(width_mm(reason, BODY) < room_mm / 2 - 2 for reason in reasons):
        count = (len(reasons) + 1) // 2
        return [list(reasons[index::count]) for index in range(count)]
    return [[line] for reason in reasons for line in wrapped(reason, BODY, room_mm, 3)]


def identification(flow: Flow, subject: Subject) -> None:
    evaluation, page = subject.evaluation, flow.page
    revision = f", revision {subject.part_revision}" if subject.part_revision else ""
    gear = wording.subject_text(evaluation, subject.part)
    numbering = f"teeth numbered {subject.curves.numbering}" if subject.curves.pitch else None
    page.line([LEFT_MM, RIGHT_MM], flow.y_mm)
    for fields in (
        (("Part" + revision, evaluation.part, 62), ("Serial", evaluation.serial, 62), ("Stage", subject.stage, 60)),
        (
            ("Gear" + (f", {numbering}" if numbering else ""), gear, 84),
            ("Measured", _time_text(subject.measured_at), 40),
            ("Station", subject.station, 60),
        ),
    ):
        top_mm, left_mm = flow.take(6.6), LEFT_MM
        for label, value, room_mm in fields:
            page.text(left_mm, top_mm + 2.5, label, TINY)
            page.text(left_mm, top_mm + 5.6, shortened(value or "–", BODY, room_mm - 2))
            left_mm += room_mm
    for source in subject.sources[:MOST_SOURCES]:
        baseline_mm, digest = flow.take(NOTE.line_mm) + 2.5, f"SHA-256 {source.sha256}"
        page.text(LEFT_MM, baseline_mm, shortened(source.name, NOTE, WIDTH_MM - width_mm(digest, NOTE) - 3), NOTE)
        page.text(RIGHT_MM, baseline_mm, digest, NOTE, "right")
    if len(subject.sources) > MOST_SOURCES:
        flow.paragraph(f"All {len(subject.sources)} files are listed at the end.", NOTE)
    page.line([LEFT_MM, RIGHT_MM], flow.take(1) + 1)


def frame_sheets(pages: list[Page], subject: Subject) -> None:
    """A sheet that has come loose still says whose it is, and the verdict."""
    evaluation = subject.evaluation
    labels = (("Part", evaluation.part), ("Serial", evaluation.serial))
    names = [f"{label} {shortened(text, BODY, 50)}" for label, text in labels if text]
    whose = "    ".join(names) or "".join(shortened(source.name, BODY, 100) for source in subject.sources[:1])
    record = f" · measurement {subject.measurement_id}" if subject.measurement_id else ""
    legend = "Values in µm unless stated. White on dark: out of its limit."
    if (evaluation.part or "").startswith(DEMO_PREFIX):
        legend = f"SYNTHETIC: this gear was simulated, not measured. {legend}"
    if any(each.uncertain for each in evaluation.characteristics):
        legend += f" With {UNCERTAIN}: within the measuring uncertainty of a limit."
    bases = {each.basis for each in evaluation.characteristics} | {row.basis for row in other_rows(evaluation)}
    meanings = "; ".join(f"“{basis}” is {meaning}" for basis, meaning in BASIS_MEANINGS.items() if basis in bases)
    for number, page in enumerate(pages, 1):
        if number > 1:
            _badge(page, Box(LEFT_MM, TOP_MM, LEFT_MM + 24, TOP_MM + 5.5), evaluation.verdict, 8.5)
            page.text(LEFT_MM + 27, TOP_MM + 3.8, whose)
            page.text(RIGHT_MM, TOP_MM + 3.8, _time_text(subject.measured_at) or "", NOTE, "right")
            page.line([LEFT_MM, RIGHT_MM], TOP_MM + 7.5)
        page.line([LEFT_MM, RIGHT_MM], BOTTOM_MM + 1.5, RULE)
        page.text(LEFT_MM, BOTTOM_MM + 4.5, legend, NOTE, room_mm=WIDTH_MM)
        page.text(
            LEFT_MM, BOTTOM_MM + 7.3, f"Basis of a limit: {meanings}." if meanings else "", NOTE, room_mm=WIDTH_MM
        )
        judged_by = evaluation.standard or "drawing's limits"
        origin = f"Gear inspection protocol · {judged_by} · flanklab {evaluation.software_version}{record}"
        page.text(LEFT_MM, BOTTOM_MM + 10.1, origin, NOTE, room_mm=WIDTH_MM - 25)
        page.text(RIGHT_MM, BOTTOM_MM + 10.1, f"Sheet {number} of {len(pages)}", SMALL, "right")


def _badge(page: Page, box: Box, verdict: Verdict, size_pt: float) -> None:
    fill, pen, ink = _BADGES[verdict]
    page.box(box, fill, pen)
    style = Style(size_pt if verdict in ("pass", "fail") else min(size_pt, 14), bold=True, colour=ink)
    middle_mm, baseline_mm = (box.left_mm + box.right_mm) / 2, (box.top_mm + box.bottom_mm) / 2 + 0.13 * style.size_pt
    page.text(middle_mm, baseline_mm, verdict.upper(), style, "centre", box.right_mm - box.left_mm - 3)


def _time_text(moment: datetime | None) -> str | None:
    return moment.isoformat(" ", "minutes") if moment else None
