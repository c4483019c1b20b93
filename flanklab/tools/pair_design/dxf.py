"""Both gears' transverse outlines as DXF, in mm."""

from io import StringIO

import numpy as np

from flanklab.geometry.cut_gear import CutGear
from flanklab.geometry.outline import Outline, outline_of
from flanklab.tools.pair_design.gears import CutGears
from flanklab.tools.pair_design.outlines_in_mesh import placed_teeth_mm

CHORD_ERROR_MM = 0.0005
# This holds for each gear. Only hundreds of large teeth reach it, and the file then states the error left.
_MOST_VERTICES = 150_000


def outlines_dxf(gears: CutGears, centre_distance_mm: float) -> bytes:
    """Write both gears in mesh, each as one closed polyline on its own layer."""
    from ezdxf import units
    from ezdxf.filemanagement import new

    drawing = new("R2010", units=units.MM)
    space = drawing.modelspace()
    for side, (cut, layer) in enumerate(zip(gears, ("GEAR1", "GEAR2"), strict=True)):
        outline, error_mm = fine_outline(cut)
        points_mm = placed_teeth_mm(gears, centre_distance_mm, side, outline, cut.gear.teeth)
        drawing.layers.add(layer, color=(5, 1)[side]).description = f"Chords within {error_mm:.5f} mm of the outline"
        # Set at once, as rows of x, y, two widths and a bulge: adding them one by one takes quadratic time.
        vertices = np.column_stack([points_mm.real, points_mm.imag, np.zeros((len(points_mm), 3))])
        space.add_lwpolyline([], close=True, dxfattribs={"layer": layer}).lwpoints.extend(vertices.round(7).tolist())
    radii_mm = [cut.tip_diameter_mm / 2 for cut in gears]
    middle_mm = (centre_distance_mm + radii_mm[1] - radii_mm[0]) / 2
    drawing.set_modelspace_vport(2.2 * (middle_mm + radii_mm[0]), center=(0, middle_mm))
    text = StringIO()
    drawing.write(text)
    return text.getvalue().encode()


def fine_outline(cut: CutGear) -> tuple[Outline, float]:
    """Return an outline with just enough points to keep its chords close, and the chord error that is left."""
    points = 16
    while True:
        outline = outline_of(cut, points)
        error_mm = chord_error_mm(outline, outline_of(cut, 8 * points))
        if error_mm <= CHORD_ERROR_MM or 3 * len(outline.radius_mm) * cut.gear.teeth > _MOST_VERTICES:
            return outline, error_mm
        points += points // 2


def chord_error_mm(coarse: Outline, fine: Outline) -> float:
    """Return the furthest that a point of `fine` lies from the polyline of `coarse`."""
    corners = coarse.x_mm + 1j * coarse.y_mm
    chords, offsets = np.diff(corners), (fine.x_mm + 1j * fine.y_mm)[:, None] - corners[:-1]
    along = np.clip((offsets * chords.conj()).real / np.maximum(np.abs(chords) ** 2, 1e-30), 0, 1)
    return float(np.abs(offsets - along * chords).min(axis=1).max())
