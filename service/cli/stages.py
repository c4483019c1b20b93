"""`flanklab stages`"""

from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import flanklab
from service.cli import options
from service.cli.output import print_result


def stages(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="One part, at several stages.", readable=False)
    ],
    order: Annotated[str, typer.Option(metavar="STAGE,...", help="By default, the order of measuring.")] = "",
    part: options.PartFileOption = None,
    standard: options.StandardOption = None,
    tables: options.TablesOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Show what each step of the process did to each characteristic, and what to correct for beforehand."""
    from flanklab.readers.companions import group_companions
    from flanklab.report.noise_text import stages_text
    from flanklab.statistics.stages import StageRecord, compare_stages

    measurements = [each for group in group_companions(files) for each in flanklab.read_all(group, part)]
    times = [each.measured_at.astimezone(UTC) for each in measurements if each.measured_at]
    if len(times) < len(measurements):
        # Then the order of the files stands for that of time.
        times = [datetime.now(UTC) + timedelta(seconds=index) for index in range(len(measurements))]
    records = [
        StageRecord.of(flanklab.evaluate(each, standard=standard, tables=tables), each.stage, time)
        for each, time in zip(measurements, times, strict=True)
    ]
    compared = compare_stages(sorted(records, key=lambda record: record.time), order)
    print_result(compared, partial(stages_text, standard=records[0].standard), as_json=as_json)
