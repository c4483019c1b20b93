"""One A4 sheet to draw on, in millimetres from its top left corner."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox
from numpy.typing import ArrayLike

from flanklab.report.pdf.lettering import BLACK, BODY, MM_PER_POINT, Style, drawable, font_of, width_mm

PAGE_MM = (210.0, 297.0)
LEFT_MM, RIGHT_MM, TOP_MM, BOTTOM_MM = 15.0, 199.0, 10.0, 277.0
WIDTH_MM = RIGHT_MM - LEFT_MM

Align = Literal["left", "centre", "right"]
_SHARE_BEFORE_ANCHOR: dict[Align, float] = {"left": 0, "centre": 0.5, "right": 1}


class Box(NamedTuple):
    left_mm: float
    top_mm: float
    right_mm: float
    bottom_mm: float


@dataclass(frozen=True)
class Pen:
    width_pt: float = 0.4
    colour: str = BLACK
    dashes_pt: tuple[float, float] | None = None


THIN = Pen()


class Lettering(NamedTuple):
    left_mm: float
    baseline_mm: float
    text: str
    style: Style


class _Shape(NamedTuple):
    path: Path
    pen: Pen | None
    fill: str | None
    clip: Box | None


class Page(Artist):
    """Goes straight to the renderer. That is many times faster than `Text` and `Axes`, and no `$` starts a formula."""

    def __init__(self) -> None:
        super().__init__()
        self.letterings: list[Lettering] = []
        self._shapes: list[_Shape] = []

    def text(
        self,
        x_mm: float,
        baseline_mm: float,
        text: str,
        style: Style = BODY,
        align: Align = "left",
        room_mm: float | None = None,
    ) -> None:
        """Set smaller where it exceeds `room_mm`: a number must not lose a digit."""
        if not (text := drawable(text, style)):
            return
        taken_mm = width_mm(text, style)
        if room_mm and taken_mm > room_mm:
            style = replace(style, size_pt=max(int(10 * style.size_pt * room_mm / taken_mm) / 10, 1))
            taken_mm = width_mm(text, style)
        self.letterings.append(Lettering(x_mm - _SHARE_BEFORE_ANCHOR[align] * taken_mm, baseline_mm, text, style))

    def line(self, x_mm: ArrayLike, y_mm: ArrayLike, pen: Pen = THIN, clip: Box | None = None) -> None:
        """NaN leaves a hole."""
        self._shapes.append(_Shape(Path(_points(x_mm, y_mm)), pen, None, clip))

    def strokes(self, x_mm: ArrayLike, from_y_mm: ArrayLike, to_y_mm: ArrayLike, pen: Pen = THIN) -> None:
        """Many upright lines as one path."""
        ends_mm = np.column_stack(np.broadcast_arrays(from_y_mm, to_y_mm, np.full_like(x_mm, np.nan, dtype=float)))
        self.line(np.repeat(x_mm, 3), ends_mm.ravel(), pen)

    def polygon(self, x_mm: ArrayLike, y_mm: ArrayLike, fill: str | None, pen: Pen | None = None) -> None:
        corners = _points(x_mm, y_mm)
        self._shapes.append(_Shape(Path(np.vstack([corners, corners[:1]]), closed=True), pen, fill, None))

    def box(self, box: Box, fill: str | None = None, pen: Pen | None = None) -> None:
        left, top, right, bottom = box
        self.polygon([left, right, right, left], [top, top, bottom, bottom], fill, pen)

    def as_figure(self) -> Figure:
        figure = Figure(figsize=(PAGE_MM[0] / 25.4, PAGE_MM[1] / 25.4))
        figure.add_artist(self)
        return figure

    def draw(self, renderer: RendererBase) -> None:
        # The PDF renderer works in points.
        per_mm = 1 / MM_PER_POINT
        to_sheet = Affine2D().translate(0, -PAGE_MM[1]).scale(per_mm, -per_mm)
        for path, pen, fill, clip in self._shapes:
            context = renderer.new_gc()
            context.set_linewidth(pen.width_pt if pen else 0)
            context.set_foreground(pen.colour if pen else BLACK)
            context.set_dashes(0, pen.dashes_pt if pen else None)
            if clip:
                corners = Bbox.from_extents(clip.left_mm, clip.bottom_mm, clip.right_mm, clip.top_mm)
                context.set_clip_rectangle(corners.transformed(to_sheet))
            renderer.draw_path(context, path, to_sheet, to_rgba(fill) if fill else None)
            context.restore()
        context = renderer.new_gc()
        for left_mm, baseline_mm, text, style in self.letterings:
            context.set_foreground(style.colour)
            renderer.draw_text(context, left_mm * per_mm, (PAGE_MM[1] - baseline_mm) * per_mm, text, font_of(style), 0)
        context.restore()


def _points(x_mm: ArrayLike, y_mm: ArrayLike) -> np.ndarray:
    return np.column_stack(np.broadcast_arrays(x_mm, y_mm)).astype(float)
