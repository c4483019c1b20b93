"""Blocks set one below the other, over as many sheets as they need."""

from flanklab.report.pdf.lettering import BODY, HEADING, Style, wrapped
from flanklab.report.pdf.page import BOTTOM_MM, LEFT_MM, TOP_MM, WIDTH_MM, Page

RUNNING_HEAD_MM = 8.0
HEADING_MM = 8.5
_BULLET_MM = 3.0


class Flow:
    def __init__(self) -> None:
        self.pages = [Page()]
        self.y_mm = TOP_MM

    @property
    def page(self) -> Page:
        return self.pages[-1]

    @property
    def room_mm(self) -> float:
        return BOTTOM_MM - self.y_mm

    def new_sheet(self) -> None:
        self.pages.append(Page())
        self.y_mm = TOP_MM + RUNNING_HEAD_MM

    def need(self, height_mm: float) -> None:
        if height_mm > self.room_mm + 1e-6:
            self.new_sheet()

    def take(self, height_mm: float) -> float:
        """The top of a block of that height, on what is then the current sheet."""
        self.need(height_mm)
        self.y_mm += height_mm
        return self.y_mm - height_mm

    def heading(self, title: str, followed_by_mm: float = 12) -> None:
        self.need(HEADING_MM + followed_by_mm)
        top_mm = self.take(HEADING_MM)
        self.page.text(LEFT_MM, top_mm + HEADING_MM - 2, title, HEADING)

    def paragraph(self, text: str, style: Style = BODY, *, bullet: bool = False) -> None:
        indent_mm = _BULLET_MM if bullet else 0
        for index, line in enumerate(wrapped(text, style, WIDTH_MM - indent_mm)):
            baseline_mm = self.take(style.line_mm) + 0.8 * style.line_mm
            if bullet and not index:
                self.page.text(LEFT_MM, baseline_mm, "•", style)
            self.page.text(LEFT_MM + indent_mm, baseline_mm, line, style)
        self.y_mm += 0.6
