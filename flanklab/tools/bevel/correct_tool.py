"""The correction of a bevel gear's settings as a tool."""

import json
from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, model_validator

from flanklab.errors import InputError
from flanklab.model.measurement import BevelMeasurement
from flanklab.model.sources import Sources
from flanklab.readers import ReadContext, SourceFile, read_merged
from flanklab.schema import NOT_BOOLEAN, InputDocument, Label
from flanklab.tools.bevel.adjustments import USUAL_CHANGES, SettingName
from flanklab.tools.bevel.compare_tool import largest_um, topography_plot, topography_table
from flanklab.tools.bevel.correction import Correction, correct
from flanklab.tools.bevel.example import MEASURED_EXAMPLE
from flanklab.tools.tool import Export, Table, Tool


class CorrectionCase(InputDocument):
    model_config = ConfigDict(json_schema_extra={"examples": [{"measured": MEASURED_EXAMPLE}]})

    measurement: Label | None = Field(None, description="A stored bevel measurement's id")
    measured: dict[str, Any] | None = Field(None, description="Or a bevel measurement's document")
    adjust: Annotated[tuple[SettingName, ...], Field(min_length=1, max_length=20)] = tuple(USUAL_CHANGES)
    noise_um: Annotated[float, Field(ge=0.01, le=100, description="A measured point's scatter"), NOT_BOOLEAN] = 0.5

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.measurement is None) == (self.measured is None):
            raise ValueError("give either a measurement's id or the measured document, and clear the other")
        return self


def _corrected(case: CorrectionCase, sources: Sources) -> Correction:
    if case.measurement:
        measurement = sources.measurement(case.measurement, None)
    else:
        measurement = read_merged([SourceFile("measured", json.dumps(case.measured).encode())], ReadContext())[0]
    if not isinstance(measurement, BevelMeasurement):
        raise InputError("this is no measurement of a bevel gear")
    result = correct(measurement.case, measurement.deviation_um, case.adjust, case.noise_um, measurement.stock_um)
    return result.model_copy(update={"warnings": [*measurement.notices, *result.warnings]})


def _findings(_case: CorrectionCase, result: Correction) -> list[str]:
    before_um, after_um = largest_um(result.measured), largest_um(result.remaining)
    findings = [f"With these changes the largest deviation would go from {before_um:.1f} to {after_um:.1f} µm."]
    depth = f"They change the slot's depth by {result.depth_change_um:+z.0f} µm"
    if (thickness_um := result.tooth_thickness_change_um) is None:
        return [*findings, f"{depth}. The flanks are cut apart, so set the tooth's thickness anew."]
    return [*findings, f"{depth}, and the tooth's thickness by {thickness_um:+z.0f} µm."]


def _tables(_case: CorrectionCase, result: Correction) -> list[Table]:
    rows = [
        (
            each.setting,
            *(f"{each.value:z.6f}", f"{each.change:+z.6f}", f"{each.corrected:z.6f}", f"{each.resolution:.0%}"),
        )
        for each in result.changes
    ]
    alike = [(each.setting, ", ".join(each.confused_with[:2])) for each in result.changes if each.confused_with]
    return [
        Table("Changes", ("Setting", "Now", "Change", "Corrected", "Resolved"), rows),
        *([Table("Not told apart", ("Setting", "Most like"), alike)] if alike else []),
        topography_table("As measured", result.measured),
        topography_table("What would remain", result.remaining),
    ]


TOOL = Tool(
    title="Bevel correction",
    purpose="The change of settings that best cancels a bevel gear's measured topography, and what would remain.",
    case=CorrectionCase,
    result=Correction,
    compute=_corrected,
    findings=_findings,
    tables=_tables,
    plots=lambda _case, result: [
        topography_plot("As measured", result.measured),
        topography_plot("What would remain", result.remaining, largest_um(result.measured)),
    ],
    exports=[
        Export(
            "corrected.json",
            "The corrected case",
            lambda _case, result: json.dumps(result.corrected_case, indent=2).encode(),
        )
    ],
)
