"""The base of the models, and column types that both databases hold alike."""

import re
import zlib
from datetime import UTC, datetime

from sqlalchemy import BigInteger, DateTime, Dialect, Double, Integer, MetaData, Text, TypeDecorator
from sqlalchemy.orm import DeclarativeBase

from flanklab.schema import MAX_LABEL_LENGTH

_UNSTORABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")

# SQLite numbers rows by itself only in a column of type INTEGER, which has 64 bits there.
RowId = BigInteger().with_variant(Integer(), "sqlite")


class UtcDateTime(TypeDecorator[datetime]):
    """SQLite drops a time's offset, so every time goes in and comes out as UTC."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is not None and value.tzinfo is None:
            raise ValueError("a time without an offset cannot be stored")
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


class Base(DeclarativeBase):
    # Named constraints, so that a migration can refer to them on either database.
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_name)s",
        }
    )
    type_annotation_map = {datetime: UtcDateTime, float: Double, str: Text}


def now() -> datetime:
    return datetime.now(UTC)


def compressed(content: bytes) -> bytes:
    """Use zlib's fastest level: this runs for every upload, and higher levels gain little on measured values."""
    return zlib.compress(content, 1)


def storable(text: str, max_length: int = MAX_LABEL_LENGTH) -> str:
    """Make free text fit for PostgreSQL and its indexes: short, with no control characters and no lone surrogates."""
    return _UNSTORABLE.sub("\ufffd", text[:max_length])
