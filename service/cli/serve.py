"""`flanklab serve`."""

import gc
import logging
import os
import signal
import socket
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

import typer

from flanklab import InputError

if TYPE_CHECKING:
    from service.actions.resources import Resources

_SHUTDOWN_SECONDS = 10
# More than a chart of some thousand points allocates, so that it is built without a pause.
_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def serve(
    host: Annotated[
        str, typer.Option(help="The address to listen on. Beyond loopback, a key must exist.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    demo: Annotated[
        bool, typer.Option("--demo", help="Show a week of synthetic production, in a temporary database of its own.")
    ] = False,
) -> None:
    """Run the dashboard and the HTTP API. Unless FLANKLAB_BROKER_URL is set, it also evaluates the uploads itself."""
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        # Uvicorn raises the signal again once it has stopped. As an exception, it still lets this block clean up.
        signal.signal(signal.SIGTERM, lambda _signal, _frame: sys.exit(0))

        import uvicorn

        from service.actions.resources import open_resources
        from service.api.access.local_only import is_loopback
        from service.logs import configure_logging
        from service.settings import load_settings
        from service.web.site import create_site
        from workers.dispatch import dispatching

        settings = load_settings()
        configure_logging(settings)
        if demo:
            folder = Path(stack.enter_context(TemporaryDirectory(prefix="flanklab-demo-")))
            apart = {"data_dir": folder, "database_url": None, "broker_url": None, "tolerance_tables": None}
            settings = settings.model_copy(update=apart)
        resources = stack.enter_context(open_resources(settings, dispatching))
        if resources.is_open() and not is_loopback(host):
            cause = f"without a key the service listens on loopback only, not on {host!r}"
            raise InputError(f"{cause}: create one with `flanklab keys create NAME --role admin`", field="--host")
        listener = stack.enter_context(listening_socket(host, port))
        address = _address_of(listener)
        if demo:
            logging.getLogger("workers").setLevel(logging.WARNING)  # Job lines would bury the summary.
            _load_demo(resources, address)

        config = uvicorn.Config(create_site(resources), log_config=None, timeout_graceful_shutdown=_SHUTDOWN_SECONDS)
        # A large answer sets off full collections, which would each walk every imported module.
        gc.freeze()
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        print(f"Database: {resources.database.name}" + (" (deleted on exit)" if demo else ""))
        print(f"Jobs run {'on Celery workers' if settings.broker_url else 'in this process'}.")
        print(f"Serving on {address} with the API's manual at {address}/docs (Ctrl+C stops it)", flush=True)

        class Server(uvicorn.Server):
            async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
                resources.stopping.set()
                await super().shutdown(sockets)

        Server(config).run(sockets=[listener])


def listening_socket(host: str, port: int) -> socket.socket:
    """Bind the socket here and not in Uvicorn, so that a port in use is a plain refusal."""
    with ExitStack() as unless_bound:
        try:
            family = socket.AF_INET6 if ":" in host else socket.AF_INET
            # Only with the protocol named does asyncio turn off Nagle's delay, 40 ms on every answer.
            listener = unless_bound.enter_context(socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP))
            if os.name == "posix":  # On Windows this option would let two servers share the port.
                listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            listener.bind(("127.0.0.1" if host.lower() == "localhost" else host, port))
            listener.listen()
        except (OSError, TypeError) as error:
            raise InputError(f"cannot listen on {host} port {port}: {getattr(error, 'strerror', error)}") from None
        unless_bound.pop_all()
    return listener


def _address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if listener.family == socket.AF_INET6 else f"http://{host}:{port}"


def _load_demo(resources: "Resources", address: str) -> None:
    from service.demo.loading import load_week
    from service.demo.parts import PARTS
    from service.store.columns import now

    print("Simulating and evaluating a week of synthetic production...", flush=True)
    week = load_week(resources, now())
    print(f"{week.measurements} synthetic measurements of {', '.join(str(part.number) for part in PARTS)}\n")
    print(f"Dashboard:        {address}/")
    print(f"A ghost order:    {address}/measurements/{week.ghost_order_id}")
    print(f"A speck of dirt:  {address}/measurements/{week.dirty_id}\n")
