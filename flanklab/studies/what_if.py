"""A gear with the deviations that a case asks for."""

import numpy as np

from flanklab.errors import InputError
from flanklab.inspection.designed_curve import slope_sign
from flanklab.meshing.flank_model import numbering_sign
from flanklab.meshing.flank_surface import Surface
from flanklab.meshing.gear_flanks import GearFlanks, with_design
from flanklab.model.part import Part
from flanklab.model.ranges import evaluation_range
from flanklab.model.tolerance import Tolerance
from flanklab.readers.validation import validated
from flanklab.schema import Floats
from flanklab.studies.case import Case, Deviation, Harmonic
from flanklab.studies.causes import split_by_cause
from flanklab.vocabulary import FLANKS, TRACE_NAMES, Flank, TraceKind

_LEAST_SAMPLES_PER_WAVE = 8


def surfaces_for(case: Case, part: Part, base: GearFlanks | None) -> dict[Flank, Surface]:
    """Apply the case's deviations. Each kind has its own random numbers, so adding one changes no other."""
    surfaces = {}
    runout_um = _runout_um(case.runout, part.teeth, np.random.default_rng([case.seed, 0])) if case.runout else None
    for flank in base.models if base else FLANKS:
        surface = _start(case, part, base, flank)
        random = [np.random.default_rng([case.seed, kind, FLANKS.index(flank)]) for kind in (1, 2, 3)]
        if case.pitch and case.pitch.flank in (flank, None):
            surface = surface.plus(surface.pitch_sign * _cumulative_um(case.pitch, part.teeth, random[0]))
        for kind, slope, draws in zip(TRACE_NAMES, (case.profile_slope, case.helix_slope), random[1:], strict=True):
            if slope and slope.flank in (flank, None):
                surface = _with_slopes(surface, part, kind, _slopes_um(slope, part.teeth, draws, f"{kind}_slope"))
        if runout_um is not None:
            surface = surface.with_runout(runout_um)
        if case.add:
            added = {"modifications": case.add, "tolerance": Tolerance(standard=part.tolerance.standard)}
            surface = with_design(surface, validated(Part, dict(part) | added))
        for wave in case.waviness:
            surface = _with_wave(surface, part, wave)
        surfaces[flank] = surface
    return surfaces


def _with_slopes(surface: Surface, part: Part, kind: TraceKind, slopes_um: Floats) -> Surface:
    length_mm = evaluation_range(part, kind, surface.flank, part.recipe).reference_length_mm
    gradients = slope_sign(kind, surface.flank) * slopes_um / length_mm
    if kind == "profile":
        return surface.plus(profile_um=np.outer(surface.roll_mm, gradients))
    return surface.plus(helix_um=np.outer(surface.face_mm, gradients))


def _start(case: Case, part: Part, base: GearFlanks | None, flank: Flank) -> Surface:
    if base is None:
        return with_design(Surface.perfect(part.gear, flank), part)
    surface = base.surface(flank)
    parts = split_by_cause(surface, base.designed(flank))
    for cause in set(case.without):
        surface -= parts[cause]
    return surface


def _given_um(deviation: Deviation, teeth: int, field: str) -> Floats:
    if deviation.values_um is not None and len(deviation.values_um) != teeth:
        raise InputError(f"{len(deviation.values_um)} values for {teeth} teeth", field=f"{field}.values_um")
    values_um = np.array(deviation.values_um or np.zeros(teeth), dtype=float)
    for wave in deviation.harmonics:
        if wave.order > teeth / 2:
            cause = f"{teeth} teeth carry orders up to {teeth // 2}; give a higher one as waviness"
            raise InputError(cause, field=f"{field}.harmonics")
        phase_rad = wave.order * 2 * np.pi * np.arange(teeth) / teeth + np.radians(wave.phase_deg)
        values_um += wave.amplitude_um * np.sin(phase_rad)
    return values_um


def _cumulative_um(deviation: Deviation, teeth: int, random: np.random.Generator) -> Floats:
    """Return cumulative pitch deviations. A maximum is the largest single one: of tooth 1, or of random ones."""
    cumulative_um = _given_um(deviation, teeth, "pitch")
    cumulative_um[0] += deviation.maximum_um or 0
    single = random.uniform(-1, 1, teeth)
    single -= single.mean()
    return cumulative_um + np.cumsum(single) * (deviation.random_maximum_um or 0) / float(np.abs(single).max())


def _slopes_um(deviation: Deviation, teeth: int, random: np.random.Generator, field: str) -> Floats:
    """Return each tooth's slope. A maximum applies to every tooth, and a random one scatters evenly within ± it."""
    scatter_um = (deviation.random_maximum_um or 0) * random.uniform(-1, 1, teeth)
    return _given_um(deviation, teeth, field) + (deviation.maximum_um or 0) + scatter_um


def _runout_um(deviation: Deviation, teeth: int, random: np.random.Generator) -> Floats:
    """Return each gap's runout. A maximum is Fr: twice an eccentricity, or the range of random values."""
    eccentric_um = (deviation.maximum_um or 0) / 2 * np.cos(2 * np.pi * np.arange(teeth) / teeth)
    scatter = random.uniform(-1, 1, teeth)
    scatter_um = scatter * (deviation.random_maximum_um or 0) / float(np.ptp(scatter))
    return _given_um(deviation, teeth, "runout") + eccentric_um + scatter_um


def _with_wave(surface: Surface, part: Part, wave: Harmonic) -> Surface:
    """Add a wave over the gear's turn, as a machine's drive leaves it. A point's phase is that of its contact."""
    gear = surface.gear
    finest_mm = max(surface.roll_mm[1], gear.base_pitch_mm / part.single_flank.samples_per_pitch)
    if wave.order > (highest := int(2 * np.pi * gear.base_radius_mm / (_LEAST_SAMPLES_PER_WAVE * finest_mm))):
        raise InputError(f"this gear's samples resolve orders up to {highest}", field="waviness")
    direction = numbering_sign(surface.flank, surface.clockwise_sign)
    tooth_rad = direction * 2 * np.pi * np.arange(gear.teeth) / gear.teeth
    turn_rad = tooth_rad + ((surface.roll_mm - surface.probe_roll_mm) / gear.base_radius_mm)[:, None]
    amplitude_um = wave.amplitude_um * np.cos(gear.transverse_pressure_angle_rad)
    phase_rad = np.radians(wave.phase_deg)
    return surface.plus(
        amplitude_um * np.sin(wave.order * tooth_rad + phase_rad),
        amplitude_um * np.sin(wave.order * turn_rad + phase_rad),
    )
