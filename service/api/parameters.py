"""The parameters that routes and pages share."""

from collections import Counter
from typing import Annotated

from fastapi import Path, Query, Request

from flanklab import InputError
from flanklab.schema import Label
from service.actions.parameters import PageQuery, Parameters

NoQuery = Annotated[Parameters, Query()]
Paging = Annotated[PageQuery, Query()]
IdInPath = Annotated[int, Path(alias="id", ge=1, lt=2**53, examples=[1])]
PartNumber = Annotated[Label, Path(description="It may hold slashes, dots and spaces", examples=["G-24"])]
MeasurementId = Annotated[str, Path(alias="id")]


async def refuse_repeated_parameters(request: Request) -> None:
    for name, count in Counter(name for name, _ in request.query_params.multi_items()).items():
        if count > 1:
            raise InputError("the parameter is given twice, so it is unclear which value holds", field=name[:60])
