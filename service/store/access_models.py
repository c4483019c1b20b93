"""The tables of keys and sign-ins, of who sent what, and of refused uploads."""

from datetime import datetime
from typing import Literal

from sqlalchemy import ForeignKey, Index, Text, text
from sqlalchemy.orm import Mapped, mapped_column

from service.store.columns import Base, RowId

Role = Literal["station", "viewer", "admin"]


class KeyRow(Base):
    """Never deleted: revoking the last key must not open the service."""

    __tablename__ = "keys"
    __table_args__ = (
        Index(
            "ix_keys_valid_name",
            "name",
            unique=True,
            sqlite_where=text("revoked_at IS NULL"),
            postgresql_where=text("revoked_at IS NULL"),
        ),
    )

    id: Mapped[int] = mapped_column(RowId, primary_key=True)
    name: Mapped[str]
    role: Mapped[Role] = mapped_column(Text)
    sha256: Mapped[str] = mapped_column(unique=True)
    created_at: Mapped[datetime]
    revoked_at: Mapped[datetime | None]


class SignInRow(Base):
    """A browser's cookie, as a hash. It stands for a key, which the browser need not keep."""

    __tablename__ = "sign_ins"

    sha256: Mapped[str] = mapped_column(primary_key=True)
    key_id: Mapped[int] = mapped_column(RowId, ForeignKey("keys.id"))
    expires_at: Mapped[datetime]


class SenderRow(Base):
    """By the key's name, so that a station still reads its results after its key was replaced."""

    __tablename__ = "senders"

    key_name: Mapped[str] = mapped_column(primary_key=True)
    upload_id: Mapped[int] = mapped_column(RowId, ForeignKey("uploads.id"), primary_key=True)


class RefusalRow(Base):
    """The latest refusal of one set of files from one sender."""

    __tablename__ = "refusals"

    id: Mapped[int] = mapped_column(RowId, primary_key=True)
    fingerprint: Mapped[str] = mapped_column(unique=True)
    received_at: Mapped[datetime] = mapped_column(index=True)
    times: Mapped[int]
    sent_by: Mapped[str | None]
    query: Mapped[str]
    status: Mapped[int]
    cause: Mapped[str]
    file: Mapped[str | None]
    line: Mapped[int | None]
    field: Mapped[str | None]
    size_bytes: Mapped[int]


class RefusedFileRow(Base):
    __tablename__ = "refused_files"

    refusal_id: Mapped[int] = mapped_column(RowId, ForeignKey("refusals.id", ondelete="CASCADE"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    sha256: Mapped[str]
    size_bytes: Mapped[int]
    content_zlib: Mapped[bytes] = mapped_column(deferred=True)
