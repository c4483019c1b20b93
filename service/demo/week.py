"""What the plant made and measured. The gears are the same at every start; only their times follow the clock."""

import json
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta, tzinfo

import numpy as np

from flanklab.model.part import Part
from flanklab.readers import SourceFile
from flanklab.studies.case import Harmonic
from service.demo.calendar import measuring_times, within_today
from service.demo.parts import GROUND_PINION, HELICAL_WHEEL, HONED_GEAR
from service.demo.probing import probed
from service.demo.processes import (
    GEARS_BETWEEN_DRESSINGS,
    GRINDING,
    HARDENING,
    HOBBING,
    HONING,
    Process,
    case_of,
    honing_wear_um,
)

QUIET_STATION = "heat-treatment"
GHOST = Harmonic(order=61, amplitude_um=0.6)

# The week ends late in the wheel's fourth life, so that the slope is drifting now.
_HONED_GEARS = 4 * GEARS_BETWEEN_DRESSINGS - 3
_FOLLOWED_EVERY = 3
# How many gears are honed between a gear's earlier stage and its own turn.
_HOBBED_AHEAD, _HARDENED_AHEAD = 21, 9
_QUIET_FOR = timedelta(hours=26)
_PINIONS, _PINIONS_WITH_GHOST = 26, 3
_WHEELS = 16
_DIRTY_GEAR, _BADLY_CLAMPED_GEARS, _BADLY_CLAMPED_PINIONS, _TILTED_WHEELS = 61, (7, 42), (4, 17), (5, 13)


@dataclass(frozen=True)
class Inspection:
    """One gear's visit to a station."""

    part: Part
    serial: str
    process: Process
    station: str
    measured_at: datetime
    dirty: bool = False

    def file(self) -> SourceFile:
        name = f"synthetic-{self.serial}-{self.process.stage}.json"
        random = _random_for(name)
        case = case_of(self.part, self.process, random)
        document = probed(case, self.part, random, every_tooth=self.process.ghost is not None, dirty=self.dirty)
        labels = {"serial": self.serial, "station": self.station, "stage": self.process.stage}
        return SourceFile(name, json.dumps(document | labels | {"measured_at": self.measured_at.isoformat()}).encode())


def week_until(now: datetime, zone: tzinfo | None) -> list[Inspection]:
    """List the week's inspections, oldest first. Shifts and days are those of `zone`, or else the machine's."""

    def times(line: str, count: int, minutes_ago: int) -> list[datetime]:
        last_ago = within_today(timedelta(minutes=minutes_ago), now, zone)
        return measuring_times(count, last_ago, now, zone, _random_for(line))

    inspections = [
        *_hobbed(times("hobbing", _HONED_GEARS // _FOLLOWED_EVERY + 1, 11)),
        *_hardened(times("hardening", _HONED_GEARS // _FOLLOWED_EVERY + 1, 0), until=now - _QUIET_FOR),
        *_honed(times("honing", _HONED_GEARS, 3)),
        *_pinions(times("pinions", _PINIONS, 7)),
        *_wheels(times("wheels", _WHEELS, 24)),
    ]
    return sorted(inspections, key=lambda inspection: inspection.measured_at)


def _hobbed(times: list[datetime]) -> Iterator[Inspection]:
    for turn, time in enumerate(times):
        yield Inspection(HONED_GEAR, _gear_serial(_HOBBED_AHEAD + turn * _FOLLOWED_EVERY), HOBBING, "hobbing", time)


def _hardened(times: list[datetime], until: datetime) -> Iterator[Inspection]:
    for turn, time in enumerate(times):
        if time <= until:
            serial = _gear_serial(_HARDENED_AHEAD + turn * _FOLLOWED_EVERY)
            yield Inspection(HONED_GEAR, serial, HARDENING, QUIET_STATION, time)


def _honed(times: list[datetime]) -> Iterator[Inspection]:
    for index, time in enumerate(times):
        process = replace(HONING, profile_slope_um=HONING.profile_slope_um + honing_wear_um(index))
        if index in _BADLY_CLAMPED_GEARS:
            process = replace(process, runout_um=22)
        yield Inspection(HONED_GEAR, _gear_serial(index), process, "honing", time, dirty=index == _DIRTY_GEAR)


def _pinions(times: list[datetime]) -> Iterator[Inspection]:
    for index, time in enumerate(times):
        process = replace(GRINDING, ghost=GHOST if index >= len(times) - _PINIONS_WITH_GHOST else None)
        if index in _BADLY_CLAMPED_PINIONS:
            process = replace(process, runout_um=22)
        yield Inspection(GROUND_PINION, f"P{2301 + index}", process, "grinding-1", time)


def _wheels(times: list[datetime]) -> Iterator[Inspection]:
    for index, time in enumerate(times):
        process = replace(GRINDING, helix_slope_um=8) if index in _TILTED_WHEELS else GRINDING
        yield Inspection(HELICAL_WHEEL, f"H{5801 + index}", process, "grinding-2", time)


def _gear_serial(index: int) -> str:
    return f"G{4101 + index}"


def _random_for(name: str) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(name.encode()))
