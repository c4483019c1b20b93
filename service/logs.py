"""Logs on standard error: JSON lines for a collector, or text for a person."""

import logging
import sys

from pythonjsonlogger.json import JsonFormatter

from service.settings import Settings

_OWN_PACKAGES = ("service", "workers", "uvicorn.access", "celery.apps", "celery.worker.consumer", "celery.beat")


def configure_logging(settings: Settings) -> None:
    """Send the logs to standard error. A record's `extra` becomes fields of its JSON line."""
    handler = logging.StreamHandler()
    if (settings.log_format or ("text" if sys.stderr.isatty() else "json")) == "json":
        names = {"levelname": "level", "name": "logger"}
        handler.setFormatter(JsonFormatter("%(levelname)s %(name)s %(message)s", rename_fields=names, timestamp="time"))
    else:
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    for name in _OWN_PACKAGES:
        logging.getLogger(name).setLevel(logging.INFO)
    logging.getLogger("uvicorn.access").addFilter(_with_request_fields)


def _with_request_fields(record: logging.LogRecord) -> bool:
    if isinstance(record.args, tuple) and len(record.args) == 5:
        client, method, target, _version, status = record.args
        vars(record).update(client=client, method=method, target=target, status=status)
    return True
