"""Adds to the promises: `python -m tests.promises.record [--release]`. It never drops one."""

import argparse
import json
import sqlite3
import sys
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import quote
from zoneinfo import ZoneInfo

from flanklab import __version__
from service.settings import Settings
from service.store.database import open_database
from service.store.schema import upgrade_schema
from tests.promises.answers import answer_to
from tests.promises.dumps import RELEASES, empty_tables, write_release
from tests.promises.idle import idle_service
from tests.promises.interface import interface_of
from tests.promises.plant import API, fill
from tests.promises.shapes import broken_promises

SNAPSHOT = Path(__file__).with_name("interface.json")
_OF_MEASUREMENT = ("", "/evaluation", "/evaluations", "/curves", "/comparison", "/report.pdf")
_OF_EVERYTHING = (
    *("/exports/measurements.csv", "/exports/measurements.dfq", "/stats/yield", "/stats/classes", "/stats/pareto"),
    *(f"/stats/trend?part=G-24&characteristic={name}" for name in ("runout", "dynamic_deviation")),
)


def add_to_snapshot(path, present):
    if path.exists() and (broken := broken_promises(json.loads(path.read_text()), present)):
        sys.exit("\n".join(["Nothing was written, as that would drop promises:", *broken]))
    path.write_text(_one_member_a_line(present, depth=0) + "\n")


def _one_member_a_line(node, depth):
    if not isinstance(node, dict) or depth == 3 or not node:
        return json.dumps(node, ensure_ascii=False, separators=(",", ":"))
    indent = " " * depth
    lines = [f"{indent} {json.dumps(name)}: {_one_member_a_line(node[name], depth + 1)}" for name in sorted(node)]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def add_release(folder):
    if folder.exists():
        sys.exit(f"Release {folder.name} has its stored database, which is never made again. Raise the version first.")
    with _empty_database() as (settings, database):
        access = fill(settings, database)
        with idle_service(settings, database) as client:
            client.headers["Authorization"] = f"Bearer {access['admin']}"
            answers = {address: answer_to(client, address) for address in _addresses(client)}
        # A call that was refused would hold nothing.
        assert not [address for address, answer in answers.items() if answer.get("status") in (401, 403, 422)]
        with closing(sqlite3.connect(database.name)) as connection:
            if empty := empty_tables(connection):
                sys.exit(f"Add records to plant.py for the tables {', '.join(empty)}.")
        # What had no answer may get one later.
        answered = {address: answer for address, answer in answers.items() if answer.get("status", 200) == 200}
        write_release(folder, database.name, {"access": access, "answers": answered})


def _addresses(client):
    def items(name):
        return client.get(f"{API}/{name}").json()["items"]

    names = ("measurements", "parts", "refusals", "batches", "schedules", "simulations")
    paths = [*(f"/{name}" for name in names), *_OF_EVERYTHING]
    for each in items("measurements"):
        place = f"/measurements/{each['id']}"
        paths += [place + ending for ending in _OF_MEASUREMENT]
        paths += [f"{place}/source?index={index}" for index in range(len(client.get(API + place).json()["files"]))]
        yield place  # The dashboard's page.
    for each in items("parts"):
        paths += [f"/parts/{quote(each['number'])}?revision={index + 1}" for index in range(each["revision"])]
    paths += [f"/refusals/{each['id']}/source" for each in items("refusals")]
    paths += [f"/batches/{each['id']}{ending}" for each in items("batches") for ending in ("", "/measurements")]
    paths += [f"/schedules/{each['id']}" for each in items("schedules")]
    paths += [f"/simulations/{each['id']}" for each in items("simulations")]
    yield from (API + path for path in paths)


@contextmanager
def _empty_database():
    with tempfile.TemporaryDirectory() as folder:
        # Not from the environment, which may name somebody's real database.
        settings = Settings.model_construct(data_dir=Path(folder), time_zone=ZoneInfo("Europe/Berlin"))
        with open_database(settings.database) as database:
            upgrade_schema(database)
            yield settings, database


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", action="store_true", help="also store a database for this version")
    is_release = parser.parse_args().release
    with _empty_database() as (settings, database), idle_service(settings, database) as client:
        add_to_snapshot(SNAPSHOT, interface_of(client))
    if is_release:
        add_release(RELEASES / __version__)


if __name__ == "__main__":
    main()
