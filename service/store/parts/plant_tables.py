"""The plant's own tolerance tables. They are stored, so that every worker grades by those that the request saw."""

from hashlib import sha256

from sqlalchemy.orm import Session

from flanklab.readers import SourceFile
from service.store.columns import storable
from service.store.database import insert_unless_present
from service.store.parts.tables import PlantTablesRow


def keep_plant_tables(session: Session, *, file: SourceFile) -> str:
    """Store the file unless it is there, and give the SHA-256 that it is kept under."""
    digest = sha256(file.content).hexdigest()
    row = {"sha256": digest, "name": storable(file.name, 1000), "content": file.content}
    session.execute(insert_unless_present(session, PlantTablesRow).values(row))
    return digest


def plant_tables_file(session: Session, *, digest: str) -> SourceFile:
    row = session.get_one(PlantTablesRow, digest)
    return SourceFile(row.name, row.content)
