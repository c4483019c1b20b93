"""Building blocks of the documents that flanklab reads and writes."""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]

MAX_TEETH = 2000
MAX_SAMPLES_PER_TRACE = 100_000
MAX_TRACES = 10_000
MAX_LABEL_LENGTH = 200
MAX_DEVIATION_UM = 1e6


class InputDocument(BaseModel):
    """Written by people. An unknown key is refused: a mistyped limit must not become no limit."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, validate_by_name=True, serialize_by_alias=True
    )


class OutputDocument(BaseModel):
    """Written by flanklab."""

    model_config = ConfigDict(
        frozen=True,
        allow_inf_nan=False,
        validate_by_name=True,
        serialize_by_alias=True,
        json_schema_serialization_defaults_required=True,
    )


def _no_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("a number is needed, not true or false")
    return value


def _whole_number_as_text(value: Any) -> Any:
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    return value.strip() if isinstance(value, str) else value


def _printable(text: str) -> str:
    if any(ord(character) < 32 or 0x7F <= ord(character) < 0xA0 for character in text):
        raise ValueError("control characters are not allowed")
    return text


NOT_BOOLEAN = BeforeValidator(_no_boolean)
Micrometres = Annotated[float, Field(ge=-MAX_DEVIATION_UM, le=MAX_DEVIATION_UM), NOT_BOOLEAN]
Position = Annotated[float, Field(ge=-1e5, le=1e5), NOT_BOOLEAN]
Length = Annotated[float, Field(ge=0.01, le=1e5), NOT_BOOLEAN]
Module = Annotated[float, Field(ge=0.05, le=100), NOT_BOOLEAN]
PressureAngle = Annotated[float, Field(ge=10, le=45), NOT_BOOLEAN]
HelixAngle = Annotated[float, Field(ge=-60, le=60), NOT_BOOLEAN]
FaceWidth = Annotated[float, Field(ge=0.1, le=3000), NOT_BOOLEAN]
Label = Annotated[
    str,
    Field(min_length=1, max_length=MAX_LABEL_LENGTH),
    BeforeValidator(_whole_number_as_text),
    AfterValidator(_printable),
]
