"""`flanklab evaluate`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import flanklab
from service.cli import options
from service.cli.options import JsonOption, StandardOption, TablesOption
from service.cli.output import EXIT_NOT_PASSED, EXIT_REFUSED, plain_console, print_refusal, printable
from service.cli.report_file import ReportFile

if TYPE_CHECKING:
    from flanklab import Evaluation, Measurement


def evaluate(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Measurement files.", readable=False)],
    part: options.PartFileOption = None,
    class_: Annotated[int | None, typer.Option("--class", metavar="N", help="The class to require.")] = None,
    standard: StandardOption = None,
    tables: TablesOption = None,
    uncertainty: Annotated[
        float | None, typer.Option(metavar="UM", help="Mark values within this many µm of a limit.")
    ] = None,
    stylus_diameter: options.StylusOption = None,
    column: options.ColumnOption = None,
    serial: options.SerialOption = None,
    merge: Annotated[bool, typer.Option("--merge", help="Take all the files as one measurement.")] = False,
    report: Annotated[
        Path | None,
        typer.Option(metavar="OUT", help="Write the protocols of all results to this PDF.", readable=False),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Grade measurement files and simulate their single-flank test. Needs no server.

    Companions, such as a .mka and a .mew of the same name, are one measurement.
    """
    from flanklab.evaluation import analyse
    from flanklab.grading.tables import load_plant_tables
    from flanklab.readers import ReadContext, ReadingOptions, read_merged
    from flanklab.readers.companions import group_companions
    from flanklab.readers.parts import read_part
    from flanklab.readers.source import SourceFile
    from flanklab.readers.validation import validated

    report_file = ReportFile(report, filter(None, [*files, part, tables])) if report else None
    drawing = read_part(SourceFile.at(part)) if part else None
    plant_tables = load_plant_tables(tables) if tables else None
    status = printed = 0
    groups, columns = [files] if merge else group_companions(files), options.column_map(column)
    options.check_one_serial(serial, len(groups))
    reading = {"stylus_diameter_mm": stylus_diameter, "columns": columns or {}, "serial": serial}
    for group in groups:
        title = " + ".join(map(str, group))
        try:
            # Read once, so that the protocol's hashes are those of the bytes that were graded.
            sources = [SourceFile.at(path) for path in group]
            for measurement in read_merged(sources, ReadContext(drawing, options=validated(ReadingOptions, reading))):
                analysis = analyse(
                    measurement,
                    class_required=class_,
                    standard=standard,
                    tables=plant_tables,
                    uncertainty_um=uncertainty,
                )
                evaluation = analysis.evaluation
                if report_file:
                    report_file.add(analysis, measurement, sources)
                if as_json:
                    print(evaluation.model_dump_json(), flush=True)
                else:
                    _print_table(evaluation, measurement, title, is_first=not printed)
                printed += 1
                status = max(status, EXIT_NOT_PASSED if evaluation.verdict in ("fail", "incomplete") else 0)
        except flanklab.InputError as error:
            # One bad file must not hold up the others.
            print_refusal(error.in_file(title))
            status = EXIT_REFUSED
    if report_file:
        report_file.write()
    raise typer.Exit(status)


def _print_table(evaluation: "Evaluation", measurement: "Measurement", title: str, *, is_first: bool) -> None:
    from flanklab.report.terminal import evaluation_text

    console = plain_console()
    if not is_first:
        console.print(f"\n{'=' * 80}\n")
    for block in evaluation_text(evaluation, measurement.part, printable(title)):
        console.print(block)
