"""A whole private installation on loopback: PostgreSQL with fsync, Redis, the API, workers and the scheduler."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psycopg

from tests.private_servers import Postgres, Redis, running_postgres
from tests.processes import FLANKLAB, Process, environment, free_port, run_flanklab

ROOT = Path(__file__).parents[1]


@dataclass(frozen=True)
class Plant:
    postgres: Postgres
    redis: Redis
    api: Process
    workers: list[Process]
    scheduler: Process
    port: int
    database_url: str
    station_key: str
    admin_key: str

    def query(self, sql: str) -> list[tuple[Any, ...]]:
        with psycopg.connect(self.database_url) as connection:
            return connection.execute(sql).fetchall()

    def configure_postgres(self, **settings: str) -> None:
        with psycopg.connect(self.database_url, autocommit=True) as connection:
            for name, value in settings.items():
                connection.execute(f"ALTER SYSTEM SET {name} = '{value}'")
            connection.execute("SELECT pg_reload_conf()")


@contextmanager
def running_plant(
    *,
    workers: int,
    concurrency: int,
    persistent_redis: bool,
    worker_program: Sequence[str] = FLANKLAB,
    logs: Path | None = None,
    **settings: object,
) -> Iterator[Plant]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="flanklab-plant-")))
        logs = logs or folder
        logs.mkdir(parents=True, exist_ok=True)
        postgres = stack.enter_context(running_postgres(fsync=True))
        redis = stack.enter_context(Redis(folder, persistent=persistent_redis))
        database_url, port = postgres.new_database(), free_port()
        settings |= {"database_url": database_url, "broker_url": redis.url}

        def run(*arguments: str) -> str:
            done = run_flanklab(*arguments, folder=ROOT, **settings)
            if done.returncode != 0:
                raise RuntimeError(f"flanklab {arguments[0]} failed: {done.stderr}")
            return str(done.stdout.strip())

        def start(name: str, *command: str) -> Process:
            process = Process(command, logs / f"{name}.log", cwd=ROOT, env=environment(**settings))
            stack.callback(process.kill)
            return process

        run("migrate")
        api = start("api", *FLANKLAB, "serve", "--port", str(port))
        scheduler = start("scheduler", *FLANKLAB, "scheduler")
        pool = [
            start(f"worker-{number}", *worker_program, "worker", "--concurrency", str(concurrency))
            for number in range(1, workers + 1)
        ]
        station_key, admin_key = (run("keys", "create", role, "--role", role) for role in ("station", "admin"))
        api.wait_for("Serving on")
        for worker in pool:
            worker.wait_for(r"ready\.")
        yield Plant(postgres, redis, api, pool, scheduler, port, database_url, station_key, admin_key)
