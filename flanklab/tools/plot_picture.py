"""A tool's plots as one picture."""

from collections.abc import Sequence
from io import BytesIO

from matplotlib.figure import Figure

from flanklab.tools.tool import Plot

_WIDTH_INCHES = 10


def picture(plots: Sequence[Plot], kind: str) -> bytes:
    """Draw the plots one beneath the other, and return the file's bytes. `kind` is png, svg or pdf."""
    heights_inches = [plot.height_inches for plot in plots]
    figure = Figure(figsize=(_WIDTH_INCHES, sum(heights_inches)), layout="constrained")
    parts = figure.subfigures(len(plots), squeeze=False, height_ratios=heights_inches)[:, 0]
    for plot, part in zip(plots, parts, strict=True):
        part.suptitle(plot.title, x=0.01, horizontalalignment="left", fontweight="bold", parse_math=False)
        plot.draw(part)
    content = BytesIO()
    figure.savefig(content, format=kind, dpi=110)
    return content.getvalue()
