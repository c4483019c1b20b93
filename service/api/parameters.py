"""The parameters that routes and pages share."""

from collections import Counter
from typing import Annotated

from fastapi import Path, Query, Request

from flanklab import InputError
from service.actions.parameters import (
    Parameters,
)

NoQuery = Annotated[Parameters, Query()]
MeasurementId = Annotated[str, Path(alias="id")]


async def refuse_repeated_parameters(request: Request) -> None:
    for name, count in Counter(name for name, _ in request.query_params.multi_items()).items():
        if count > 1:
            raise InputError("the parameter is given twice, so it is unclear which value holds", field=name[:60])
