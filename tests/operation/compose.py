"""Runs the commands of docker-compose.yml as processes. Only addresses, ports and secrets are substituted."""

import os
import re
import secrets
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psycopg
import yaml

from tests.private_servers import postgres_programs, unprivileged_owner
from tests.servers import PATIENCE_SECONDS, Process, eventually, free_port

ROOT = Path(__file__).parents[2]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def documented_commands(heading):
    """The lines of the first shell block under a heading of the operations page."""
    page = (ROOT / "docs/operations.md").read_text(encoding="utf-8")
    return re.search(rf"^#+ {re.escape(heading)}\n.*?```sh\n(.*?)```", page, re.MULTILINE | re.DOTALL)[1].splitlines()


class Compose:
    def __init__(self, folder):
        self.folder, self.running = folder, {}
        self.ports = {port: str(free_port()) for port in ("5432", "6379", "8000")}
        self.variables = {name: secrets.token_hex(24) for name in ("POSTGRES_PASSWORD", "REDIS_PASSWORD")}
        self.variables["FLANKLAB_TIME_ZONE"] = "Europe/Berlin"
        self._completed = set()
        self._owner = unprivileged_owner(folder)
        self._set_up_postgres_as_its_image_does()

    def follow(self, line):
        """Do what a documented `docker compose` line does, and give what it prints."""
        verb, rest = re.fullmatch(r"docker compose (\w+) ?(.*)", line).groups()
        names = [word for word in rest.split() if word in SERVICES]
        self._completed.clear()
        if verb == "up":
            return self.up(names or list(SERVICES))
        if verb == "stop":
            return self.stop(names)
        assert verb in ("run", "exec"), line
        if verb == "run":
            self.up(SERVICES[names[0]]["depends_on"])
        return self._run(names[0], ["sh", "-c", rest.partition(f"{names[0]} ")[2]], check=True).stdout

    def up(self, names):
        for name in names:
            self._start(name)
        with ThreadPoolExecutor() as threads:
            list(threads.map(self._wait_until_healthy, self.running.keys() & names))

    def stop(self, names):
        for name in names:
            process = self.running.pop(name)
            assert process.stop() == 0, process.output

    def kill(self):
        for name, process in reversed(self.running.items()):
            # PostgreSQL's children have groups of their own, and only it can end them.
            process.stop() if name == "postgres" else process.kill()

    def is_healthy(self, name):
        kind, *command = SERVICES[name]["healthcheck"]["test"]
        assert kind == "CMD"
        return self._run(name, [self._local(word) for word in command]).returncode == 0

    def environment(self, name):
        given = {variable: self._local(value) for variable, value in SERVICES[name]["environment"].items()}
        if name == "postgres":
            # In place of the container's data folder and of its socket, which asks for no password.
            given |= {"PGDATA": "data", "PGHOST": "127.0.0.1", "PGPORT": self.ports["5432"]}
            given["PGPASSWORD"] = given["POSTGRES_PASSWORD"]
        path = [str(Path(sys.executable).parent), str(postgres_programs()), os.environ["PATH"]]
        return given | {"PATH": os.pathsep.join(path)}

    def connect(self):
        return psycopg.connect(self.environment("api")["FLANKLAB_DATABASE_URL"])

    def _start(self, name):
        if name in self.running or name in self._completed:
            return
        service = SERVICES[name]
        command = [self._local(word) for word in service["command"]]
        if "healthcheck" not in service:
            self.up(service["depends_on"])
            self._run(name, command, check=True)
            self._completed.add(name)
            return
        self.up(service.get("depends_on", []))
        self.running[name] = Process(
            command,
            self.folder / f"{name}.log",
            stop_signal=signal.Signals[service.get("stop_signal", "SIGTERM")],
            cwd=self.folder,
            env=self.environment(name),
            **(self._owner if name == "postgres" else {}),
        )

    def _wait_until_healthy(self, name):
        process = self.running[name]

        def healthy():
            assert process.child.poll() is None, process.output
            # A pause leaves the cores to the process that is starting.
            return self.is_healthy(name) or time.sleep(0.3)

        eventually(healthy, f"{name} to be healthy")

    def _run(self, name, command, *, check=False, **options):
        options |= {"cwd": self.folder, "env": self.environment(name), "timeout": PATIENCE_SECONDS}
        done = subprocess.run(command, capture_output=True, text=True, **options)
        assert not check or done.returncode == 0, f"{command}: {done.stderr}"
        return done

    def _local(self, text):
        def value_of(match):
            name, kind, default = match.groups()
            return self.variables[name] if kind == "?" else default

        text = re.sub(r"0\.0\.0\.0|(?<=@)(postgres|redis)(?=:)", "127.0.0.1", text)
        text = re.sub(rf"\b({'|'.join(self.ports)})\b", lambda match: self.ports[match[0]], text)
        return re.sub(r"\$\{(\w+):([-?])([^}]*)\}", value_of, text)

    def _set_up_postgres_as_its_image_does(self):
        script = """
            echo "$POSTGRES_PASSWORD" > password
            initdb --username="$POSTGRES_USER" --pwfile=password --auth=scram-sha-256 --encoding=UTF8 --no-sync
            printf "unix_socket_directories = ''\\nfsync = off\\n" >> data/postgresql.conf
            echo "CREATE DATABASE $POSTGRES_DB" | postgres --single postgres
        """
        self._run("postgres", ["sh", "-ec", script], check=True, **self._owner)
