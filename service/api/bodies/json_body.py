"""Bodies that a route parses itself: FastAPI's parser would let the later of two equal keys win, and a limit vanish."""

from typing import Annotated, Any

from fastapi import Depends, Request
from pydantic import BaseModel

from flanklab.readers import SourceFile
from flanklab.readers.validation import parse_json


async def _json_body(request: Request) -> Any:
    return parse_json(SourceFile("body", await request.body()).text)


JsonBody = Annotated[Any, Depends(_json_body)]


def request_body(model: type[BaseModel]) -> dict[str, Any]:
    """Describe the body for a route's `openapi_extra`. Nested models are written out, as FastAPI does not know them."""
    schema = model.model_json_schema()
    nested = schema.pop("$defs", {})

    def written_out(node: Any) -> Any:
        if isinstance(node, list):
            return [written_out(each) for each in node]
        if not isinstance(node, dict):
            return node
        members = nested[node["$ref"].rpartition("/")[2]] | node if "$ref" in node else node
        return {key: written_out(value) for key, value in members.items() if key != "$ref"}

    return {"requestBody": {"required": True, "content": {"application/json": {"schema": written_out(schema)}}}}
