"""The mesh under load, solved pitch by pitch."""

import numpy as np

from flanklab.errors import InputError
from flanklab.meshing.kinematic import check_contact
from flanklab.meshing.loaded.force_balance import balance_force
from flanklab.meshing.loaded.spring_grid import SpringGrid
from flanklab.meshing.loaded.tooth_springs import ToothSprings
from flanklab.schema import Floats


def roll_under_load(
    grid: SpringGrid, springs: ToothSprings, forces_n: list[float], pitches: int
) -> tuple[Floats, list["LoadedRun"]]:
    """Roll under each force above zero. Returns the rigid lead on the line of action (pitches × samples) too."""
    roll_mm = np.clip(grid.position_mm, springs.roll_mm[0], springs.roll_mm[-1])
    squared_pressure_per_n = springs.squared_pressure_per_load(roll_mm) * grid.is_on_path / grid.width_mm
    runs = [
        LoadedRun(grid, force_n, np.interp(roll_mm, springs.roll_mm, springs.stiffness_n_per_mm_um(force_n)), pitches)
        for force_n in forces_n
        if force_n
    ]
    rigid_um = np.empty((pitches, grid.samples))
    for pitch, lead_um in enumerate(grid.leads_um(pitches)):
        rigid_um[pitch] = lead_um.max(axis=1)
        check_contact(rigid_um[pitch])
        gap_um = np.subtract(rigid_um[pitch, :, None], lead_um, out=lead_um)
        for run in runs:
            run.solve_pitch(pitch, gap_um, squared_pressure_per_n)
    return rigid_um, runs


class LoadedRun:
    """The mesh under one force: its approach, stiffness, load sharing and Hertz pressure, gathered by pitch."""

    def __init__(self, grid: SpringGrid, force_n: float, stiffness_n_per_mm_um: Floats, pitches: int) -> None:
        self.grid, self.force_n = grid, force_n
        self._spring_n_per_um = stiffness_n_per_mm_um * grid.width_mm
        # These two are pitches × samples.
        self.approach_um = np.zeros((pitches, grid.samples))
        self.stiffness_n_per_um = np.empty((pitches, grid.samples))
        # The share of the force that each pair in mesh carries, as pitches × the positions of a pair.
        self.pair_share = np.empty((pitches, grid.pair_positions))
        self.corner_share = 0.0
        # The highest squared pressure in any pitch, as samples × springs.
        self.squared_pressure = np.zeros_like(self._spring_n_per_um)
        # The highest squared pressure of all, with its pitch and its flat index among the samples × springs.
        self.peak = (0.0, 0, 0)

    def solve_pitch(self, pitch: int, gap_um: Floats, squared_pressure_per_n: Floats) -> None:
        """Balance the force at each sample of one pitch, and record the load sharing and the pressure."""
        grid = self.grid
        self.approach_um[pitch], compression_um, self.stiffness_n_per_um[pitch] = balance_force(
            gap_um, self._spring_n_per_um, self.force_n, self.approach_um[pitch - 1]
        )
        load_n = np.multiply(compression_um, self._spring_n_per_um, out=compression_um).ravel()
        if load_n[grid.at_table_end].any():
            raise InputError(
                "the load is too high: it closes gaps further from the path of contact than the model reaches"
            )
        self.pair_share[pitch] = np.bincount(grid.pair_position.ravel(), load_n) / self.force_n
        self.corner_share += float(load_n[grid.off_path].sum()) / self.force_n / self.approach_um.size
        squared = np.multiply(load_n, squared_pressure_per_n.ravel(), out=load_n)
        np.maximum(self.squared_pressure, squared.reshape(gap_um.shape), out=self.squared_pressure)
        place = int(squared.argmax())
        if squared[place] > self.peak[0]:
            self.peak = (float(squared[place]), pitch, place)
