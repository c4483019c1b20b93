from collections.abc import Iterator
from itertools import islice
from typing import Annotated, Any

from fastapi import APIRouter, Query
from fastapi.responses import StreamingResponse

from service.actions.measurements import lists
from service.actions.parameters import SelectionQuery
from service.api.access.roles import Reader
from service.api.problems import problems

router = APIRouter(prefix="/exports", tags=["exports"], responses=problems())

# Each chunk costs a hop between threads, and after each the server notices a client that has left.
_PIECES_PER_CHUNK = 20


def _file(media_type: str) -> dict[int | str, dict[str, Any]]:
    return {200: {"description": "The file, in UTF-8", "content": {media_type: {"schema": {"type": "string"}}}}}


@router.get("/measurements.csv", response_class=StreamingResponse, responses=_file("text/csv"))
def export_csv(caller: Reader, query: Annotated[SelectionQuery, Query()]) -> StreamingResponse:
    """One row for each value of the selected measurements, oldest first."""
    return _streamed(lists.export_csv(caller, query), "measurements.csv", "text/csv")


@router.get("/measurements.dfq", response_class=StreamingResponse, responses=_file("text/plain"))
def export_dfq(caller: Reader, query: Annotated[SelectionQuery, Query()]) -> StreamingResponse:
    """The characteristics of the selected measurements, in the Q-DAS ASCII transfer format."""
    return _streamed(lists.export_dfq(caller, query), "measurements.dfq", "text/plain")


def _streamed(pieces: Iterator[str], name: str, media_type: str) -> StreamingResponse:
    def chunks() -> Iterator[bytes]:
        while some := list(islice(pieces, _PIECES_PER_CHUNK)):
            yield "".join(some).encode()

    headers = {"Content-Disposition": f'attachment; filename="{name}"', "X-Content-Type-Options": "nosniff"}
    return StreamingResponse(chunks(), headers=headers, media_type=media_type)
