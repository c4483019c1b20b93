"""From a run to the figures and maps of the result."""

import math
from dataclasses import dataclass

import numpy as np

from flanklab.meshing.loaded.rolling import LoadedRun
from flanklab.meshing.loaded.spring_grid import SpringGrid
from flanklab.meshing.roll_figures import largest_range_within_a_pitch
from flanklab.schema import Floats
from flanklab.tools.contact.result import FlankPoint, FlankPressure, LoadedCurves, LoadedFigures, LoadSharing

_MOST_ROWS, _COLUMNS = 48, 32


def mean_pitch_um(curve_um: Floats, *, closes: bool) -> Floats:
    """Average a curve (pitches × samples) over its pitches, which leaves what it repeats at every pitch."""
    mean_um: Floats = curve_um.mean(axis=0)
    if closes:
        return mean_um
    # An open curve's drift would pass for a sawtooth at every pitch. Its last pitch only shows where it ends.
    drift_um = (curve_um[-1, 0] - curve_um[0, 0]) / (len(curve_um) - 1)
    return np.asarray(curve_um[:-1].mean(axis=0) - drift_um * np.arange(len(mean_um)) / len(mean_um))


@dataclass(frozen=True, eq=False)
class MeshAtTorque:
    """The mesh at one torque, from which the result is taken. Without load, `run` is None."""

    grid: SpringGrid
    torque_nm: float
    rigid_lead_um: Floats
    run: LoadedRun | None
    closes: bool

    def figures(self) -> LoadedFigures:
        """Compute the ranges of the transmission error, and the mean deflection, stiffness and peak pressure."""
        run, error_um = self.run, self._error_um
        repeated_um = mean_pitch_um(error_um, closes=self.closes)
        # An open curve is followed by its mirror image, so that no window reaches from its end round to its start.
        closed_um = error_um if self.closes else np.vstack([error_um, error_um[::-1, ::-1]])
        return LoadedFigures(
            torque_nm=self.torque_nm,
            mesh_ripple_um=float(np.ptp(repeated_um)),
            mesh_order_um=float(2 * abs(np.fft.rfft(repeated_um)[1]) / len(repeated_um)),
            total_um=float(np.ptp(error_um)),
            tooth_to_tooth_um=largest_range_within_a_pitch(closed_um.ravel(), len(closed_um)),
            mean_deflection_um=float(self._on_reference_circle(run.approach_um).mean()) if run else 0.0,
            mean_stiffness_n_per_mm_um=float(run.stiffness_n_per_um.mean()) / self._width_mm if run else None,
            peak_pressure_mpa=math.sqrt(run.peak[0]) if run else 0.0,
            corner_load_share=run.corner_share if run else 0.0,
        )

    def curves(self) -> LoadedCurves:
        return LoadedCurves(
            angle_step_deg=360 / self.grid.pair.gear.teeth / self.grid.samples,
            transmission_error_um=self._error_um.ravel().tolist(),
            kinematic_um=self._on_reference_circle(self.rigid_lead_um).ravel().tolist(),
            stiffness_n_per_mm_um=(self.run.stiffness_n_per_um / self._width_mm).ravel().tolist() if self.run else None,
        )

    def load_sharing(self) -> LoadSharing | None:
        if self.run is None:
            return None
        carrying = np.flatnonzero(self.run.pair_share.any(axis=0))
        # One unloaded position is kept on either side.
        positions = np.arange(carrying[0] - 1, carrying[-1] + 2)
        share = np.pad(self.run.pair_share, ((0, 0), (1, 1)))[:, positions + 1]
        return LoadSharing(
            roll_mm=self.grid.roll_mm(positions + int(self.grid.mid_face_step.min())).tolist(),
            mean=share.mean(axis=0).tolist(),
            min=share.min(axis=0).tolist(),
            max=share.max(axis=0).tolist(),
        )

    def pressure(self, *, teeth_differ: bool) -> FlankPressure:
        """Map the highest Hertz pressure in each cell of the flank, and find where it peaks."""
        grid, run, pair = self.grid, self.run, self.grid.pair
        # The rows are no finer than the samples, or some cells would stay empty.
        rows = max(min(_MOST_ROWS, int(pair.transverse_contact_ratio * grid.samples) - 1), 1)
        roll_mm = np.linspace(pair.start_roll_mm, pair.gear.tip_roll_mm, rows + 1)
        face_mm = np.linspace(grid.face_mm[0], grid.face_mm[-1], _COLUMNS + 1)
        squared, peak_at = np.zeros((rows, _COLUMNS)), None
        if run:
            row = np.searchsorted(roll_mm[1:-1], grid.position_mm)
            column = np.searchsorted(face_mm[1:-1], grid.face_mm)[grid.slice]
            np.maximum.at(squared.reshape(-1), (row * _COLUMNS + column).ravel(), run.squared_pressure.ravel())
            highest, pitch, place = run.peak
            if highest:
                # Where a whole line carries the same, its middle stands for it.
                sample, spring = divmod(place, len(grid.slice))
                is_level = run.squared_pressure[sample] > (1 - 1e-9) * highest
                level = np.flatnonzero(is_level & (grid.row[sample] == grid.row[sample, spring]))
                peak_at = FlankPoint(
                    tooth=grid.tooth(pitch - int(grid.pitches_past.flat[place])) if teeth_differ else None,
                    roll_mm=float(grid.position_mm.flat[place]),
                    face_mm=float(grid.face_mm[grid.slice[level[len(level) // 2]]]),
                )
        return FlankPressure(
            roll_mm=((roll_mm[1:] + roll_mm[:-1]) / 2).tolist(),
            face_mm=((face_mm[1:] + face_mm[:-1]) / 2).tolist(),
            pressure_mpa=np.sqrt(squared).tolist(),
            peak_at=peak_at,
        )

    @property
    def _error_um(self) -> Floats:
        return self._on_reference_circle(self.rigid_lead_um - (self.run.approach_um if self.run else 0))

    @property
    def _width_mm(self) -> float:
        return float(np.ptp(self.grid.face_mm))

    def _on_reference_circle(self, along_line_um: Floats) -> Floats:
        return along_line_um / math.cos(self.grid.pair.gear.transverse_pressure_angle_rad)
