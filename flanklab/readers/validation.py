"""Documents that people write, parsed and checked, with errors that they can act on."""

import json
import tomllib
from collections import Counter
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from flanklab.errors import InputError

_Model = TypeVar("_Model", bound=BaseModel)

_CAUSES = {
    "missing": "this is missing",
    "extra_forbidden": "unknown key; check its spelling",
    "finite_number": "NaN and infinity are no values; write null for a sample that was missed",
    "model_type": "an object is needed here",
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


def parse_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeated_keys)
    except json.JSONDecodeError as error:
        cut_off = not text.rstrip().endswith(("}", "]")) or error.pos >= len(text.rstrip())
        cause = "the JSON ends too early: the file is cut off" if cut_off and error.msg != "Extra data" else None
        raise InputError(cause or f"invalid JSON at column {error.colno}: {error.msg}", line=error.lineno) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("invalid JSON: it is nested too deeply, or holds an absurdly long number") from None


def parse_document(text: str) -> Any:
    """Parse JSON or TOML, whichever the text is."""
    if not text.strip():
        raise InputError("the file is empty")
    if text.lstrip().startswith("{"):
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
