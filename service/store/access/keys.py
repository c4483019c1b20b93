"""API keys and sign-ins. Only a hash is stored; each is 256 random bits, so a fast hash is as safe as a slow one."""

import secrets
from collections.abc import Sequence
from datetime import timedelta
from hashlib import sha256

from sqlalchemy import bindparam, delete, select, update
from sqlalchemy.orm import Session

from flanklab import InputError
from service.store.access.tables import KeyRow, Role, SignInRow
from service.store.columns import now
from service.store.database import insert_unless_present

SIGN_IN_LASTS = timedelta(days=30)

# Built once: it runs for every request.
_HOLDER = select(KeyRow.name, KeyRow.role).where(KeyRow.sha256 == bindparam("digest"), KeyRow.revoked_at.is_(None))


def _digest(key: str) -> str:
    return sha256(key.encode(errors="replace")).hexdigest()


def create_key(session: Session, *, name: str, role: Role) -> str:
    """Create a key and give it. It cannot be shown again."""
    key = f"flk_{secrets.token_urlsafe(32)}"
    row = {"name": name, "role": role, "sha256": _digest(key), "created_at": now()}
    if session.scalar(insert_unless_present(session, KeyRow).values(row).returning(KeyRow.id)) is None:
        raise InputError(f"there is already a key named {name!r}: revoke it first, or choose another name")
    return key


def revoke_key(session: Session, *, name: str) -> None:
    query = update(KeyRow).where(KeyRow.name == name, KeyRow.revoked_at.is_(None)).values(revoked_at=now())
    if session.scalar(query.returning(KeyRow.id)) is None:
        raise InputError(f"there is no valid key named {name!r}")


def list_keys(session: Session) -> Sequence[KeyRow]:
    return session.scalars(select(KeyRow).order_by(KeyRow.id)).all()


def holder_of(session: Session, *, key: str) -> tuple[str, Role] | None:
    """Give the name and role of a valid key."""
    found = session.connection().execute(_HOLDER, {"digest": _digest(key)}).first()
    return (found.name, found.role) if found else None


def any_key_created(session: Session) -> bool:
    return session.scalar(select(KeyRow.id).limit(1)) is not None


def sign_in(session: Session, *, key: str) -> str | None:
    """Give a token for a browser's cookie, or None for a key that is not valid."""
    key_id = session.scalar(select(KeyRow.id).where(KeyRow.sha256 == _digest(key), KeyRow.revoked_at.is_(None)))
    if key_id is None:
        return None
    session.execute(delete(SignInRow).where(SignInRow.expires_at <= now()))
    token = secrets.token_urlsafe(32)
    session.add(SignInRow(sha256=_digest(token), key_id=key_id, expires_at=now() + SIGN_IN_LASTS))
    return token


def sign_out(session: Session, *, token: str) -> None:
    session.execute(delete(SignInRow).filter_by(sha256=_digest(token)))


def signed_in_with(session: Session, *, token: str) -> tuple[str, Role] | None:
    """Give the name and role of the key behind a cookie. Revoking the key ends its sign-ins."""
    query = select(KeyRow.name, KeyRow.role).join(SignInRow).where(SignInRow.sha256 == _digest(token))
    found = session.execute(query.where(SignInRow.expires_at > now(), KeyRow.revoked_at.is_(None))).first()
    return (found.name, found.role) if found else None
