"""flanklab's own JSON document, `flanklab/1`."""

from dataclasses import replace
from datetime import datetime
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from flanklab.errors import InputError
from flanklab.model.measurement import CurveMeasurement, Pitch, Trace
from flanklab.model.part import Part
from flanklab.model.results import Notice
from flanklab.readers.parts import choose_part
from flanklab.readers.pitch import check_one_per_tooth, pitch_from_singles
from flanklab.readers.source import ReadContext, SourceFile
from flanklab.readers.text.numbers import shortfalls_of_failures, without_failures
from flanklab.readers.validation import looks_like_json, parse_json, validated
from flanklab.schema import (
    MAX_DEVIATION_UM,
    MAX_SAMPLES_PER_TRACE,
    NOT_BOOLEAN,
    InputDocument,
    Label,
    Length,
    Position,
)
from flanklab.vocabulary import FLANKS, Flank, Numbering, TraceKind

FORMAT = "flanklab/1"

# Strict, and so checked without a Python call for each sample.
Deviation = Annotated[float, Field(strict=True, ge=-MAX_DEVIATION_UM, le=MAX_DEVIATION_UM)]
Coordinate = Annotated[float, Field(strict=True, ge=-1e5, le=1e5)]
OptionalLabel = Annotated[Label | None, BeforeValidator(lambda text: None if text == "" else text)]
_Deviations = Annotated[list[Deviation | None], Field(max_length=MAX_SAMPLES_PER_TRACE, fail_fast=True)]
_Positions = Annotated[list[Coordinate], Field(min_length=2, max_length=MAX_SAMPLES_PER_TRACE, fail_fast=True)]


def _lowercase(word: Any) -> Any:
    return word.strip().lower() if isinstance(word, str) else word


class _FlankPitch(InputDocument):
    cumulative_um: _Deviations | None = None
    single_um: _Deviations | None = None

    @model_validator(mode="after")
    def _has_values(self) -> Self:
        if self.cumulative_um is None and self.single_um is None:
            raise ValueError("give cumulative_um or single_um")
        return self


class _Pitch(InputDocument):
    left: _FlankPitch | None = None
    right: _FlankPitch | None = None
    diameter_mm: Length | None = None
    probed_diameter_mm: Length | None = None
    face_mm: Position | None = None


class _Trace(InputDocument):
    tooth: Annotated[int, Field(ge=1), NOT_BOOLEAN]
    flank: Annotated[Flank, BeforeValidator(_lowercase)]
    deviation_um: _Deviations


class _Profile(_Trace):
    roll_mm: _Positions
    face_mm: Position | None = None


class _Helix(_Trace):
    face_mm: _Positions
    diameter_mm: Length | None = None


class _Document(InputDocument):
    format: Literal["flanklab/1"]
    serial: OptionalLabel = None
    station: OptionalLabel = None
    stage: OptionalLabel = None
    measured_at: datetime | None = None
    numbering: Annotated[Numbering, BeforeValidator(_lowercase)] = "clockwise"
    pitch: _Pitch | None = None
    runout_um: _Deviations | None = None
    filtered: bool = False
    profiles: list[_Profile] | None = None
    helices: list[_Helix] | None = None


class _WithPart(_Document):
    part: Part


class _WithPartNumber(_Document):
    part: Label | None = None


def recognises(source: SourceFile) -> bool:
    return looks_like_json(source.text)


def read(source: SourceFile, context: ReadContext) -> list[CurveMeasurement]:
    if not isinstance(data := parse_json(source.text), dict):
        raise InputError("this JSON is a list, but a measurement is one object: save each in a file of its own")
    return [measurement_from(data, context)]


def measurement_from(data: dict[str, Any], context: ReadContext) -> CurveMeasurement:
    if data.get("format") != FORMAT:
        found = f"is {data['format']!a:.40}" if "format" in data else "is missing"
        raise InputError(f"{found}, but a JSON measurement must say {FORMAT!r}", field="format")
    if isinstance(data.get("part"), dict) and set(data["part"]) == {"number"}:
        data["part"] = data["part"]["number"]
    document: _WithPart | _WithPartNumber
    document = validated(_WithPart, data) if isinstance(data.get("part"), dict) else validated(_WithPartNumber, data)
    part = choose_part(document.part, context)
    notices: list[Notice] = []
    pitch = _pitch(document.pitch or _Pitch(), part, notices)
    traces, runout_um = _traces(document, notices), None
    if document.runout_um:
        runout_um = without_failures(document.runout_um, "runout_um", notices)
        check_one_per_tooth(runout_um, part.teeth, "runout_um")
    return CurveMeasurement(
        part=part,
        serial=document.serial,
        station=document.station,
        stage=document.stage,
        measured_at=document.measured_at,
        numbering=document.numbering,
        traces=traces,
        pitch=pitch,
        runout_um=runout_um,
        shortfalls=shortfalls_of_failures(notices),
        notices=tuple(notices),
    )


def _pitch(table: _Pitch, part: Part, notices: list[Notice]) -> dict[Flank, Pitch]:
    pitch = {}
    for flank in FLANKS:
        if (given := getattr(table, flank)) is None:
            continue
        columns = {
            name: without_failures(each, f"pitch.{flank}.{name}", notices) for name, each in given if each is not None
        }
        for name, values_um in columns.items():
            check_one_per_tooth(values_um, part.teeth, f"pitch.{flank}.{name}")
        if "cumulative_um" in columns:
            values = Pitch(columns["cumulative_um"])
            if "single_um" in columns and np.any(np.abs(values.single_um - columns["single_um"]) > 0.2):
                raise InputError("single_um and cumulative_um disagree; give one of them", field=f"pitch.{flank}")
        else:
            values, found = pitch_from_singles(columns["single_um"], flank)
            notices += found
        pitch[flank] = replace(
            values, diameter_mm=table.diameter_mm, probed_diameter_mm=table.probed_diameter_mm, face_mm=table.face_mm
        )
    return pitch


def _traces(document: _Document, notices: list[Notice]) -> tuple[Trace, ...]:
    def trace(kind: TraceKind, given: _Trace, along: list[float], position_mm: float | None, field: str) -> Trace:
        along_mm, deviation_um = np.array(along), without_failures(given.deviation_um, field, notices)
        if len(along_mm) != len(deviation_um):
            raise InputError(f"{len(along_mm)} positions for {len(deviation_um)} deviations", field=field)
        order = np.argsort(along_mm)
        along_mm, deviation_um = along_mm[order], deviation_um[order]
        if len(repeated := along_mm[1:][np.diff(along_mm) < 1e-9]):
            raise InputError(f"the position {repeated[0]:g} mm stands twice", field=field)
        return Trace(kind, given.tooth, given.flank, along_mm, deviation_um, position_mm, document.filtered)

    profiles, helices = enumerate(document.profiles or []), enumerate(document.helices or [])
    return (
        *(trace("profile", each, each.roll_mm, each.face_mm, f"profiles[{index}]") for index, each in profiles),
        *(trace("helix", each, each.face_mm, each.diameter_mm, f"helices[{index}]") for index, each in helices),
    )
