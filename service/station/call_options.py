"""The address, the key and the upload's parameters, checked before any file is touched."""

import json
import re
from typing import Annotated, Any
from zoneinfo import available_timezones

import httpx
from pydantic import ConfigDict, Field, PlainSerializer, ValidationError

from flanklab.model.tolerance import AccuracyClass, StandardName, Uncertainty
from flanklab.readers.options import StylusDiameter
from flanklab.readers.validation import input_error
from flanklab.schema import Label, OutputDocument
from flanklab.standards import standard_named
from service.station.faults import ConfigurationError

API_PATH = "/api/v1"
OPTION_OF_PARAMETER = {
    "part": "--part",
    "class": "--class",
    "standard": "--standard",
    "station": "--station",
    "stage": "--stage",
    "uncertainty_um": "--uncertainty",
    "time_zone": "--time-zone",
    "stylus_diameter_mm": "--stylus-diameter",
    "columns": "--column",
    "serial": "--serial",
}


class _Parameters(OutputDocument):
    model_config = ConfigDict(allow_inf_nan=False, extra="ignore")

    part: Label | None = None
    class_: AccuracyClass | None = Field(None, alias="class")
    standard: StandardName | None = None
    station: Label | None = None
    stage: Label | None = None
    uncertainty_um: Uncertainty | None = None
    time_zone: str | None = None
    stylus_diameter_mm: StylusDiameter | None = None
    columns: Annotated[dict[str, str], PlainSerializer(json.dumps)] | None = None
    serial: Label | None = None


def checked_parameters(options: dict[str, Any]) -> dict[str, str]:
    """Pick the query of every upload from a command's options. What is unset is left to the server's defaults."""
    try:
        parameters = _Parameters.model_validate({name.rstrip("_"): value for name, value in options.items()})
    except ValidationError as error:
        refusal = input_error(error)
        raise ConfigurationError(refusal.cause, field=OPTION_OF_PARAMETER.get(refusal.field or "")) from None
    standard = standard_named(parameters.standard) if parameters.standard else None
    if standard and parameters.class_ is not None and parameters.class_ not in standard.classes:
        raise ConfigurationError(standard.classes_text, field="--class")
    if parameters.time_zone is not None and parameters.time_zone not in available_timezones():
        raise ConfigurationError("write the name of an IANA time zone, such as Europe/Berlin", field="--time-zone")
    return {name: str(value) for name, value in parameters.model_dump(by_alias=True, exclude_none=True).items()}


def checked_url(text: str) -> str:
    """Give the service's root in one spelling. A bad one is not quoted, as it may hold a password."""
    try:
        url = httpx.URL(text.strip())
        usable = url.scheme in ("http", "https") and url.host.encode("idna") and 0 < (url.port or 1) < 2**16
    except (httpx.InvalidURL, ValueError):
        usable = False
    if not usable or url.userinfo or url.query or url.fragment:
        raise ConfigurationError(
            "write it as https://HOST or http://HOST:PORT, with no password or query", field="--url"
        )
    return str(url).rstrip("/").removesuffix("/measurements").removesuffix(API_PATH)


def checked_key(text: str | None) -> str | None:
    """Check the key here, because the HTTP library would quote a bad header in its error."""
    key = (text or "").strip()
    if not re.fullmatch(r"[!-~]*", key):
        raise ConfigurationError("a key has only ASCII characters, and no spaces", field="--key")
    return key or None
