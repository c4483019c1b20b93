"""The uploaded bytes. Everything else can be computed from them again."""

import zlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from hashlib import sha256
from typing import Any, Self

from sqlalchemy import insert, select
from sqlalchemy.orm import Session, undefer

from flanklab.readers import SourceFile
from service.store.columns import compressed, storable
from service.store.database import insert_unless_present
from service.store.measurements.tables import SenderRow, SourceFileRow, UploadRow

_INSERT_FILES = insert(SourceFileRow)


@dataclass(frozen=True)
class PackedUpload:
    """Files are hashed and compressed ahead of the transaction, which keeps that short."""

    fingerprint: str
    file_rows: list[dict[str, Any]]

    @classmethod
    def of(cls, files: Sequence[SourceFile]) -> Self:
        distinct: dict[str, SourceFile] = {}
        for file in files:
            distinct.setdefault(sha256(file.content).hexdigest(), file)
        rows = [
            {
                "position": position,
                "name": storable(file.name),
                "sha256": digest,
                "size_bytes": len(file.content),
                "content_zlib": compressed(file.content),
            }
            for position, (digest, file) in enumerate(distinct.items())
        ]
        # Neither names nor order count. Stored fingerprints rest on this rule, so it cannot change.
        return cls(sha256("".join(sorted(distinct)).encode()).hexdigest(), rows)

    def measurement_id(self, index_in_upload: int) -> str:
        """Make the id from the content, so that it never comes to mean another gear, even in a restored backup."""
        return sha256(f"{self.fingerprint}/{index_in_upload}".encode()).hexdigest()[:32]


def keep_upload(session: Session, *, upload: PackedUpload) -> tuple[int, bool]:
    """Store the files unless they are there, and give the upload's id and whether it is new."""
    connection = session.connection()
    insert_upload = insert_unless_present(session, UploadRow).returning(UploadRow.id)
    upload_id = connection.scalar(insert_upload, {"fingerprint": upload.fingerprint})
    if upload_id is None:
        return session.scalars(select(UploadRow.id).where(UploadRow.fingerprint == upload.fingerprint)).one(), False
    connection.execute(_INSERT_FILES, [row | {"upload_id": upload_id} for row in upload.file_rows])
    return upload_id, True


def note_senders(session: Session, *, upload_ids: Collection[int], key_names: Collection[str]) -> None:
    senders = [{"key_name": name, "upload_id": each} for each in sorted(upload_ids) for name in key_names]
    if senders:
        session.connection().execute(insert_unless_present(session, SenderRow), senders)


def senders_of(session: Session, *, upload_id: int) -> Sequence[str]:
    return session.scalars(select(SenderRow.key_name).filter_by(upload_id=upload_id)).all()


def describe_files(session: Session, *, upload_id: int) -> Sequence[SourceFileRow]:
    """List the files in the order sent, without their contents."""
    return session.scalars(select(SourceFileRow).filter_by(upload_id=upload_id).order_by(SourceFileRow.position)).all()


def load_files(session: Session, *, upload_id: int) -> list[SourceFile]:
    query = select(SourceFileRow).filter_by(upload_id=upload_id).order_by(SourceFileRow.position)
    rows = session.scalars(query.options(undefer(SourceFileRow.content_zlib)))
    return [SourceFile(row.name, zlib.decompress(row.content_zlib)) for row in rows]
