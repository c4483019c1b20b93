"""Keys for the gears that release 0.1.0 stored, made when their file comes again.

A migration would have to read every stored file for them, with readers that go on changing after it.
"""

from collections.abc import Collection, Sequence
from hashlib import sha256

from flanklab import InputError
from flanklab.readers import ReadContext, SourceFile, read_merged
from flanklab.readers.results.file_sets import files_to_read
from flanklab.readers.results.gear_keys import GearKey, gear_keys
from service.store.database import Database
from service.store.measurements.known_gears import give_keys, may_be_unkeyed, unkeyed_versions
from service.store.measurements.uploads import load_files

# How far a file may have grown since it was last sent. Each line costs three of a query's 32,766 parameters.
_MOST_NEW_LINES = 10_000


def key_earlier_versions(database: Database, files: Sequence[SourceFile], keys: Collection[GearKey]) -> None:
    with database.looking_up() as session:
        if not may_be_unkeyed(session, keys=keys):
            return
        upload_ids: set[int] = set()
        for file in files_to_read(files):
            digests = _digests_of_beginnings(file.content, _MOST_NEW_LINES if len(keys) > 1 else 0)
            upload_ids |= unkeyed_versions(session, name=file.name, digests=digests)
        stored = {upload_id: load_files(session, upload_id=upload_id) for upload_id in upload_ids}
    for upload_id, its_files in stored.items():
        try:
            its_keys = gear_keys(read_merged(its_files, ReadContext(keeps_fillers=True)))
        except InputError:
            its_keys = []  # It needs a part, so it is no result file.
        with database.writing() as session:
            give_keys(session, upload_id=upload_id, keys=its_keys)


def _digests_of_beginnings(content: bytes, most_lines: int) -> list[str]:
    """Hash the file, and what it may have been before each of its last lines was written."""
    lines = content.splitlines(keepends=True)
    first = max(len(lines) - most_lines, 0)
    # A closing line, such as END, moves down as the file grows.
    closing, so_far = b"".join(lines[-1:]), sha256(b"".join(lines[:first]))
    digests = []
    for line in lines[first:]:
        text = line.rstrip(b"\r\n")
        so_far.update(text)
        digests.append(so_far.hexdigest())
        so_far.update(line[len(text) :])
        closed = so_far.copy()
        if len(closing) < 100:
            closed.update(closing)
        digests += [so_far.hexdigest(), closed.hexdigest()]
    return [*digests, so_far.hexdigest()]
