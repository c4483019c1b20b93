"""Documents that people write, parsed and checked, with errors that they can act on."""

import json
import re
import tomllib
from collections import Counter
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from flanklab.errors import InputError
from flanklab.readers.foreign import foreign_format

_Model = TypeVar("_Model", bound=BaseModel)

_CAUSES = {
    "missing": "this is missing",
    "extra_forbidden": "unknown key; check its spelling",
    "finite_number": "NaN and infinity are no values; write null for a sample that was missed",
    "model_type": "an object is needed here",
}
_JSON_START = re.compile(r"(?:\s++|(?://|#)[^\n]*+|/\*.*?\*/)*+(?:\[\s*)?\{", re.DOTALL)
# What people type where JSON's parser stops.
_JSON_SLIPS = {
    r"//|/\*|#": "JSON has no comments, so delete this one",
    r"['“”„]": "JSON needs straight double quotes",
    r"(True|False|None)\b": "JSON spells true, false and null in small letters",
}


def input_error(error: ValidationError) -> InputError:
    """Return a validation's first error, with its path. A mistyped key explains a missing one, so it goes first."""
    errors = error.errors(include_url=False)
    first = next((each for each in errors if each["type"] == "extra_forbidden"), errors[0])
    path = "".join(f"[{key}]" if isinstance(key, int) else f".{key[:60]}" for key in first["loc"] if key != "[key]")
    cause = _CAUSES.get(first["type"]) or first["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if first["type"] not in (*_CAUSES, "value_error") and isinstance(first["input"], str | int | float | None):
        cause += f", but is {repr(first['input'])[:40]}"
    if len(errors) > 1:
        cause += f" (and {len(errors) - 1} more)"
    return InputError(cause, field=path.lstrip(".").encode(errors="replace").decode() or None)


def validated(model: type[_Model], data: Any) -> _Model:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise input_error(error) from None


def looks_like_json(text: str) -> bool:
    """Say whether an object or a list of objects begins here, perhaps after comments, which JSON does not allow."""
    return _JSON_START.match(text) is not None


def parse_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeated_keys)
    except json.JSONDecodeError as error:
        raise InputError(_json_fault(text, error), line=error.lineno) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("invalid JSON: it is nested too deeply, or holds an absurdly long number") from None


def _json_fault(text: str, error: json.JSONDecodeError) -> str:
    before, rest = text[: error.pos].rstrip(), text[error.pos :].rstrip()
    slip = next((advice for pattern, advice in _JSON_SLIPS.items() if re.match(pattern, rest)), None)
    if re.match(r",\s*[}\]]", before[-1:] + rest[:1]) or "trailing comma" in error.msg:
        slip = "JSON allows no comma before a closing bracket"
    if not slip and not rest.endswith(("}", "]")) and error.msg != "Extra data":
        return "the JSON ends too early: the file is cut off"
    return f"invalid JSON at column {error.colno}: {slip or error.msg}"


def parse_document(text: str) -> Any:
    """Parse JSON or TOML, whichever the text is."""
    if not text.strip():
        raise InputError("the file is empty")
    if refusal := foreign_format(text, "Give the data as JSON or TOML"):
        raise refusal
    if looks_like_json(text):
        return parse_json(text)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"neither JSON nor valid TOML: {error}") from None


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {key[:60]!r} stands twice in one object, so it is unclear which value holds")
    return members
