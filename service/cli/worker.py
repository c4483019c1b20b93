"""`flanklab worker`."""

from typing import Annotated

import typer

from flanklab import InputError


def worker(
    concurrency: Annotated[
        int | None, typer.Option(min=1, max=256, help="How many jobs to run at once.", show_default="one per core")
    ] = None,
) -> None:
    """Evaluate uploads as a Celery worker. Needs FLANKLAB_BROKER_URL, and the same database as `serve`."""
    from service.logs import configure_logging
    from service.settings import load_settings
    from service.store.database import open_database
    from service.store.schema import ensure_schema

    settings = load_settings()
    configure_logging(settings)
    if settings.broker_url is None:
        raise InputError(
            "a worker needs a broker; without one, `flanklab serve` runs the jobs itself", field="FLANKLAB_BROKER_URL"
        )
    with open_database(settings.database) as database:
        ensure_schema(database)

    from workers.celery_app import run_worker

    raise typer.Exit(run_worker(settings, concurrency=concurrency))
