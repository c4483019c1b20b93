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
from flanklab.remedies import Place, with_how_to
from service.api.access.roles import comes_from_own_page
from service.errors import DATABASE_ERRORS, ConflictError, ForbiddenError, NotFoundError, PendingError

MEDIA_TYPE = "application/problem+json"
_STATUS_OF_REFUSAL = {ForbiddenError: 403, NotFoundError: 404, ConflictError: 409, PendingError: 409}
REFUSALS: tuple[type[Exception], ...] = (InputError, RequestValidationError, HTTPException, *_STATUS_OF_REFUSAL)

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
    detail: str = Field(description="The place, the cause and how to mend it, in one line for people")
    cause: str
    file: str | None = None
    line: int | None = None
    field: str | None = Field(None, description="A key in the file, or a parameter of the call")


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """Describe errors for a route's `responses`. Any call can be refused for its parameters, so 422 is always there."""
    return {status: {"model": Problem, "description": _MEANINGS[status]} for status in sorted({*statuses, 422})}


def explain(error: Exception) -> tuple[int, InputError, Mapping[str, str] | None]:
    """Give the status, the cause and the headers that answer an error, in the API and on a page alike."""
    if isinstance(error, InputError):
        return 422, error, None
    if isinstance(error, RequestValidationError):
        return 422, _parameter_error(error), None
    if isinstance(error, HTTPException):
        return error.status_code, InputError(error.detail), error.headers
    if isinstance(error, ClientDisconnect):
        return 400, InputError("the connection ended before the body did"), None
    if isinstance(error, DATABASE_ERRORS):
        _log.error("the database is not available: %s", error)
        cause = "the database is not available; it is safe to send the same request again"
        return 503, InputError(cause), {"Retry-After": "5"}
    if status := _STATUS_OF_REFUSAL.get(type(error)):
        return status, InputError(str(error)), {"Retry-After": "1"} if isinstance(error, PendingError) else None
    return 500, InputError("an internal error; the server's log has the details"), None


def problem_response(exception: Exception, user_is_in: Place = "api") -> Response:
    status, error, headers = explain(exception)
    place = {"file": error.file, "line": error.line, "field": error.field}
    problem = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": with_how_to(str(error), user_is_in),
    }
    # Escaped to ASCII, because a cause may quote input that is no valid Unicode.
    return Response(json.dumps(problem | {"cause": error.cause} | place), status, headers, MEDIA_TYPE)


def answer_errors_with_problems(app: FastAPI) -> None:
    async def answer(request: Request, error: Exception) -> Response:
        return problem_response(error, "browser" if comes_from_own_page(request.headers) else "api")

    # Starlette raises again, and so logs, only what it has left to the handler of `Exception`.
    for kind in (*REFUSALS, ClientDisconnect, *DATABASE_ERRORS, Exception):
        app.add_exception_handler(kind, answer)
    _document_media_type(app)


def _parameter_error(error: RequestValidationError) -> InputError:
    first = error.errors()[0]
    cause = first["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if first["type"] == "extra_forbidden":
        cause = "unknown parameter; check its spelling"
    return InputError(cause, field=str(first["loc"][-1])[:60])


def _document_media_type(app: FastAPI) -> None:
    """Give problems their media type in the OpenAPI document. FastAPI files every model under the route's own."""
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        document = generate()
        for operation in (operation for path in document["paths"].values() for operation in path.values()):
            for status, response in operation["responses"].items():
                if not status.startswith("2"):
                    response["content"] = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
        return document

    app.openapi = openapi  # type: ignore[method-assign]
