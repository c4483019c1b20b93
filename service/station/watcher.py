"""One look at the folder after another. It polls, as change notices do not cross network shares reliably."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from flanklab.readers.companions import group_name, group_size, is_spare
from service.station.courier import Courier
from service.station.faults import BackOff, OutageError
from service.station.folder import Folder, Stamp, StillChangingError
from service.station.pairing import Candidate, Parcel, parcels_of


class _Sighting(NamedTuple):
    stamp: Stamp
    since: float


@dataclass
class Watcher:
    folder: Folder
    courier: Courier
    tell: Callable[[str], None]
    settle_seconds: float
    companion_wait_seconds: float
    clock: Callable[[], float] = time.monotonic

    # The files that differ from what was last taken, each with the time since which it has looked the same.
    waiting: dict[str, _Sighting] = field(default_factory=dict, init=False)
    # Why a file or a folder is held up. The folder itself is "".
    troubles: dict[str, str] = field(default_factory=dict, init=False)
    outage: BackOff = field(default_factory=BackOff, init=False)
    listing_seconds: float = field(default=0, init=False)
    _stumbles: dict[str, BackOff] = field(default_factory=dict, init=False)

    def look(self) -> None:
        """Send what is ready. Of all that can go wrong, only a `ConfigurationError` is raised."""
        started = self.clock()
        stamps, unreadable, _ = self.folder.listing()
        now = self.clock()
        self.listing_seconds = now - started
        self._note_changes(stamps, now)
        self._note_unreadable(unreadable)
        if now < self.outage.until:
            return
        try:
            self._follow_up()
            for stem, group in self._groups(stamps):
                # A file was seen unchanged only up to some time during the listing, so count to its start.
                self._take(stem, group, started)
        except OutageError as outage:
            pause_seconds = self.outage.fail(outage, self.clock())
            self.tell(f"{outage}. Files waiting: {len(self.waiting)}. Trying again in {pause_seconds:g} s")
        else:
            self.outage = BackOff()

    def _follow_up(self) -> None:
        try:
            self.courier.follow_up()
        except OutageError as outage:
            # One result that cannot be fetched must not hold up the uploads.
            if outage.server_wide or not self.courier.server.is_up():
                raise

    def _note_changes(self, stamps: dict[str, Stamp], now: float) -> None:
        records, earlier = self.courier.memory.records, self.waiting
        self.waiting = {
            name: seen if (seen := earlier.get(name)) and seen.stamp == stamp else _Sighting(stamp, now)
            for name, stamp in stamps.items()
            if name not in records or records[name].stamp != stamp
        }

    def _note_unreadable(self, unreadable: dict[str, str]) -> None:
        if "" in self.troubles and "" not in unreadable:
            self.tell(f"{self.folder.path} can be read again")
        self.troubles = {name: why for name, why in self.troubles.items() if name in unreadable or name in self.waiting}
        for name, cause in unreadable.items():
            self._note_trouble(name, f"cannot be read: {cause}")

    def _note_trouble(self, name: str, cause: str) -> None:
        if self.troubles.get(name) != cause:
            self.troubles[name] = cause
            self.tell(f"{self.folder.path / name}: {cause}. It will be tried again")

    def _groups(self, stamps: dict[str, Stamp]) -> list[tuple[str, dict[str, Stamp]]]:
        """List each stem that has a waiting file, with all its files. The oldest comes first."""
        groups: dict[str, dict[str, Stamp]] = {group_name(name): {} for name in self.waiting}
        self._stumbles = {stem: back_off for stem, back_off in self._stumbles.items() if stem in groups}
        for name, stamp in stamps.items() if groups else ():
            if (group := groups.get(group_name(name))) is not None:
                group[name] = stamp
        return sorted(groups.items(), key=lambda item: (max(each.modified_ns for each in item[1].values()), item[0]))

    def _take(self, stem: str, group: dict[str, Stamp], now: float) -> None:
        quiet_seconds = now - max(self.waiting[name].since for name in group if name in self.waiting)
        patience_ended = quiet_seconds >= self.settle_seconds + self.companion_wait_seconds
        # Some programs create a file long before they fill it.
        is_empty = any(stamp.size_bytes == 0 for name, stamp in group.items() if not is_spare(name))
        is_half = sum(not is_spare(name) for name in group) < group_size(stem)
        if quiet_seconds < self.settle_seconds or ((is_empty or is_half) and not patience_ended):
            return
        if (stem in self._stumbles and now < self._stumbles[stem].until) or not (files := self._read(stem, group)):
            return
        if any(file.is_new for file in files):
            parcels = parcels_of(files, patience_ended=patience_ended, patience_seconds=self.companion_wait_seconds)
            if parcels is None:
                return
            try:
                for parcel in parcels:
                    self.courier.deliver(parcel)
            except OutageError as outage:
                if outage.server_wide or not self.courier.server.is_up():
                    raise
                # The server trips over these files alone, and they must not hold up the others.
                self._stumbles.setdefault(stem, BackOff()).fail(outage, self.clock())
                self._note_trouble(next(file.name for file in files if file.is_new), str(outage))
                return
            self.outage = BackOff()
            self._set_aside([file for file in files if file.is_new], parcels, is_half=is_half)
        records = self.courier.memory.records
        touched = [file for file in files if records[file.name].stamp != file.stamp]
        self.courier.memory.note({file.name: records[file.name]._replace(stamp=file.stamp) for file in touched})
        for name in group:
            self.waiting.pop(name, None)
            self.troubles.pop(name, None)

    def _set_aside(self, files: list[Candidate], parcels: list[Parcel], *, is_half: bool) -> None:
        sent = {file.name for parcel in parcels for file in parcel.files}
        for file in files:
            if file.name not in sent:
                self.courier.set_aside(file)
                if is_half and not sent:
                    self.tell(f"{self.folder.path / file.name} holds no results, and is not sent by itself")

    def _read(self, stem: str, group: dict[str, Stamp]) -> list[Candidate] | None:
        files = []
        for name in sorted(group, key=lambda name: (name.lower() != stem.lower(), name)):
            try:
                content = self.folder.read(name, group[name])
            except (StillChangingError, FileNotFoundError):
                return None
            except OSError as error:
                self._note_trouble(name, f"cannot be read: {error.strerror or error}")
                return None
            files.append(Candidate(name, group[name], content, self.courier.memory.records.get(name)))
        return files
