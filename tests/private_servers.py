"""PostgreSQL and Redis of our own, on free loopback ports. Both can be stopped and started again on the same port."""

import itertools
import os
import pwd
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg
import redis

from tests.processes import Process, free_port


class Redis(Process):
    """Keeps nothing on disk, so it starts again empty, unless it is `persistent`."""

    def __init__(self, folder, *, persistent=False):
        port = free_port()
        options = ["--bind", "127.0.0.1", "--port", str(port), "--save", "", "--dir", str(folder)]
        command = ["redis-server", *options, "--appendonly", "yes" if persistent else "no"]
        super().__init__(command, folder / "redis.log", stop_signal=signal.SIGKILL, ready="Ready to accept connections")
        self.url = f"redis://127.0.0.1:{port}/0"

    def client(self):
        return redis.Redis.from_url(self.url)


class Postgres(Process):
    """Stops without a checkpoint, so that it starts again through crash recovery."""

    def __init__(self, folder, *, fsync):
        port, programs = free_port(), postgres_programs()
        if programs is None:
            raise FileNotFoundError("PostgreSQL is not installed")
        options = {"cwd": folder, "env": {"LC_ALL": "C"}, **unprivileged_owner(folder)}
        initdb = [programs / "initdb", "data", "--username=flanklab", "--auth=trust", "--encoding=UTF8", "--no-sync"]
        subprocess.run(initdb, check=True, stdout=subprocess.DEVNULL, **options)
        # A zone other than UTC, to show up any time that depends on the server's.
        tuning = [f"--fsync={'on' if fsync else 'off'}", "--timezone=Asia/Tokyo", "--unix_socket_directories="]
        command = [programs / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", str(port), *tuning]
        ready = "ready to accept connections"
        super().__init__(command, folder / "postgres.log", stop_signal=signal.SIGQUIT, ready=ready, **options)
        self._address = f"postgresql://flanklab@127.0.0.1:{port}"
        self._numbers = itertools.count()

    def new_database(self, like=None):
        """The URL of an empty database, or of a copy of the one whose URL is `like`."""
        name, template = f"test_{next(self._numbers)}", like.rpartition("/")[2] if like else "template1"
        with psycopg.connect(f"{self._address}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return f"{self._address}/{name}"


@contextmanager
def running_postgres(*, fsync=False):
    """A new server, deleted afterwards. Figures that include writing need `fsync`."""
    # Not under pytest's own folder, which only its owner may enter.
    with tempfile.TemporaryDirectory(prefix="flanklab-postgres-") as name, Postgres(Path(name), fsync=fsync) as server:
        yield server


def postgres_programs():
    """The folder with `initdb` and its kin, or None."""
    folders = [Path(found).resolve().parent for found in [shutil.which("initdb")] if found]
    if shutil.which("pg_config"):
        folders.append(Path(subprocess.run(["pg_config", "--bindir"], capture_output=True, text=True).stdout.strip()))
    folders += sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    return next((folder for folder in folders if (folder / "initdb").exists()), None)


def unprivileged_owner(folder):
    """PostgreSQL refuses to run as root. Gives the options for `subprocess`."""
    if os.geteuid() != 0:
        return {}
    try:
        user = pwd.getpwnam("postgres")
    except KeyError:
        user = pwd.getpwnam("nobody")
    os.chown(folder, user.pw_uid, user.pw_gid)
    return {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}
