"""The checkers notice what would break a promise, and let additions pass."""

from typing import Annotated, Literal

import pytest
import typer
from fastapi import FastAPI
from pydantic import Field, create_model

from tests.promises.answers import losses
from tests.promises.interface import columns, commands, python_export, routes, snapshot_of
from tests.promises.record import add_release, add_to_snapshot
from tests.promises.shapes import broken_promises

MEMBERS = {"teeth": (Annotated[int, Field(ge=3)], ...), "hand": (Literal["left", "right"], "left")}


def api(takes=None, gives=None, path="/gears"):
    """One route, with nested documents whose members are changed as given. None removes one."""

    def document(name, changes):
        gear = create_model(f"{name}Gear", **{key: each for key, each in (MEMBERS | (changes or {})).items() if each})
        return create_model(name, gears=(list[gear] | None, ...))

    def compute(case: document("Case", takes)) -> document("Result", gives): ...

    app = FastAPI()
    app.post(path)(compute)
    return snapshot_of(routes(app.openapi()))


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"path": "/wheels"}, "POST /gears: is gone"),
        ({"takes": {"hand": None}}, "gears[].hand: is gone"),
        ({"takes": {"hand": None, "side": MEMBERS["hand"]}}, "hand: is gone"),
        ({"takes": {"module_mm": (float, ...)}}, "module_mm: is now required"),
        ({"takes": {"hand": (Literal["left", "right"], ...)}}, "hand: is now required"),
        ({"takes": {"teeth": (str, ...)}}, "teeth: is no longer of type integer"),
        ({"takes": {"teeth": (Annotated[int, Field(ge=5)], ...)}}, "minimum is stricter"),
        ({"takes": {"teeth": (Annotated[int, Field(ge=3, le=99)], ...)}}, "maximum is stricter"),
        ({"takes": {"hand": (Literal["left"], "left")}}, "'right' is gone"),
        ({"takes": {"hand": (Literal["left", "right"], "right")}}, "has another default"),
        ({"gives": {"teeth": None}}, "teeth: is gone"),
        ({"gives": {"teeth": None, "z": MEMBERS["teeth"]}}, "teeth: is gone"),
        ({"gives": {"teeth": (float, ...)}}, "can now be of type number"),
        ({"gives": {"teeth": (int | None, ...)}}, "can now be of type null"),
        ({"gives": {"teeth": (int, 20)}}, "can now be missing"),
        ({"gives": {"hand": (Literal["left", "other"], "left")}}, "'right' is gone"),
    ],
)
def test_a_break_in_a_route_is_named(changes, complaint):
    assert complaint in "\n".join(broken_promises(api(), api(**changes)))


@pytest.mark.parametrize(
    "changes",
    [
        {"takes": {"module_mm": (float, 1)}},
        {"takes": {"teeth": (float | None, None), "hand": (str, "left")}},
        {"gives": {"module_mm": (float, ...), "hand": (Literal["left", "right", "spur"], ...)}},
    ],
)
def test_looser_inputs_and_richer_outputs_pass(changes):
    assert broken_promises(api(), api(**changes)) == []


def of_command(function):
    app = typer.Typer(add_completion=False)
    app.command()(function)
    return snapshot_of(commands(app))


@pytest.mark.parametrize("describe", [of_command, lambda function: snapshot_of(python_export("grade", function))])
def test_a_break_in_a_command_or_a_function_is_named(describe):
    def promised(file: str, limit: int = 1) -> None: ...
    def extended(file: str, limit: int = 1, merge: bool = False) -> None: ...
    def renamed(file: str, most: int = 1) -> None: ...
    def retyped(file: str, limit: bool = True) -> None: ...
    def demanding(file: str, part: str, limit: int = 1) -> None: ...

    def complaints(function):
        return "\n".join(broken_promises(describe(promised), describe(function)))

    assert complaints(extended) == ""
    assert "limit: is gone" in complaints(renamed)
    assert "limit: is no longer of type int" in complaints(retyped)
    assert "is now required" in complaints(demanding)


def test_a_new_column_goes_at_the_end():
    promised, appended, inserted = (snapshot_of([columns("table", each)]) for each in ("a,b", "a,b,c", "a,c,b"))
    assert broken_promises(promised, appended) == []
    assert broken_promises(promised, inserted) == ["columns of table: the value '2 b' is gone"]


def test_recording_adds_and_never_drops(tmp_path):
    path = tmp_path / "interface.json"
    add_to_snapshot(path, api())
    add_to_snapshot(path, api(gives={"module_mm": (float, ...)}))
    richer = path.read_text()

    with pytest.raises(SystemExit, match="module_mm: is gone"):
        add_to_snapshot(path, api())
    assert path.read_text() == richer
    with pytest.raises(SystemExit, match="never made again"):
        add_release(tmp_path)


@pytest.mark.parametrize(
    ("recorded", "richer", "poorer"),
    [
        (
            {"body": {"items": [{"value": 1.5}]}},
            {"body": {"items": [{"value": 1.5, "unit": "um"}]}},
            [{"body": {"items": items}} for items in ([], [{}], [{"value": 1.501}], [{"value": "1.5"}])],
        ),
        ({"rows": [{"id": "1"}]}, {"rows": [{"id": "1", "ok": "true"}]}, [{"rows": []}, {"rows": [{"key": "1"}]}]),
        ({"fields": ["K0001 2"] * 2}, {"fields": ["K0001 2"] * 3}, [{"fields": ["K0001 2"]}]),
    ],
)
def test_a_loss_in_an_answer_is_noticed(recorded, richer, poorer):
    assert losses("/x", recorded, richer) == []
    assert all(losses("/x", recorded, each) for each in (*poorer, {"status": 500}))
