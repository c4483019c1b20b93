"""How much of a mesh's cycle can be rolled while a caller waits."""

from flanklab.errors import InputError
from flanklab.meshing.loaded.spring_grid import SpringGrid

# Springs × pitches × (torques + 1, for their leads): some 7 s of work. Further turns are worth less waiting.
_MOST_SPRINGS = 5e8
_SHARE_FOR_FURTHER_TURNS = 0.4
# At most so many numbers of 8 bytes are held at once.
_MOST_NUMBERS = 4e7
# The grid's own arrays, and those of one pitch's solution.
_ARRAYS_PER_GRID = 14
# The simulator samples the profile of each of the mate's teeth finely.
_NUMBERS_PER_MATE_TOOTH = 35_000
# The result's curves have at most so many samples, unless one turn has more.
_MOST_SAMPLES = 100_000
_MOST_SAMPLES_OF_A_TURN = 300_000


def pitches_to_roll(grid: SpringGrid, cycle_pitches: int, torques: int) -> int:
    """Return the whole cycle's pitches, or else those of as many whole turns as time and memory allow."""
    turn = min(grid.pair.gear.teeth, cycle_pitches)
    per_pitch = grid.samples * (grid.pairs_in_reach + 2) * torques
    room = _MOST_NUMBERS - grid.held_leads(cycle_pitches) - grid.size * (_ARRAYS_PER_GRID + 2 * torques)
    room -= _NUMBERS_PER_MATE_TOOTH * (grid.mate.gear.teeth if grid.mate else 0)
    # Each torque's set-up costs about as much as a pitch.
    in_time = _MOST_SPRINGS / (grid.size * (torques + 1) + _flank_work(grid) / grid.pitches_at_once) - 2
    pitches = int(min(in_time, room / per_pitch, max(_MOST_SAMPLES / grid.samples, turn)))
    if pitches < turn or turn * grid.samples > _MOST_SAMPLES_OF_A_TURN:
        advice = "Take fewer points in the sweep, or lower" if torques > 1 else "Lower"
        raise InputError(
            f"this case is too large to answer at once. {advice} the part's single_flank.samples_per_pitch"
        )
    pitches = max(min(pitches, int(_SHARE_FOR_FURTHER_TURNS * in_time)), turn)
    return cycle_pitches if pitches >= cycle_pitches else pitches // turn * turn


def _flank_work(grid: SpringGrid) -> float:
    """Estimate in springs the work of the flank models, which answer for all teeth however few are laid out."""
    models = [each for each in (grid.model, grid.mate) if each]
    is_twisted = any(each.twist_um_per_mm2 is not None for each in models)
    twist = grid.size * sum(each.gear.teeth for each in models) / 4 if is_twisted else 0
    return twist + _NUMBERS_PER_MATE_TOOTH * (grid.mate.gear.teeth if grid.mate else 0) / 2
