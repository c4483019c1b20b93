"""Routes for supervisors and monitoring. They need no key, so they name no serial, station, part or address."""

from typing import Annotated, Literal

from fastapi import APIRouter, Depends, HTTPException, Request
from fastapi.responses import PlainTextResponse
from pydantic import BaseModel, Field

from flanklab import __version__
from flanklab.schema import OutputDocument
from service.api.monitoring.monitor import Monitor
from service.api.problems import Problem

router = APIRouter(tags=["operation"])

_PROMETHEUS_TEXT = "text/plain; version=0.0.4"


class Health(OutputDocument):
    status: str = Field(examples=["ok"])
    version: str


class Readiness(BaseModel):
    status: Literal["ok", "degraded"] = Field(description="Degraded: uploads are stored, and wait for the broker")
    broker: Literal["up", "down"] | None = Field(description="Null where none is set", examples=["up"])


async def _monitor_of(request: Request) -> Monitor:
    monitor: Monitor = request.app.state.monitor
    return monitor


_CurrentMonitor = Annotated[Monitor, Depends(_monitor_of)]


@router.get("/healthz")
async def health() -> Health:
    """Whether this process answers. It asks neither the database nor the broker."""
    return Health(status="ok", version=__version__)


@router.get("/readyz", responses={503: {"model": Problem, "description": "The database cannot be used"}})
async def readiness(monitor: _CurrentMonitor) -> Readiness:
    """Whether an upload can be stored: the database answers, and its schema is this version's."""
    database_fault, broker_up = await monitor.readiness()
    if database_fault:
        raise HTTPException(503, database_fault, {"Retry-After": "5"})
    if broker_up is False:
        return Readiness(status="degraded", broker="down")
    return Readiness(status="ok", broker="up" if broker_up else None)


@router.get("/metrics", response_class=PlainTextResponse)
async def metrics(monitor: _CurrentMonitor) -> PlainTextResponse:
    """Queues, failures and requests, in Prometheus's text format. It also answers while the database is away."""
    return PlainTextResponse(await monitor.exposition(), media_type=_PROMETHEUS_TEXT)
