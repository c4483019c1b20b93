"""Drawings in inches. Their lengths become millimetres as they are read, so no other code knows of them."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, GetJsonSchemaHandler, TypeAdapter, model_validator
from pydantic.json_schema import JsonSchemaValue

from flanklab.schema import NOT_BOOLEAN, InputDocument

MM_PER_INCH = 25.4
_PITCH = "diametral_pitch"
_Inches = Annotated[float, Field(allow_inf_nan=False), NOT_BOOLEAN]
_Pitch = Annotated[_Inches, Field(ge=0.254, le=508)]
# As dictionaries, so that an error names the key that was typed.
_LENGTHS, _RANGES = TypeAdapter(dict[str, _Inches]), TypeAdapter(dict[str, tuple[_Inches, _Inches]])
_PITCHES = TypeAdapter(dict[str, _Pitch])


def inch_key(key: str) -> str | None:
    """Return the key that states this length in inches, or None where it is no length."""
    return _PITCH if key == "module_mm" else f"{key[:-3]}_in" if key.endswith("_mm") else None


class DrawingDocument(InputDocument):
    """Takes a key ending in `_in` for each one ending in `_mm`, and `diametral_pitch` for `module_mm`."""

    @model_validator(mode="before")
    @classmethod
    def _in_millimetres(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        data = dict(data)
        for key in cls.model_fields:
            if (other := inch_key(key)) and (given := data.pop(other, None)) is not None:
                if data.get(key) is not None:
                    raise ValueError(f"give {key} or {other}, not both")
                data[key] = _converted(other, given)
        return data

    @classmethod
    def __get_pydantic_json_schema__(cls, core_schema: Any, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        schema = handler(core_schema)
        whole = handler.resolve_ref_schema(schema)
        for key, field in cls.model_fields.items():
            if other := inch_key(key):
                shape: JsonSchemaValue = {"type": "number"}
                if "array" in str(whole["properties"][key]):
                    shape = {"type": "array", "items": shape, "minItems": 2, "maxItems": 2}
                whole["properties"][other] = shape | {"writeOnly": True, "description": f"In place of `{key}`"}
                if handler.mode == "validation" and field.is_required() and key in whole["required"]:
                    whole["required"].remove(key)
        return schema


def _converted(key: str, given: Any) -> float | list[float]:
    if key == _PITCH:
        return round(MM_PER_INCH / _PITCHES.validate_python({key: given})[key], 9)
    if isinstance(given, list | tuple):
        return [round(MM_PER_INCH * each, 9) for each in _RANGES.validate_python({key: given})[key]]
    return round(MM_PER_INCH * _LENGTHS.validate_python({key: given})[key], 9)
