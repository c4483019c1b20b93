"""`flanklab worker` and `flanklab scheduler`."""

from typing import TYPE_CHECKING, Annotated

import typer

from flanklab import InputError

if TYPE_CHECKING:
    from service.settings import Settings


def worker(
    concurrency: Annotated[
        int | None, typer.Option(min=1, max=256, help="How many jobs to run at once.", show_default="one per core")
    ] = None,
) -> None:
    """Evaluate uploads as a Celery worker. Needs FLANKLAB_BROKER_URL, and the same database as `serve`."""
    settings = _checked_settings("worker", "jobs")
    from workers.celery_app import run_worker

    raise typer.Exit(run_worker(settings, concurrency=concurrency))


def scheduler() -> None:
    """Run the schedules and the sweeper on Celery beat. Needs FLANKLAB_BROKER_URL, and the same database as `serve`."""
    from workers.beat import run_scheduler

    run_scheduler(_checked_settings("scheduler", "schedules"))


def _checked_settings(command: str, work: str) -> "Settings":
    from service.logs import configure_logging
    from service.settings import load_settings
    from service.store.database import open_database
    from service.store.schema import ensure_schema

    settings = load_settings()
    configure_logging(settings)
    if settings.broker_url is None:
        cause = f"a {command} needs a broker; without one, `flanklab serve` runs the {work} itself"
        raise InputError(cause, field="FLANKLAB_BROKER_URL")
    with open_database(settings.database) as database:
        ensure_schema(database)
    return settings
