"""`flanklab scheduler`."""

from flanklab import InputError


def scheduler() -> None:
    """Run the schedules and the sweeper on Celery beat. Needs FLANKLAB_BROKER_URL, and the same database as `serve`."""
    from service.logs import configure_logging
    from service.settings import load_settings
    from service.store.database import open_database
    from service.store.schema import ensure_schema
    from workers.beat import run_scheduler

    settings = load_settings()
    configure_logging(settings)
    if settings.broker_url is None:
        raise InputError(
            "a scheduler needs a broker; without one, `flanklab serve` runs the schedules itself",
            field="FLANKLAB_BROKER_URL",
        )
    with open_database(settings.database) as database:
        ensure_schema(database)
        run_scheduler(settings, database)
