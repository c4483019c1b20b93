"""`flanklab diagnose`"""

from pathlib import Path
from typing import Annotated

import typer

import flanklab
from flanklab.errors import naming_file
from service.cli import options
from service.cli.output import print_result


def diagnose(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="The files of one gear.", readable=False)],
    part: options.PartFileOption = None,
    speed: Annotated[float | None, typer.Option(metavar="RPM", help="Give the orders in Hz at this speed.")] = None,
    misalignment: Annotated[float, typer.Option(metavar="UM", help="For the contact pattern, like fHβ.")] = 0,
    compound: Annotated[float, typer.Option(metavar="UM", help="The marking compound's thickness.")] = 6,
    plot: Annotated[Path | None, typer.Option(metavar="OUT", help="Also draw it, as PNG, SVG or PDF.")] = None,
    stylus_diameter: options.StylusOption = None,
    column: options.ColumnOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Say what makes a gear roll unevenly: causes, orders and contact pattern."""
    from flanklab.evaluation import analyse
    from flanklab.readers.validation import validated
    from flanklab.report.noise_text import diagnosis_text
    from flanklab.studies.diagnosis import DiagnosisOptions, diagnose, require_curves

    asked = validated(DiagnosisOptions, {"speed_rpm": speed, "misalignment_um": misalignment, "compound_um": compound})
    with naming_file(files[0]):
        columns = options.column_map(column)
        measurement = require_curves(flanklab.read(files, part, stylus_diameter_mm=stylus_diameter, columns=columns))
        diagnosis = diagnose(measurement, asked)
    if plot:
        from flanklab.report.noise_plot import save_diagnosis_plot

        save_diagnosis_plot(diagnosis, analyse(measurement).curves.single_flank, plot)
    print_result(diagnosis, diagnosis_text, as_json=as_json)
