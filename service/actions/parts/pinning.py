"""The registry as one upload sees it."""

from flanklab import InputError
from flanklab.model.part import Part
from flanklab.readers import ReadContext, ReadingOptions
from service.store.columns import storable
from service.store.database import Database
from service.store.parts.revisions import find_revision, part_of


class PinnedParts:
    """Look each number up once and note its revision, so that the job can go by the very same parts."""

    def __init__(self, database: Database, *, named: str | None) -> None:
        self.revision_ids: dict[str, int] = {}
        self._database = database
        self._named = named
        self._parts: dict[str, Part | None] = {}

    def context(self, options: ReadingOptions) -> ReadContext:
        if self._named is None:
            return ReadContext(find_part=self._find, options=options)
        return ReadContext(part=self.registered(self._named), options=options)

    def registered(self, number: str) -> Part:
        if (part := self._find(number)) is None:
            raise InputError(f"part {number!r} is not registered: PUT it to /api/v1/parts first", field="part")
        return part

    def _find(self, number: str) -> Part | None:
        if number not in self._parts:
            with self._database.looking_up() as session:
                revision = find_revision(session, number=storable(number))
            self._parts[number] = part_of(revision) if revision else None
            if revision:
                self.revision_ids[number] = revision.id
        return self._parts[number]
