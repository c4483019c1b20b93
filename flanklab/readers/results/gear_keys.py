"""What tells a gear from the others, in whichever version of a growing result file it stands.

The service stores these keys. A change to how they are made has each growing file's gears stored once more.
"""

import json
from collections import Counter
from collections.abc import Sequence
from datetime import time
from hashlib import sha256
from typing import NamedTuple

from flanklab.model.measurement import MachineResults, Measurement


class GearKey(NamedTuple):
    results: str
    # Empty where more may follow: a header that is yet to come, or the end of the last line.
    ending: str


def digest(*texts: object) -> str:
    return sha256(json.dumps(texts, default=str).encode()).hexdigest()[:32]


def gear_keys(measurements: Sequence[Measurement]) -> list[GearKey | None]:
    """Return a key for each of a file's measurements that can be known again.

    Two gears may well have equal values. A time of day or the machine's count of runs tells them apart. A gear with
    neither is known by all those of its part before it, too.
    """
    keys: list[GearKey | None] = []
    history: dict[str | None, str] = {}
    seen: Counter[str] = Counter()
    for each in measurements:
        if not isinstance(each, MachineResults) or not (content := each.results_digest or _digest_of_values(each)):
            keys.append(None)
            continue
        number = each.stated_part_number
        history[number] = digest(history.get(number), content)
        seen[content] += 1
        is_distinct = each.run or (each.measured_at and each.measured_at.time() != time.min)
        keys.append(GearKey(digest(content, seen[content]) if is_distinct else history[number], each.ending))
    return keys


def _digest_of_values(results: MachineResults) -> str | None:
    """Stand in for a reader that keeps no digest. It may have passed over what tells gears without labels apart."""
    if not (results.serial or results.measured_at):
        return None
    limits = [
        each.file_limit and (each.file_limit.lower_um, each.file_limit.upper_um) for each in results.machine_values
    ]
    return digest(
        (results.stated_part_number, results.serial, results.station, results.stage, results.measured_at),
        [(each.name, each.flank, each.tooth, each.position_mm, each.value_um) for each in results.machine_values],
        limits,
        [(each.label, each.value, each.unit, each.lower, each.upper) for each in results.other_results],
        [(each.name, each.value_mm, each.lower_mm, each.upper_mm) for each in results.sizes],
        [(each.names, each.flank) for each in results.shortfalls],
    )
