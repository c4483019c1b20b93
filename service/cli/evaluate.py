"""`flanklab evaluate`"""

from pathlib import Path
from typing import Annotated

import typer

from service.cli import options
from service.cli.options import JsonOption, StandardOption, TablesOption
from service.cli.output import EXIT_NOT_PASSED, EXIT_REFUSED, print_refusal, with_progress
from service.cli.report_file import ReportFile


def evaluate(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Files, or folders of them.", readable=False)],
    part: options.PartFileOption = None,
    class_: options.ClassOption = None,
    standard: StandardOption = None,
    tables: TablesOption = None,
    uncertainty: options.UncertaintyOption = None,
    stylus_diameter: options.StylusOption = None,
    column: options.ColumnOption = None,
    serial: options.SerialOption = None,
    merge: options.MergeOption = False,
    report: Annotated[
        Path | None,
        typer.Option(metavar="OUT", help="Write the protocols of all results to this PDF.", readable=False),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Grade measurement files and simulate their single-flank test. Needs no server.

    Companions, such as a .mka and a .mew of the same name, are one measurement.
    """
    from flanklab.readers import ReadingOptions, SourceFile
    from flanklab.readers.companions import group_companions
    from flanklab.readers.parts import read_part
    from flanklab.readers.tolerance_tables import load_plant_tables
    from flanklab.readers.validation import validated
    from service.cli.grading import Grader, files_among, grading

    settings_files = [each for each in (part, tables) if each]
    files = files_among(files, but=settings_files)
    report_file = ReportFile(report, [*files, *settings_files]) if report else None
    groups = [files] if merge else group_companions(files)
    options.check_one_serial(serial, len(groups))
    reading = {"stylus_diameter_mm": stylus_diameter, "columns": options.column_map(column), "serial": serial}
    grader = Grader(
        part=read_part(SourceFile.at(part)) if part else None,
        reading=validated(ReadingOptions, reading),
        class_required=class_,
        standard=standard,
        tables=load_plant_tables(tables) if tables else None,
        uncertainty_um=uncertainty,
        as_json=as_json,
        for_protocol=report is not None,
    )
    status, separator = 0, ""
    with grading(grader, groups) as results:
        for graded in with_progress(results, "Grading", len(groups)):
            for text in graded.texts:
                print(separator + text, flush=True)
                separator = "" if as_json else f"\n{'=' * 80}\n\n"
            if report_file:
                report_file.subjects += graded.subjects
            # One bad file must not hold up the others.
            if graded.refusal:
                print_refusal(graded.refusal)
            status = max(status, EXIT_REFUSED if graded.refusal else 0 if graded.has_passed else EXIT_NOT_PASSED)
    if report_file:
        report_file.write()
    raise typer.Exit(status)
