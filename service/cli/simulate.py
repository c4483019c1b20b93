"""`flanklab simulate`"""

import json
from pathlib import Path
from typing import Annotated

import typer

import flanklab
from flanklab.errors import naming_file
from service.cli import options
from service.cli.output import print_result, with_progress
from service.cli.tool_run import document_in, files_beside


def simulate(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="The question, as JSON or TOML.", readable=False)],
    write: Annotated[
        Path | None, typer.Option(metavar="OUT", help="Write the simulated gear as a measurement.")
    ] = None,
    tables: options.TablesOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Roll a gear with given deviations, random gears of a class, or a gear against its possible mates.

    Files that the case names are found from the case's own folder.
    """
    from flanklab.readers.tolerance_tables import load_plant_tables
    from flanklab.report.noise_text import outcome_text
    from flanklab.studies.case import read_case
    from flanklab.studies.study import Study

    sources = files_beside(case)
    with naming_file(case):
        asked = read_case(document_in(case), sources.part)
        study = Study(asked, sources.measurement, load_plant_tables(tables) if tables else None)
        study.check()
        if write:
            _write_new(write, json.dumps(study.gear_document()))
        steps = with_progress(range(study.steps), "Rolling", study.steps)
        outcome = study.outcome([study.step(index) for index in steps])
    print_result(outcome, outcome_text, as_json=as_json)


def _write_new(path: Path, text: str) -> None:
    """Write the gear. It may take the place of an earlier simulation, but never of something that was measured."""
    try:
        if path.exists() and path.stat().st_size and b'"station": "simulated"' not in path.read_bytes()[:500]:
            raise flanklab.InputError("is there already, and is no simulated gear: choose another name", file=str(path))
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise flanklab.InputError(f"cannot be written: {error.strerror}", file=str(path)) from None
