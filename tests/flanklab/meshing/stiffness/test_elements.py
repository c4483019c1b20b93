"""The parts of the solver against closed forms."""

import math

import numpy as np
import pytest

from flanklab.geometry.gear import Gear
from flanklab.meshing.stiffness.compliance import solve_tooth, wedge_sinking
from flanklab.meshing.stiffness.elasticity import ClampedBody
from flanklab.meshing.stiffness.strip_response import strip_forces
from flanklab.meshing.stiffness.tooth import Tooth, cartesian
from flanklab.meshing.stiffness.tooth_mesh import mesh_tooth
from flanklab.meshing.stiffness.triangulation import smallest_angle_deg, triangulate

SHEAR, LAME = 1 / 2.6, 0.3 / (1.3 * 0.4)
TOOTH = Tooth.of(Gear(20, 1, 20, 0, 1), "radial_root")


def ring_misses(sides):
    """A ring of radii 1 and 2, clamped inside, under a unit shear and under a unit tension outside (Lamé)."""
    angles = np.linspace(0, 2 * math.pi, sides, endpoint=False)
    loops = [cartesian(2, angles), cartesian(1, angles)]
    mesh = triangulate(loops, lambda points: np.hypot(*points.T).clip(1) * 2 * math.pi / sides, np.array([0, 1.5]))
    body = ClampedBody(mesh, mesh.loops[1], 0.3)
    rim = body.nodes_along(np.append(mesh.loops[0], 0))[:-1]
    outward = body.nodes[rim] / np.hypot(*body.nodes[rim].T)[:, None]
    forces = np.tile([1 / 3, 2 / 3], sides) * 4 * math.pi / sides
    exact = [(outward[:, ::-1] * [-1, 1], 3 / SHEAR), (outward, 1.5 / (2 * (LAME + SHEAR) + SHEAR / 2))]
    return np.array(
        [np.einsum("na,anl,l->n", way, body.responses(rim, way, rim), forces).mean() / want - 1 for way, want in exact]
    )


@pytest.mark.parametrize("sides", [24, 48, 96])
def test_a_ring_converges_to_its_closed_form_at_second_order(sides):
    """The bound is the polygon's own error in mean radius. Ratios would mislead: the miss in shear changes sign."""
    assert np.abs(ring_misses(sides)).max() < (2 * math.pi / sides) ** 2 / 12


def test_a_strip_has_the_moments_of_an_ellipse_and_keeps_its_load_at_an_edge():
    vertices, nodes = np.linspace(0, 2, 21), np.linspace(0, 2, 41)
    whole, cut = strip_forces(vertices, np.array([0.93, 2.0]), np.array([0.3, 0.3]))
    assert [whole.sum(), whole @ nodes, whole @ (nodes - 0.93) ** 2] == pytest.approx([1, 0.93, 0.3**2 / 4])
    assert [cut.sum(), cut @ nodes] == pytest.approx([1, 2 - 4 * 0.3 / (3 * math.pi)])


def test_a_resolved_strip_sinks_by_the_logarithm_of_its_width_as_on_a_half_plane():
    narrow, wide = solve_tooth(TOOTH, 0.3, 1.0).at(np.full(2, 3.42), np.array([0.06, 0.12]))[0]
    assert narrow - wide == pytest.approx(2 * 0.91 / math.pi * math.log(2), rel=0.03)


def test_a_wedge_becomes_the_half_plane_and_the_quarter_plane():
    assert wedge_sinking(math.pi, 0) == pytest.approx((2 / math.pi, 0))
    assert wedge_sinking(math.pi / 2, 0) == pytest.approx((4 * math.pi / (math.pi**2 - 4), -8 / (math.pi**2 - 4)))


def test_the_flank_is_reciprocal():
    influence = solve_tooth(TOOTH, 0.3, 1.0).along_normal
    assert influence == pytest.approx(influence.T, rel=1e-8)


@pytest.mark.parametrize("form", ["radial_root", "generated"])
@pytest.mark.parametrize(("teeth", "shift"), [(9, 0), (12, 0.75), (17, 0), (29, 0), (30, 0), (50, 0), (2000, -0.5)])
def test_the_triangles_are_well_shaped_and_fill_the_outline(form, teeth, shift):
    mesh = mesh_tooth(Tooth.of(Gear(teeth, 1, 20, 0, 1, shift), form)).triangulation
    points = mesh.points @ [1, 1j]

    def area(corners):
        return np.abs((corners.conj() * np.roll(corners, 1, axis=-1)).imag.sum(axis=-1)).sum() / 2

    assert area(points[mesh.triangles]) == pytest.approx(area(points[mesh.loops[0]]) - area(points[mesh.loops[1]]))
    assert smallest_angle_deg(mesh.points, mesh.triangles) > 10


@pytest.mark.parametrize("teeth", [17, 29, 30, 100])
def test_the_radial_root_runs_from_the_root_circle_into_the_flank_without_a_kink(teeth):
    root, flank = Tooth.of(Gear(teeth, 1, 20, 0, 1), "radial_root").side()
    steps = np.diff(np.vstack([root, flank[1:]]) @ [1, 1j])
    assert np.hypot(*root[0]) == pytest.approx(teeth / 2 - 1.25)
    assert np.abs(np.angle(steps[1:] / steps[:-1], deg=True)).max() < 1
