"""Private PostgreSQL, Redis and flanklab processes on free loopback ports, and the fixtures made of them."""

import itertools
import os
import pwd
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg
import pytest
import redis

from service.settings import Settings
from service.store.database import open_database
from service.store.schema import upgrade_schema

FLANKLAB = [sys.executable, "-m", "service.cli.main"]
# Only there so that a broken test ends; nothing is asserted about speed.
PATIENCE_SECONDS = 60


def eventually(condition, what):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return value


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Process:
    """A child in a process group of its own, with its output in a file."""

    def __init__(self, command, log, *, stop_signal=signal.SIGTERM, **options):
        self._log, self._stop_signal = log, stop_signal
        with log.open("wb") as output:
            self.child = subprocess.Popen(
                command, stdout=output, stderr=subprocess.STDOUT, start_new_session=True, **options
            )

    def __enter__(self):
        return self

    def __exit__(self, *_exception):
        self.stop()

    @property
    def output(self):
        return self._log.read_text(errors="replace")

    def wait_for(self, pattern):
        def printed():
            assert self.child.poll() is None, f"the process ended:\n{self.output}"
            return re.search(pattern, self.output)

        return eventually(printed, f"{pattern!r} in {self._log}")

    def stop(self):
        """The exit status."""
        self.child.send_signal(self._stop_signal)
        with suppress(subprocess.TimeoutExpired):
            return self.child.wait(PATIENCE_SECONDS)
        os.killpg(self.child.pid, signal.SIGKILL)
        return self.child.wait()


def environment(**settings):
    """This process's environment, with no FLANKLAB_* variables but those given."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("FLANKLAB_")}
    return inherited | {f"FLANKLAB_{name.upper()}": str(value) for name, value in settings.items()}


def run_flanklab(*arguments, folder=None, **settings):
    command = [*FLANKLAB, *map(str, arguments)]
    return subprocess.run(
        command,
        cwd=folder,
        env=environment(**settings),
        capture_output=True,
        encoding="utf-8",
        timeout=PATIENCE_SECONDS,
    )


def start_flanklab(*arguments, folder, **settings):
    return Process([*FLANKLAB, *arguments], folder / f"{arguments[0]}.log", cwd=folder, env=environment(**settings))


@contextmanager
def serving(*arguments, folder, **settings):
    """A `flanklab serve` process, with its address as `url`."""
    with start_flanklab("serve", "--port", "0", *arguments, folder=folder, **settings) as server:
        server.url = server.wait_for(r"Serving on (\S+) ")[1]
        yield server


class Redis(Process):
    """Keeps nothing on disk."""

    def __init__(self, folder):
        if not shutil.which("redis-server"):
            pytest.skip("Redis is not installed")
        port = free_port()
        options = ["--bind", "127.0.0.1", "--port", str(port), "--save", "", "--dir", str(folder)]
        super().__init__(["redis-server", *options], folder / "redis.log", stop_signal=signal.SIGKILL)
        self.url = f"redis://127.0.0.1:{port}/0"
        self.wait_for("Ready to accept connections")

    def client(self):
        return redis.Redis.from_url(self.url)


class Postgres:
    def __init__(self, port):
        self._address = f"postgresql://flanklab@127.0.0.1:{port}"
        self._numbers = itertools.count()

    def new_database(self):
        """The URL of an empty database."""
        name = f"test_{next(self._numbers)}"
        with psycopg.connect(f"{self._address}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{self._address}/{name}"


def _postgres_programs():
    folders = [Path(found).resolve().parent for found in [shutil.which("initdb")] if found]
    if shutil.which("pg_config"):
        folders.append(Path(subprocess.run(["pg_config", "--bindir"], capture_output=True, text=True).stdout.strip()))
    folders += sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    return next((folder for folder in folders if (folder / "initdb").exists()), None)


def _unprivileged_owner(folder):
    """PostgreSQL refuses to run as root. Gives the options for `subprocess`."""
    if os.geteuid() != 0:
        return {}
    try:
        user = pwd.getpwnam("postgres")
    except KeyError:
        user = pwd.getpwnam("nobody")
    os.chown(folder, user.pw_uid, user.pw_gid)
    return {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}


@pytest.fixture(scope="session")
def postgres():
    programs = _postgres_programs()
    if programs is None:
        pytest.skip("PostgreSQL is not installed")
    # Not under pytest's own folder, which only its owner may enter.
    with tempfile.TemporaryDirectory(prefix="flanklab-postgres-") as name:
        folder, port = Path(name), free_port()
        options = {"cwd": folder, "env": {"LC_ALL": "C"}, **_unprivileged_owner(folder)}
        initdb = [programs / "initdb", "data", "--username=flanklab", "--auth=trust", "--encoding=UTF8", "--no-sync"]
        subprocess.run(initdb, check=True, stdout=subprocess.DEVNULL, **options)
        # A zone other than UTC, to show up any time that depends on the server's.
        tuning = ["--fsync=off", "--timezone=Asia/Tokyo", "--unix_socket_directories="]
        command = [programs / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", str(port), *tuning]
        with Process(command, folder / "postgres.log", stop_signal=signal.SIGQUIT, **options) as server:
            server.wait_for("ready to accept connections")
            yield Postgres(port)


@pytest.fixture
def broker(tmp_path):
    with Redis(tmp_path) as server:
        yield server


@pytest.fixture
def own_settings(monkeypatch):
    """Keeps a developer's FLANKLAB_* variables, and so their data, out of a test."""
    for name in Settings.model_fields:
        monkeypatch.delenv(f"FLANKLAB_{name.upper()}", raising=False)


@pytest.fixture(params=["sqlite", "postgresql"])
def settings(request, tmp_path, own_settings):
    """Settings for an empty database, once of each kind."""
    url = request.getfixturevalue("postgres").new_database() if request.param == "postgresql" else None
    return Settings(data_dir=tmp_path / "data", database_url=url, time_zone="Europe/Berlin")


@pytest.fixture
def database(settings):
    with open_database(settings.database) as opened:
        upgrade_schema(opened)
        yield opened


# For tests in which the kind of database plays no part.
on_sqlite_only = pytest.mark.parametrize("settings", ["sqlite"], indirect=True)
