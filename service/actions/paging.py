"""Pages that stay stable while rows are added: a cursor holds the sort key of the last row given."""

from base64 import b64decode, urlsafe_b64encode
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from typing import Annotated, Generic, TypeVar

from pydantic import AwareDatetime, Field, TypeAdapter

from flanklab import InputError
from flanklab.schema import Label, OutputDocument

_Key = TypeVar("_Key")
_Item = TypeVar("_Item")
_Row = TypeVar("_Row")
_RowId = Annotated[int, Field(ge=1, lt=2**63, strict=True)]
_Time = Annotated[AwareDatetime, Field(gt=datetime(1, 2, 1, tzinfo=UTC), lt=datetime(9999, 2, 1, tzinfo=UTC))]


class Page(OutputDocument, Generic[_Item]):
    items: list[_Item]
    next_cursor: str | None = Field(description="Null on the last page")


class Cursors(Generic[_Key]):
    def __init__(self, key: TypeAdapter[_Key]) -> None:
        self._key = key

    def read(self, cursor: str | None) -> _Key | None:
        if cursor is None:
            return None
        try:
            return self._key.validate_json(b64decode(cursor + "=" * (-len(cursor) % 4), b"-_", validate=True))
        except ValueError:
            raise InputError("this is no next_cursor of this list", field="cursor") from None

    def page(
        self, rows: Sequence[_Row], limit: int, key_of: Callable[[_Row], _Key], item_of: Callable[[_Row], _Item]
    ) -> Page[_Item]:
        """Make a page of rows that were fetched with `limit + 1`, and so show whether there is a next one."""
        items = [item_of(row) for row in rows[:limit]]
        if len(rows) <= limit:
            return Page(items=items, next_cursor=None)
        last_key = self._key.dump_json(key_of(rows[limit - 1]))
        return Page(items=items, next_cursor=urlsafe_b64encode(last_key).decode().rstrip("="))


BY_TIME: Cursors[tuple[datetime, int]] = Cursors(TypeAdapter(tuple[_Time, _RowId]))
BY_ID: Cursors[int] = Cursors(TypeAdapter(_RowId))
BY_LABEL: Cursors[str] = Cursors(TypeAdapter(Label))
