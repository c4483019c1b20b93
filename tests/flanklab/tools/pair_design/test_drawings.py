from io import StringIO

import ezdxf
import numpy as np
import pytest
from matplotlib.path import Path

from flanklab.geometry.outline import outline_of
from flanklab.tools.pair_design.case import PairCase
from flanklab.tools.pair_design.design import design_pair
from flanklab.tools.pair_design.dxf import CHORD_ERROR_MM, chord_error_mm, fine_outline
from flanklab.tools.pair_design.gears import cut_gears
from flanklab.tools.pair_design.tool import TOOL
from flanklab.tools.plot_picture import picture

CASE = PairCase(
    module_mm=3,
    face_width_mm=20,
    helix_angle_deg=12,
    backlash_mm=0.02,
    gears=[{"teeth": 11, "profile_shift": 0.25, "tip_chamfer_mm": 0.2}, {"teeth": 24}],
)


@pytest.mark.slow
def test_the_dxf_holds_two_closed_gears_in_mesh():
    result = design_pair(CASE)
    drawing = ezdxf.read(StringIO(TOOL.exports[0].content(CASE, result).decode()))
    assert (drawing.units, drawing.audit().has_errors) == (ezdxf.units.MM, False)
    lines = list(drawing.modelspace())
    assert [(line.dxf.layer, line.closed) for line in lines] == [("GEAR1", True), ("GEAR2", True)]
    first, second = (np.array(line.get_points("xy")) for line in lines)
    for points, centre_mm, gear in zip((first, second), (0, result.centre_distance_mm), result.gears, strict=True):
        diameter_mm = 2 * np.hypot(points[:, 0], points[:, 1] - centre_mm)
        assert (diameter_mm.min(), diameter_mm.max()) == pytest.approx((gear.root_diameter_mm, gear.tip_diameter_mm))
        high = diameter_mm > gear.reference_diameter_mm
        assert (high & ~np.roll(high, 1)).sum() == gear.teeth
    assert not Path(first).contains_points(second).any()
    assert Path(first).contains_points(second - [0, 0.1]).any()


def test_the_chords_converge_and_keep_their_bound():
    cut = cut_gears(CASE)[0]
    exact = outline_of(cut, 2000)
    assert chord_error_mm(outline_of(cut, 128), exact) < chord_error_mm(outline_of(cut, 32), exact) / 10
    assert chord_error_mm(fine_outline(cut)[0], exact) <= CHORD_ERROR_MM


@pytest.mark.slow
def test_the_plots_and_tables_show_solutions_off_the_curves():
    targets = {"balanced_sliding": True, "transverse_contact_ratio": 1.3, "first_tip_diameter_mm": 41}
    case = PairCase(**CASE.model_dump() | {"targets": targets})
    result = design_pair(case)
    assert b"solution with other addenda" in picture(TOOL.plots(case, result), "svg")
    assert all(len(row) == len(table.headings) for table in TOOL.tables(case, result) for row in table.rows)
