"""Which files of one stem go together. A gear stored twice is a nuisance; two gears as one are a false verdict."""

import hashlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from flanklab.readers.companions import group_size, is_spare, names_description
from flanklab.readers.results.qdas_syntax import is_description, is_dfq
from flanklab.readers.text.decoding import decoded
from service.station.folder import Stamp
from service.station.memory import Record


@dataclass(frozen=True)
class Candidate:
    """The file has stopped changing, and `before` was last taken under its name. If too large, it has no content."""

    name: str
    stamp: Stamp
    content: bytes | None
    before: Record | None

    @cached_property
    def sha256(self) -> str:
        return f"unread {self.stamp[:2]}" if self.content is None else hashlib.sha256(self.content).hexdigest()

    @property
    def is_new(self) -> bool:
        return self.before is None or self.before.sha256 != self.sha256

    @property
    def was_written(self) -> bool:
        """Tell whether the file was written since it was last taken, even with the same content."""
        return self.before is None or self.is_new or not self.before.stamp.same_writing(self.stamp)

    @property
    def has_grown(self) -> bool:
        """Tell whether what was taken before was only this file's beginning."""
        if self.before is None or self.content is None or not 0 <= self.before.stamp.size_bytes < len(self.content):
            return False
        return hashlib.sha256(self.content[: self.before.stamp.size_bytes]).hexdigest() == self.before.sha256

    @cached_property
    def is_description(self) -> bool:
        """Tell whether this is a `.dfd`, and not a whole Q-DAS file of that name."""
        if not names_description(self.name):
            return False
        text = decoded(self.content or b"")
        return is_description(text) or not is_dfq(text)

    @property
    def taken_ids(self) -> Sequence[str]:
        return self.before.taken_ids if self.before else ()

    @property
    def name_reused(self) -> bool:
        if self.before is None:
            return False
        return self.before.name_reused or (bool(self.before.sha256) and self.is_new and not self.has_grown)


@dataclass(frozen=True)
class Parcel:
    """These files go in one upload."""

    files: list[Candidate]
    notes: list[str]

    def notes_after(self, ids: Collection[str]) -> list[str]:
        """Add a note where these files were sent before as a gear that the server has not known again."""
        earlier = {
            public_id: file.name
            for file in self.files
            if file.before and (file.has_grown or not file.was_written) and not file.is_description
            for public_id in file.taken_ids or [file.before.measurement_id or ""]
            if public_id and public_id not in ids
        }
        twice = [
            f"This gear is stored twice: {name} was sent as {public_id} before all was written. "
            "Raise --settle or --companion-wait."
            for public_id, name in list(earlier.items())[-1:]
        ]
        return [*self.notes, *twice]


def parcels_of(files: Sequence[Candidate], *, patience_ended: bool, patience_seconds: float) -> list[Parcel] | None:
    """Decide what to send of one stem's files, of which at least one is new. None means to wait for a companion."""
    needed = [file for file in files if not is_spare(file.name)]
    if not any(file.is_new for file in needed):
        return [] if patience_ended else None
    if any(file.is_description for file in needed):
        return _with_description(needed, patience_ended=patience_ended)
    parcels = _of_gears(needed, patience_ended=patience_ended, patience_seconds=patience_seconds)
    if parcels and len(parcels) == 1:
        # Nothing waits for a spare file. It goes along where it was written with the others.
        time_ns = max(file.stamp.modified_ns for file in parcels[0].files)
        spares = [file for file in files if is_spare(file.name) and file.content and file.was_written]
        timely = [file for file in spares if abs(file.stamp.modified_ns - time_ns) <= patience_seconds * 1e9]
        return [replace(parcels[0], files=[*parcels[0].files, *timely])]
    return parcels


def _with_description(files: Sequence[Candidate], *, patience_ended: bool) -> list[Parcel] | None:
    """Values go with the description beside them, however old. A new description never goes with older values."""
    values = [file for file in files if not file.is_description and file.stamp.size_bytes]
    is_late = all(file.has_grown or not file.name_reused for file in files)
    if not any(file.is_new or (is_late and file.before and not file.before.measurement_id) for file in values):
        return [] if patience_ended else None
    # Where the values have been replaced, a new description may be about to follow.
    are_replaced = any(file.before and file.is_new and not file.has_grown for file in values)
    if are_replaced and not patience_ended and not all(file.was_written for file in files):
        return None
    return [Parcel(list(files), [])]


def _of_gears(files: Sequence[Candidate], *, patience_ended: bool, patience_seconds: float) -> list[Parcel] | None:
    written = [file for file in files if file.was_written]
    is_whole = len(written) >= group_size(files[0].name)
    times_ns = [file.stamp.modified_ns for file in written]
    if is_whole and max(times_ns) - min(times_ns) <= patience_seconds * 1e9:
        return [Parcel(written, [])]
    if not patience_ended:
        return None
    if _is_one_gear(files):
        return [Parcel(list(files), [])]
    apart = "Sent without {}, which may be another gear's. If it is this gear's, the gear is stored twice."
    return [
        Parcel([file], [apart.format(other.name) for other in files if other is not file])
        for file in sorted(written, key=lambda file: file.stamp.modified_ns)
        if file.is_new
    ]


def _is_one_gear(files: Sequence[Candidate]) -> bool:
    """Tell whether files that were not written together still belong to one gear."""
    if all(file.before and not file.before.went_alone and (file.has_grown or not file.is_new) for file in files):
        return True
    if any(file.name_reused for file in files):
        return False
    return all(file.is_new or (file.before and file.before.went_alone) for file in files)
