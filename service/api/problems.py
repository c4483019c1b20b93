"""Every error as an RFC 9457 problem document."""

import json
import logging
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ConfigDict, Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from flanklab import InputError
from service.store.database import DATABASE_ERRORS

MEDIA_TYPE = "application/problem+json"

_log = logging.getLogger(__name__)
_MEANINGS = {
    400: "The body is not what its Content-Type says",
    401: "The key is missing, unknown or revoked",
    403: "The key's role does not allow this",
    404: "There is no such record",
    409: "The evaluation is still to come or has failed, or the part has changed meanwhile",
    413: "The body is over the size limit",
    422: "The input was refused",
}


class Problem(BaseModel):
    """What went wrong and, as far as it is known, where."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "type": "about:blank",
                    "title": "Unprocessable Entity",
                    "status": 422,
                    "detail": "0417.json, part.teeth: should be greater than or equal to 3, but is 0",
                    "cause": "should be greater than or equal to 3, but is 0",
                    "file": "0417.json",
                    "line": None,
                    "field": "part.teeth",
                }
            ]
        }
    )

    type: str = "about:blank"
    title: str
    status: int
    detail: str = Field(description="The place and the cause in one line, for people")
    cause: str
    file: str | None = None
    line: int | None = None
    field: str | None = Field(None, description="A key in the file, or a parameter of the call")


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """For a route's `responses`. Any call can be refused for its parameters, so 422 is always among them."""
    return {status: {"model": Problem, "description": _MEANINGS[status]} for status in sorted({*statuses, 422})}


def problem_response(status: int, error: InputError, headers: Mapping[str, str] | None = None) -> Response:
    place = {"file": error.file, "line": error.line, "field": error.field}
    problem = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status, "detail": str(error)}
    # Escaped to ASCII, because a cause may quote input that is no valid Unicode.
    return Response(json.dumps(problem | {"cause": error.cause} | place), status, headers, MEDIA_TYPE)


def parameter_error(error: RequestValidationError) -> InputError:
    first = error.errors()[0]
    cause = first["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if first["type"] == "extra_forbidden":
        cause = "unknown parameter; check its spelling"
    return InputError(cause, field=str(first["loc"][-1])[:60])


def database_away_response(error: Exception) -> Response:
    _log.error("the database is not available: %s", error)
    cause = "the database is not available; it is safe to send the same request again"
    return problem_response(503, InputError(cause), {"Retry-After": "5"})


def answer_errors_with_problems(app: FastAPI) -> None:
    @app.exception_handler(InputError)
    async def refused_input(_request: Request, error: InputError) -> Response:
        return problem_response(422, error)

    @app.exception_handler(RequestValidationError)
    async def refused_parameter(_request: Request, error: RequestValidationError) -> Response:
        return problem_response(422, parameter_error(error))

    @app.exception_handler(HTTPException)
    async def refused_call(_request: Request, error: HTTPException) -> Response:
        return problem_response(error.status_code, InputError(error.detail), error.headers)

    @app.exception_handler(ClientDisconnect)
    async def broken_off(_request: Request, _error: ClientDisconnect) -> Response:
        return problem_response(400, InputError("the connection ended before the body did"))

    async def database_away(_request: Request, error: Exception) -> Response:
        return database_away_response(error)

    for kind in DATABASE_ERRORS:
        app.add_exception_handler(kind, database_away)

    @app.exception_handler(Exception)
    async def defect(_request: Request, _error: Exception) -> Response:
        return problem_response(500, InputError("an internal error; the server's log has the details"))

    _document_media_type(app)


def _document_media_type(app: FastAPI) -> None:
    """FastAPI files every model under the route's own media type, and has no option to say otherwise."""
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        document = generate()
        for operation in (operation for path in document["paths"].values() for operation in path.values()):
            for status, response in operation["responses"].items():
                if not status.startswith("2"):
                    response["content"] = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
        return document

    app.openapi = openapi  # type: ignore[method-assign]
