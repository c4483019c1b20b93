import sqlite3
from contextlib import closing

from sqlalchemy import URL, text

from service.store.database import open_database


def test_opening_a_new_database_waits_for_another_process_that_does_the_same(tmp_path, monkeypatch):
    path = tmp_path / "new.sqlite3"
    with closing(sqlite3.connect(path, isolation_level=None)) as rival:
        rival.execute("BEGIN IMMEDIATE")
        monkeypatch.setattr("service.store.database.time.sleep", lambda _seconds: rival.rollback())

        with open_database(URL.create("sqlite", database=str(path))) as database, database.reading() as session:
            assert session.scalar(text("PRAGMA journal_mode")) == "wal"
            assert session.scalar(text("PRAGMA synchronous")) == 2  # FULL
