"""The public interface as it stands, with every part of it described as a schema."""

import inspect
import re
import tomllib
import types
import typing
from collections.abc import Iterable

import typer
from prometheus_client.parser import text_string_to_metric_families
from pydantic import BaseModel, TypeAdapter

import flanklab
from flanklab.export.table import csv_pieces
from flanklab.readers import document
from flanklab.tools.bevel.flanks import FlanksCase, generate_flanks, nominal_csv
from flanklab.vocabulary import SYMBOLS
from service.api.monitoring.monitor import _Snapshot
from service.cli.main import app as command_line
from service.settings import Settings
from tests.bevel_measurements import EXAMPLES
from tests.promises.shapes import shape_of
from tests.promises.warning_codes import warning_codes

_PUBLIC_ATTRIBUTES = {
    "Measurement": ("part", "serial", "station", "stage", "measured_at"),
    "InputError": ("cause", "file", "line", "field"),
}


def interface_of(client):
    """`client` calls a service that needs no key."""
    entries = [*routes(client.get("/openapi.json").json()), *commands(command_line), *_settings(), *_documents()]
    for name in flanklab.__all__:
        entries += python_export(name, getattr(flanklab, name))
    return snapshot_of([*entries, *_exports(), *_metrics(client), *_vocabulary()])


def snapshot_of(entries):
    """An entry is a side, a name, a schema, and the document that its references point into, if that is another."""
    snapshot = {"inputs": {}, "outputs": {}, "objects": {}}
    for side, name, schema, *root in entries:
        snapshot[side][name] = shape_of(schema, root[0] if root else schema, snapshot["objects"])
    return snapshot


def _object(members, required=()):
    return {"type": "object", "properties": members, "required": list(required)}


def _names(names):
    return {"type": "string", "enum": list(names)}


def routes(openapi):
    for path, operations in openapi["paths"].items():
        for method, operation in operations.items():
            route, body = f"{method.upper()} {path}", operation.get("requestBody", {})
            parameters = {f"{each['in']} {each['name']}": each for each in operation.get("parameters", ())}
            members = {name: each["schema"] for name, each in parameters.items()}
            required = [name for name, each in parameters.items() if each.get("required")]
            if body:
                members["body"] = _object({kind: each.get("schema", {}) for kind, each in body["content"].items()})
            yield "inputs", route, _object(members, required + ["body"] * body.get("required", False)), openapi
            for status, answer in operation["responses"].items():
                # Every error is the one problem document.
                if status.startswith("2") or status == "default":
                    kinds = {kind: each.get("schema", {}) for kind, each in answer.get("content", {}).items()}
                    yield "outputs", f"{route} {status}", _object(kinds), openapi


def commands(app):
    yield from _command("flanklab", typer.main.get_command(app))


def _command(name, command):
    hints = typing.get_type_hints(inspect.unwrap(command.callback)) if command.callback else {}
    members, required, position = {}, [], 0
    for parameter in command.params:
        if parameter.name not in hints:
            continue
        schema = _flag_schema(parameter, hints[parameter.name])
        if parameter.param_type_name == "argument":
            position += 1
            spellings = [f"argument {position}"]
        else:
            spellings = [
                *parameter.opts,
                *parameter.secondary_opts,
                *([f"${parameter.envvar}"] * bool(parameter.envvar)),
            ]
        members |= dict.fromkeys(spellings, schema)
        required += spellings[:1] * parameter.required
    yield "inputs", name, _object(members, required)
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from _command(f"{name} {word}", subcommand)


def _flag_schema(parameter, hint):
    # Null only says that the flag may be left out.
    kinds = [each for each in _union_members(hint) if each is not types.NoneType]
    schema = TypeAdapter(kinds[0]).json_schema()
    bounds = getattr(parameter, "type", parameter)
    stated = {"minimum": getattr(bounds, "min", None), "maximum": getattr(bounds, "max", None)}
    if isinstance(parameter.default, str | int | float):
        stated["default"] = parameter.default
    return schema | {key: value for key, value in stated.items() if value is not None}


def _settings():
    schema = Settings.model_json_schema()
    prefix = Settings.model_config["env_prefix"]
    members = {prefix + name.upper(): each for name, each in schema["properties"].items()}
    yield "inputs", "settings", _object(members, (prefix + name.upper() for name in schema.get("required", ()))), schema


def _documents():
    """The cases and `flanklab-bevel/1` are among the routes' bodies."""
    yield "inputs", "part file", flanklab.Part.model_json_schema()
    yield "inputs", "flanklab/1 with a part", document._WithPart.model_json_schema()
    yield "inputs", "flanklab/1 with a part's number", document._WithPartNumber.model_json_schema()


def python_export(name, value):
    place = f"flanklab.{name}"
    if inspect.isfunction(value):
        yield "inputs", f"{place}()", _arguments(value)
        yield "outputs", f"{place}()", _python_type(typing.get_type_hints(value)["return"])
    elif not inspect.isclass(value):
        yield "outputs", place, _python_type(type(value))
    elif issubclass(value, BaseModel):
        yield "outputs", place, value.model_json_schema(by_alias=False, mode="serialization")
    else:
        hints = typing.get_type_hints(value.__init__)
        attributes = {each: _python_type(hints[each]) for each in _PUBLIC_ATTRIBUTES[name] if each in hints}
        yield "outputs", place, _object(attributes)
        if issubclass(value, Exception):
            yield "inputs", f"{place}()", _arguments(value.__init__)
            yield "outputs", f"{place} is a", _names(each.__name__ for each in value.__mro__)


def _arguments(function):
    hints, members, required = typing.get_type_hints(function), {}, []
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for position, each in enumerate(parameters, 1):
        schema = _python_type(hints[each.name])
        if each.default is each.empty:
            required.append(each.name)
        else:
            schema["default"] = repr(each.default)
        if each.kind is not each.POSITIONAL_ONLY:
            members[each.name] = schema
        if each.kind is not each.KEYWORD_ONLY:
            members[f"{each.name} in place {position}"] = schema
    return _object(members, required)


def _union_members(hint):
    return typing.get_args(hint) if typing.get_origin(hint) in (typing.Union, types.UnionType) else (hint,)


def _python_type(hint):
    """Without module names, which are internal."""

    def alternative(kind):
        if typing.get_origin(kind) in (list, Iterable):
            return {"type": typing.get_origin(kind).__name__, "items": _python_type(typing.get_args(kind)[0])}
        text = kind.__name__ if isinstance(kind, type) else re.sub(r"(\w+\.)+", "", str(kind))
        return {"type": "null" if kind is types.NoneType else text}

    return {"anyOf": [alternative(each) for each in _union_members(hint)]}


def columns(name, heading):
    """With their places, so that a new column can only go at the end."""
    numbered = enumerate(heading.removeprefix("\ufeff").split(","), 1)
    return "outputs", f"columns of {name}", _names(f"{place} {each}" for place, each in numbered)


def _exports():
    """The Q-DAS fields are held by the stored databases' answers."""
    flanks = generate_flanks(FlanksCase.model_validate(tomllib.loads((EXAMPLES / "bevel-38-51.toml").read_text())))
    yield columns("measurements.csv", "".join(csv_pieces([])).splitlines()[0])
    yield columns("nominal.csv", nominal_csv(flanks).decode().splitlines()[0])


def _metrics(client):
    client.get("/healthz")
    with_broker = _Snapshot(None, broker_up=True).collect()
    for family in (*text_string_to_metric_families(client.get("/metrics").text), *with_broker):
        if family.name.startswith("flanklab_") and not family.name.endswith("_created"):
            labels = sorted({label for sample in family.samples for label in sample.labels})
            yield "outputs", f"metric {family.name} ({family.type})", _names(["(value)", *labels])


def _vocabulary():
    yield "outputs", "characteristics", _names(SYMBOLS)
    yield "outputs", "warning codes", _names(warning_codes())
