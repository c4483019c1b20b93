"""Specks: a narrow bump of excess material on one trace, which the other teeth do not have."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from flanklab.inspection.prepared_traces import Planes, PreparedTrace
from flanklab.model.measurement import CurveMeasurement, Trace
from flanklab.model.results import Notice, PossibleDirt, Speck
from flanklab.schema import Floats
from flanklab.vocabulary import Verdict

# A speck of 1.5 µm shows a little lower, through the filter and on a wavy trace.
_LEAST_HEIGHT_UM = 1.2
# How far to either side the trace must be down again, as shares of the evaluation range.
_REACHES = (0.025, 0.05, 0.075)
# What takes longer than this to come down is a hump, as where a profile crosses a feed mark.
_WIDEST_REACH = 0.085
_MOST_ON_ONE_TRACE = 6
_NEIGHBOURS = 4
# This counts standard deviations of the flank's texture. In thousands of places, 4 would be met by chance.
_PROMINENCE = 5


@dataclass(frozen=True, eq=False)
class Bump:
    trace: Trace
    at_mm: float
    reach_mm: float
    height_um: float

    @property
    def speck(self) -> Speck:
        trace = self.trace
        return Speck(trace=trace.kind, flank=trace.flank, tooth=trace.tooth, at_mm=self.at_mm, height_um=self.height_um)


def find_bumps(planes: Iterable[Planes]) -> list[Bump]:
    """Find the narrow bumps that stand out from a flank's texture, and that most neighbouring traces lack."""
    alike: dict[tuple[str, str], list[PreparedTrace]] = defaultdict(list)
    for trace in (trace for group in planes for trace in group if trace.line):
        alike[trace.source.kind, trace.source.flank].append(trace)
    bumps = []
    for traces in alike.values():
        for index, trace in enumerate(traces):
            around = {(index + step) % len(traces) for step in range(-_NEIGHBOURS // 2, _NEIGHBOURS // 2 + 1)} - {index}
            bumps += [bump for bump in _bumps_on(trace) if _is_foreign(bump, trace, [traces[each] for each in around])]
    return bumps


def without_bumps(measurement: CurveMeasurement, bumps: list[Bump]) -> CurveMeasurement:
    """Return the measurement with a straight line in place of each bump."""
    cleaned = {bump.trace: bump.trace.deviation_um.copy() for bump in bumps}
    for bump in bumps:
        along_mm, deviation_um = bump.trace.along_mm, cleaned[bump.trace]
        known = ~np.isnan(deviation_um)
        under = np.abs(along_mm - bump.at_mm) < bump.reach_mm
        if (beside := known & ~under).any():
            deviation_um[known & under] = np.interp(along_mm[known & under], along_mm[beside], deviation_um[beside])
    traces = (
        replace(trace, deviation_um=cleaned[trace]) if trace in cleaned else trace for trace in measurement.traces
    )
    return replace(measurement, traces=tuple(traces))


def dirt_notice(dirt: PossibleDirt, verdict: Verdict) -> Notice:
    places = "; ".join(
        f"{each.height_um:.1f} µm on the {each.flank} {each.trace} of tooth {each.tooth}, at {each.at_mm:.2f} mm"
        for each in dirt.specks[:5]
    )
    more = f"; and {len(dirt.specks) - 5} more" if len(dirt.specks) > 5 else ""
    effect = "be the same" if dirt.verdict_without == verdict else f"change from {verdict} to {dirt.verdict_without}"
    message = (
        f"A narrow bump that the other traces do not have: {places}{more}. It is counted; without it the verdict would "
        f"{effect}. Clean the gear and measure again."
    )
    return Notice(code="possible_dirt", message=message)


def _over_sides_um(trace: PreparedTrace, at_mm: Floats, reach_mm: Floats | float) -> tuple[Floats, Floats]:
    """Return the trace's height over each of its two sides. Well beyond the range, a fall is the flank's edge."""
    margin_mm = _REACHES[0] * trace.extent.length_mm
    near = trace.between(trace.extent.start_mm - margin_mm, trace.extent.end_mm + margin_mm)
    here_um, before_um, after_um = (
        np.interp(at_mm + offset_mm, trace.along_mm[near], trace.form_um[near], left=np.nan, right=np.nan)
        for offset_mm in (0, -reach_mm, reach_mm)
    )
    before_um, after_um = here_um - before_um, here_um - after_um
    before_um[np.isnan(before_um)] = after_um[np.isnan(after_um)] = 0
    return before_um, after_um


def _bumps_on(trace: PreparedTrace) -> list[Bump]:
    lowest_um, highest_um = trace.form_extremes_um
    if highest_um - lowest_um < _LEAST_HEIGHT_UM:
        return []
    along_mm = trace.along_mm[trace.inside]
    reaches_mm = np.multiply(_REACHES, trace.extent.length_mm)
    rises_um = _rise_um(trace, along_mm, reaches_mm[:, None])
    if rises_um.max() < _LEAST_HEIGHT_UM:
        return []
    bumps: list[Bump] = []
    unclaimed = np.ones(len(along_mm), dtype=bool)
    for reach_mm, rise_um in zip(reaches_mm.tolist(), rises_um, strict=True):
        rise_um[~unclaimed] = 0
        for _ in range(_MOST_ON_ONE_TRACE):
            if rise_um.max() < _LEAST_HEIGHT_UM:
                break
            at_mm = along_mm[rise_um.argmax()]
            if bump := _bump_at(trace, at_mm, reach_mm):
                bumps.append(bump)
                unclaimed &= np.abs(along_mm - at_mm) > bump.reach_mm
            rise_um[~unclaimed | (np.abs(along_mm - at_mm) <= reach_mm)] = 0
    return bumps


def _rise_um(trace: PreparedTrace, at_mm: Floats, reach_mm: Floats) -> Floats:
    """Return a bump's height over its sides. Both must fall, which they do not at the corner of a relief."""
    before_um, after_um = _over_sides_um(trace, at_mm, reach_mm)
    return np.minimum((before_um + after_um) / 2, 1.5 * np.minimum(before_um, after_um))


def _bump_at(trace: PreparedTrace, at_mm: float, reach_mm: float) -> Bump | None:
    """Widen the reach to the bump's foot. A hump that keeps on falling, or runs off the trace, is the flank's shape."""
    while reach_mm <= _WIDEST_REACH * trace.extent.length_mm:
        near_um, far_um = (np.ravel(_over_sides_um(trace, np.array([at_mm]), each * reach_mm)) for each in (1, 1.5))
        if not far_um.all():
            return None
        if far_um.mean() <= 1.25 * near_um.mean():
            return Bump(trace.source, float(at_mm), 1.5 * reach_mm, float(max(near_um.mean(), far_um.mean())))
        reach_mm *= 1.5
    return None


def _is_foreign(bump: Bump, own: PreparedTrace, neighbours: list[PreparedTrace]) -> bool:
    """Say whether the bump stands out from the flank's texture, and most neighbours have nothing like it there."""
    reach_mm = bump.reach_mm / 1.5

    def crests_um(trace: PreparedTrace, at_mm: Floats) -> Floats:
        """Return the height over the chord between the two sides, so that a slope counts for nothing."""
        before_um, after_um = _over_sides_um(trace, at_mm, reach_mm)
        return np.where(before_um * after_um != 0, before_um + after_um, 0) / 2

    def elsewhere_um(trace: PreparedTrace) -> Floats:
        along_mm = trace.along_mm[trace.inside]
        return np.append(crests_um(trace, along_mm[np.abs(along_mm - bump.at_mm) > 2 * reach_mm]), 0)

    near_mm = bump.at_mm + reach_mm * np.linspace(-1, 1, 41)
    sharing = sum(crests_um(trace, near_mm).max() > bump.height_um / 2 for trace in neighbours)
    texture_um = np.median([elsewhere_um(trace).std() for trace in (own, *neighbours)])
    # Chatter on this tooth alone fills its trace, which further specks do not: a median tells them apart.
    chatter_um = np.median(np.abs(elsewhere_um(own)))
    stands_out = bump.height_um > max(_PROMINENCE * texture_um, 3 * chatter_um)
    return bool(stands_out and 2 * sharing < max(len(neighbours), 1))
