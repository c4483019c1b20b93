"""How far one tooth gives way under a Hertz strip anywhere on its flank.

Lengths are in modules, and compliances are for a Young's modulus of 1. One factorisation gives the movement of every
flank node under a force on every other, so that any further position or load is a small sum.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from flanklab.meshing.stiffness.elasticity import ClampedBody
from flanklab.meshing.stiffness.strip_response import centre_movement, strip_forces
from flanklab.meshing.stiffness.tooth import Tooth
from flanklab.meshing.stiffness.tooth_mesh import mesh_tooth
from flanklab.meshing.stiffness.triangulation import arc_lengths
from flanklab.schema import Floats

_RESOLVED_HALF_WIDTH_IN_ELEMENTS = 2.0


@dataclass(frozen=True)
class ToothCompliance:
    tooth: Tooth
    poisson_ratio: float
    vertex_arcs: Floats
    along_normal: Floats  # Influence matrices, for forces along the line of action.
    turn_against_root: Floats

    def at(self, roll: Floats, half_width: Floats) -> tuple[Floats, Floats]:
        """Return the deflection per normal load under each strip: against the bore, and against the tooth's root."""
        gear, base_radius = self.tooth.gear, self.tooth.gear.base_radius_mm
        roll = np.clip(roll, self.tooth.form_roll, gear.tip_roll_mm)
        to_tip = (gear.tip_roll_mm**2 - roll**2) / (2 * base_radius)
        centres = self.vertex_arcs[-1] - to_tip
        sizes = np.interp(centres, (self.vertex_arcs[1:] + self.vertex_arcs[:-1]) / 2, np.diff(self.vertex_arcs))
        resolved = np.maximum(half_width, _RESOLVED_HALF_WIDTH_IN_ELEMENTS * sizes)
        forces = strip_forces(self.vertex_arcs, centres, resolved)

        # A strip too narrow for the elements sinks further by the logarithm of its width: as on a wedge while it is
        # wider than its distance from the tip's corner, and as on a half-plane from there on.
        between = np.clip(to_tip, half_width, resolved)
        on_wedge, on_plane = np.log(resolved / between), np.log(between / half_width)
        tangent = roll / base_radius
        plane = wedge_sinking(math.pi, self.poisson_ratio)[0]
        inward, to_root = wedge_sinking(math.pi / 2 + math.atan(gear.tip_roll_mm / base_radius), self.poisson_ratio)
        sunk = plane * on_plane + inward * on_wedge
        whole = centre_movement(self.vertex_arcs, self.along_normal, centres, forces) + sunk
        turn = centre_movement(self.vertex_arcs, self.turn_against_root, centres, forces)
        # The radius over the cosine of the local pressure angle is r² / rb.
        return whole, turn * base_radius * (1 + tangent**2) + sunk - to_root * on_wedge * tangent


def wedge_sinking(wedge_rad: float, poisson_ratio: float) -> tuple[float, float]:
    """Return by Michell's solution how far a wedge's edge moves as a unit normal load on it narrows by a factor e.

    The first part is along the load, the second along the loaded face and away from the edge.
    """
    along_axis, across_axis = 1 / (wedge_rad + math.sin(wedge_rad)), 1 / (wedge_rad - math.sin(wedge_rad))
    sine, cosine, scale = math.sin(wedge_rad / 2), math.cos(wedge_rad / 2), 2 * (1 - poisson_ratio**2)
    return scale * (sine**2 * along_axis + cosine**2 * across_axis), scale * sine * cosine * (along_axis - across_axis)


@lru_cache(maxsize=32)
def solve_tooth(tooth: Tooth, poisson_ratio: float, refinement: float = 1.0) -> ToothCompliance:
    """Solve one tooth, clamped at its bore, by plane-strain finite elements for a force on each flank node."""
    mesh = mesh_tooth(tooth, refinement)
    body = ClampedBody(mesh.triangulation, mesh.triangulation.loops[1], poisson_ratio)
    loaded = body.nodes_along(mesh.loaded_vertices)
    watched = np.append(loaded, mesh.triangulation.anchor)
    x, y = body.nodes[watched].T
    # Below the involute, the load keeps the direction that it has at the involute's start.
    base_radius = tooth.gear.base_radius_mm
    roll = np.sqrt(np.maximum(x[:-1] ** 2 + y[:-1] ** 2 - base_radius**2, tooth.form_roll**2))
    normal_rad = np.arctan(roll / base_radius) - tooth.flank_angle_rad(roll)
    inward = -np.column_stack([np.cos(normal_rad), np.sin(normal_rad)])

    moved = body.responses(loaded, inward, watched)
    turn_rad = (x[:, None] * moved[1] - y[:, None] * moved[0]) / (x**2 + y**2)[:, None]
    return ToothCompliance(
        tooth,
        poisson_ratio,
        vertex_arcs=arc_lengths(body.nodes[mesh.loaded_vertices]),
        along_normal=np.einsum("na,anl->nl", inward, moved[:, :-1]),
        turn_against_root=turn_rad[:-1] - turn_rad[-1],
    )
