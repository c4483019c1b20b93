"""Takes a watcher's parcels to the server, notes the answers, and shows each result once it is there."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from flanklab.readers import MAX_FILE_BYTES, SourceFile
from service.station.faults import RefusedError
from service.station.memory import Memory, Record
from service.station.pairing import Candidate, Parcel
from service.station.results import Result
from service.station.server import Server

# The server works in order, so behind this many pending results there is little to find.
_MOST_PENDING_TO_ASK_FOR = 5


@dataclass(frozen=True)
class Courier:
    server: Server
    memory: Memory
    show: Callable[[Result], None]

    def deliver(self, parcel: Parcel) -> None:
        """Send a parcel and note the answer. On an `OutageError` or a `ConfigurationError`, nothing is noted."""
        files, refusal = parcel.files, None
        try:
            results = self._send(parcel)
        except RefusedError as error:
            refusal = str(error)
            results = [Result([file.name for file in files], "refused", error=refusal)]
        ids = [result.id for result in results if result.id]
        records = {
            file.name: Record(
                file.stamp,
                file.sha256,
                results[0].id,
                refusal,
                len(files) == 1,
                file.name_reused,
                ids or file.taken_ids,
            )
            for file in files
        }
        if refusal:
            # What the server has accepted stays accepted, even if its late companion is refused.
            for file in files:
                if file.before and not file.is_new and file.before.measurement_id:
                    records[file.name] = file.before._replace(stamp=file.stamp)
        else:
            taken, notes = {each for file in files for each in file.taken_ids}, parcel.notes_after(ids)
            results = [replace(each, notes=notes) for each in results if not (each.repeat and each.id in taken)]
        older = len(self.memory.unshown)
        self.memory.note(records, results)
        for number in list(self.memory.unshown)[older:]:
            self._show_unless_pending(number, self.memory.unshown[number])

    def set_aside(self, file: Candidate) -> None:
        """Note a file that is not sent by itself, so that it is left alone until it or its companion changes."""
        record = Record(file.stamp, file.sha256, None, None, went_alone=True, name_reused=file.name_reused)
        self.memory.note({file.name: record._replace(taken_ids=file.taken_ids)})

    def follow_up(self) -> None:
        pending = 0
        for number, result in list(self.memory.unshown.items()):
            pending += not self._show_unless_pending(
                number, self.server.follow_up(result) if result.is_pending else result
            )
            if pending >= _MOST_PENDING_TO_ASK_FOR:
                return

    def _send(self, parcel: Parcel) -> list[Result]:
        files = []
        for file in parcel.files:
            if file.content is None:
                raise RefusedError(f"{file.name}: the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB")
            files.append(SourceFile(file.name, file.content))
        # With the workers behind, waiting would only keep further files from safety.
        return self.server.send(files, wait=not self.memory.unshown)

    def _show_unless_pending(self, number: int, result: Result) -> bool:
        if not result.is_pending:
            self.show(result)
            self.memory.shown(number, result)
        return not result.is_pending
