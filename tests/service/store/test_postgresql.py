import os
import signal

import psycopg
import pytest
from sqlalchemy import text

from service.errors import DATABASE_ERRORS
from service.settings import Settings
from service.store import postgresql
from service.store.database import open_database
from tests.servers import eventually


@pytest.fixture
def url(postgres, own_settings):
    return postgres.new_database()


def opened(url):
    return open_database(Settings(database_url=url).database)


def set_default(url, assignment):
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"ALTER DATABASE {connection.info.dbname} {assignment}")


def value(transaction, sql):
    with transaction() as session:
        return session.scalar(text(sql))


@pytest.mark.parametrize(
    ("default", "sql", "expected"),
    [
        ("extra_float_digits = -12", "SELECT 7.0004::float8", 7.0004),
        ("synchronous_commit = off", "SHOW synchronous_commit", "on"),
        ("synchronous_commit = remote_apply", "SHOW synchronous_commit", "remote_apply"),
        ("default_transaction_isolation = serializable", "SHOW transaction_isolation", "read committed"),
        ("DateStyle = German", "SELECT '2026-03-02 06:00+01'::timestamptz::text", "2026-03-02 05:00:00+00"),
    ],
)
def test_the_servers_defaults_change_nothing(url, default, sql, expected):
    set_default(url, f"SET {default}")
    with opened(url) as database:
        assert [value(each, sql) for each in (database.reading, database.looking_up, database.writing)] == [
            expected
        ] * 3


def test_a_connection_that_served_a_lookup_has_transactions_again(url):
    def write_and_fail():
        with database.writing() as session:
            session.execute(text("CREATE TABLE half_done ()"))
            raise RuntimeError

    with opened(url) as database:
        value(database.looking_up, "SELECT 1")
        with pytest.raises(RuntimeError):
            write_and_fail()
        assert value(database.reading, "SELECT to_regclass('half_done')") is None


@pytest.mark.parametrize("mishap", [signal.SIGSTOP, signal.SIGTERM])
def test_a_pooled_connection_that_is_silent_or_ended_is_replaced(url, monkeypatch, mishap):
    monkeypatch.setattr(postgresql, "_PING_TIMEOUT_SECONDS", 0.5)
    with opened(url) as database, psycopg.connect(url, autocommit=True) as observer:
        pid = value(database.reading, "SELECT pg_backend_pid()")
        os.kill(pid, mishap)
        if mishap == signal.SIGTERM:
            eventually(
                lambda: not observer.execute(f"SELECT FROM pg_stat_activity WHERE pid = {pid}").rowcount, "its end"
            )
        try:
            assert value(database.reading, "SELECT pg_backend_pid()") != pid
        finally:
            if mishap == signal.SIGSTOP:
                os.kill(pid, signal.SIGCONT)


def test_a_frozen_server_is_an_outage_that_ends_with_the_thaw(postgres, url, monkeypatch):
    monkeypatch.setattr(postgresql, "_PING_TIMEOUT_SECONDS", 0.5)
    with opened(f"{url}?connect_timeout=2") as database:
        # Each connection's process is a group of its own.
        pid = value(database.reading, "SELECT pg_backend_pid()")
        os.kill(pid, signal.SIGSTOP)
        try:
            with postgres.frozen(), pytest.raises(DATABASE_ERRORS):
                value(database.writing, "SELECT 1")
        finally:
            os.kill(pid, signal.SIGCONT)
        assert value(database.writing, "SELECT 1") == 1


def test_a_process_that_stalls_in_a_transaction_loses_its_locks_and_sees_an_outage(url, monkeypatch):
    monkeypatch.setitem(postgresql._SESSION_SETTINGS, "idle_in_transaction_session_timeout", "500ms")

    def stall_holding_a_lock():
        with database.writing() as session:
            session.execute(text("SELECT pg_advisory_xact_lock(1)"))
            eventually(lambda: rival.execute("SELECT pg_try_advisory_xact_lock(1)").fetchone()[0], "the lock")

    with opened(url) as database, psycopg.connect(url, autocommit=True) as rival, pytest.raises(DATABASE_ERRORS):
        stall_holding_a_lock()


def test_a_server_that_only_reads_is_an_outage_and_is_connected_to_anew(url):
    set_default(url, "SET default_transaction_read_only = on")
    with opened(url) as database:
        with pytest.raises(DATABASE_ERRORS), database.writing() as session:
            session.execute(text("CREATE TABLE written ()"))
        set_default(f"{url}?options=-cdefault_transaction_read_only%3Doff", "RESET ALL")
        with database.writing() as session:
            session.execute(text("CREATE TABLE written ()"))


def test_a_vanished_server_is_probed_for_unless_the_url_says_otherwise(url):
    with opened(f"{url}?keepalives_idle=99") as database, database.reading() as session:
        parameters = session.connection().connection.driver_connection.info.get_parameters()
    assert (parameters["keepalives_idle"], parameters["tcp_user_timeout"]) == ("99", "30000")
