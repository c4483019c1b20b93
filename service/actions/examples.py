"""Examples for the OpenAPI document. Tests hold them to the schemas, and send the measurement."""

from typing import Any

from pydantic import ConfigDict

_ID = "5f0c1d9e8a7b46c3b2a1908f7e6d5c4b"

MEASUREMENT: dict[str, Any] = {
    "format": "flanklab/1",
    "serial": "0417",
    "measured_at": "2026-03-02T06:41:00+01:00",
    "part": {"number": "G-18", "teeth": 18, "module_mm": 3, "face_width_mm": 20, "tolerance": {"class": 7}},
    "runout_um": [0.2, 1.9, 3.4, 4.6, 5.1, 5.0, 4.3, 3.1, 1.6, 0, -1.7, -3.2, -4.4, -5.0, -4.9, -4.2, -3.0, -1.5],
}

RECEIPT: dict[str, Any] = {
    "id": _ID,
    "ids": [_ID],
    "earlier_ids": [],
    "status": "queued",
    "verdict": None,
    "error": None,
}

SUMMARY: dict[str, Any] = {
    "id": _ID,
    "status": "done",
    "verdict": "pass",
    "class_achieved": 5,
    "part": "G-18",
    "serial": "0417",
    "station": "cmm-2",
    "stage": "honed",
    "measured_at": "2026-03-02T05:41:00+00:00",
    "received_at": "2026-03-02T05:44:12.503000+00:00",
}

RECORD: dict[str, Any] = SUMMARY | {
    "error": None,
    "files": [{"name": "0417.json", "size_bytes": 312, "sha256": _ID + _ID[::-1]}],
}


def with_example(example: dict[str, Any]) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": [example]})
