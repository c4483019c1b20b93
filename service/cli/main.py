"""The `flanklab` command."""

import io
import os
import sys
from typing import Annotated

import typer

from flanklab import InputError, __version__
from service.cli import bevel, keys
from service.cli.celery_commands import scheduler, worker
from service.cli.diagnose import diagnose
from service.cli.evaluate import evaluate
from service.cli.migrate import migrate
from service.cli.output import EXIT_REFUSED, print_refusal
from service.cli.serve import serve
from service.cli.simulate import simulate
from service.cli.stages import stages
from service.cli.tolerances import tolerances
from service.cli.tools import contact, fatigue, geometry, stiffness
from service.cli.upload import upload
from service.cli.watch import watch

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    *(evaluate, tolerances, diagnose, simulate, stages),
    *(geometry, stiffness, contact, fatigue),
    *(upload, watch, serve, worker, scheduler, migrate),
):
    app.command()(command)
app.add_typer(bevel.app, name="bevel")
app.add_typer(keys.app, name="keys")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"flanklab {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Grade measured gears and simulate their single-flank test.

    Exit status: 0 passed or ungraded, 1 failed or incomplete, 2 the input or the call was refused.
    """


def _use_one_blas_thread() -> None:
    """Limit BLAS before NumPy loads. The sums are small and run side by side, so more threads only fight for cores."""
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")


def main() -> None:
    _use_one_blas_thread()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a pipe in a code page that has no α.
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app(prog_name="flanklab")
    except InputError as error:
        print_refusal(error)
        sys.exit(EXIT_REFUSED)


if __name__ == "__main__":
    main()
