"""`flanklab keys`"""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from flanklab import InputError
from service.cli.options import JsonOption
from service.cli.output import plain_console

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

app = typer.Typer(no_args_is_help=True, help="Create, list and revoke API keys, in the service's own database.")

_Name = Annotated[str, typer.Argument(metavar="NAME", help="Whose key it is, such as a station or a person.")]


class RoleChoice(StrEnum):
    STATION = "station"
    VIEWER = "viewer"
    ADMIN = "admin"


@app.command()
def create(
    name: _Name,
    role: Annotated[
        RoleChoice, typer.Option(help="A station uploads and reads its own results, a viewer reads, an admin does all.")
    ],
) -> None:
    """Print a new key. It is shown only this once. From the first key on, every call needs one."""
    from service.store.access import keys

    name = _checked(name)
    with _transaction() as session:
        key = keys.create_key(session, name=name, role=role.value)
    print(key)


@app.command("list")
def list_(as_json: JsonOption = False) -> None:
    """Show each key's name, role and dates."""
    from rich.table import Table

    from service.store.access import keys

    with _transaction() as session:
        rows = [
            {
                "name": row.name,
                "role": row.role,
                "created_at": row.created_at.isoformat(timespec="seconds"),
                "revoked_at": row.revoked_at.isoformat(timespec="seconds") if row.revoked_at else None,
            }
            for row in keys.list_keys(session)
        ]
    if not rows:
        print("There is no key yet, so the service is open to this machine alone.", file=sys.stderr)
    elif as_json:
        print("\n".join(json.dumps(row) for row in rows))
    else:
        table = Table("Name", "Role", "Created", "Revoked", box=None, pad_edge=False)
        for row in rows:
            table.add_row(*row.values())
        plain_console().print(table)


@app.command()
def revoke(name: _Name) -> None:
    """End a key at once. Its name can then be given to a new one."""
    from service.store.access import keys

    name = _checked(name)
    with _transaction() as session:
        keys.revoke_key(session, name=name)
    print(f"Revoked: {name}")


def _checked(name: str) -> str:
    from flanklab.schema import MAX_LABEL_LENGTH

    if not 0 < len(name.strip()) <= MAX_LABEL_LENGTH or not name.isprintable():
        raise InputError(f"a name is 1 to {MAX_LABEL_LENGTH} printable characters", field="NAME")
    return name.strip()


@contextmanager
def _transaction() -> Iterator["Session"]:
    from service.settings import load_settings
    from service.store.database import open_database
    from service.store.schema import ensure_schema

    with open_database(load_settings().database) as database:
        ensure_schema(database)
        with database.writing() as session:
            yield session
