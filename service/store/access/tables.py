"""The tables of keys and sign-ins."""

from datetime import datetime
from typing import Literal

from sqlalchemy import ForeignKey, Index, Text, text
from sqlalchemy.orm import Mapped, mapped_column

from service.store.columns import Base, RowId

Role = Literal["station", "viewer", "admin"]


class KeyRow(Base):
    """A key is never deleted: revoking the last one must not open the service."""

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
    """The row holds the hash of a browser's cookie. It stands for a key, which the browser need not keep."""

    __tablename__ = "sign_ins"

    sha256: Mapped[str] = mapped_column(primary_key=True)
    key_id: Mapped[int] = mapped_column(RowId, ForeignKey("keys.id"))
    expires_at: Mapped[datetime]
