"""Refused uploads, kept within a quota for an admin to look into."""

import zlib
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from hashlib import sha256

from sqlalchemy import delete, func, insert, select, tuple_, update
from sqlalchemy.orm import Session, undefer

from flanklab import InputError
from flanklab.readers import SourceFile
from service.store.columns import now, storable
from service.store.database import insert_unless_present
from service.store.measurements.tables import RefusalRow, RefusedFileRow
from service.store.measurements.uploads import PackedUpload

MAX_REFUSALS = 1000
_MAX_TEXT_LENGTH = 2000


def keep_refusal(
    session: Session,
    *,
    upload: PackedUpload,
    sent_by: str | None,
    query: str,
    status: int,
    error: InputError,
    quota_bytes: int,
) -> None:
    """Keep a refusal. The same files from the same sender are one entry, and the oldest entries make room."""
    size_bytes = sum(row["size_bytes"] for row in upload.file_rows)
    file_rows = upload.file_rows if size_bytes <= quota_bytes else []
    fingerprint = sha256(f"{upload.fingerprint}/{status}/{sent_by or ''}".encode()).hexdigest()
    latest = {
        "received_at": now(),
        "query": storable(query, _MAX_TEXT_LENGTH),
        "cause": storable(error.cause, _MAX_TEXT_LENGTH),
        "file": error.file and storable(error.file),
        "line": error.line,
        "field": error.field and storable(error.field),
    }
    first = {"fingerprint": fingerprint, "times": 1, "sent_by": sent_by, "status": status}
    first["size_bytes"] = size_bytes if file_rows else 0
    refusal_id = session.scalar(
        insert_unless_present(session, RefusalRow).values(first | latest).returning(RefusalRow.id)
    )
    if refusal_id is None:
        again = update(RefusalRow).where(RefusalRow.fingerprint == fingerprint)
        session.execute(again.values(times=RefusalRow.times + 1, **latest))
        return
    if file_rows:
        session.execute(insert(RefusedFileRow), [row | {"refusal_id": refusal_id} for row in file_rows])
    _trim(session, quota_bytes)


def _trim(session: Session, quota_bytes: int) -> None:
    newest_first = (RefusalRow.received_at.desc(), RefusalRow.id.desc())
    running = select(
        RefusalRow.id,
        func.count().over(order_by=newest_first).label("entries"),
        func.sum(RefusalRow.size_bytes).over(order_by=newest_first).label("size_bytes"),
    ).subquery()
    beyond = select(running.c.id).where((running.c.entries > MAX_REFUSALS) | (running.c.size_bytes > quota_bytes))
    session.execute(delete(RefusalRow).where(RefusalRow.id.in_(beyond)).execution_options(synchronize_session=False))


def list_refusals(session: Session, *, before: tuple[datetime, int] | None, limit: int) -> Sequence[RefusalRow]:
    query = select(RefusalRow).order_by(RefusalRow.received_at.desc(), RefusalRow.id.desc()).limit(limit)
    if before is not None:
        query = query.where(tuple_(RefusalRow.received_at, RefusalRow.id) < before)
    return session.scalars(query).all()


def files_by_refusal(session: Session, *, refusal_ids: Sequence[int]) -> dict[int, list[RefusedFileRow]]:
    """List each refusal's files, without their contents."""
    query = select(RefusedFileRow).where(RefusedFileRow.refusal_id.in_(refusal_ids)).order_by(RefusedFileRow.position)
    files = defaultdict(list)
    for row in session.scalars(query):
        files[row.refusal_id].append(row)
    return files


def load_refused_file(session: Session, *, refusal_id: int, index: int) -> SourceFile | None:
    row = session.get(RefusedFileRow, (refusal_id, index), options=[undefer(RefusedFileRow.content_zlib)])
    return SourceFile(row.name, zlib.decompress(row.content_zlib)) if row else None
