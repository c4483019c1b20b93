"""The engineering tools on the server. They store nothing, and take seconds at most."""

from collections.abc import Callable
from typing import Any, TypeVar

from anyio import to_thread

from flanklab import Measurement, Part
from flanklab.evaluation import evaluate
from flanklab.model.results import Evaluation
from flanklab.model.sources import Sources
from flanklab.readers.bevel import measurement_from
from flanklab.tools.tool import AnyTool
from service.actions.access import READERS, Caller
from service.actions.parts.pinning import PinnedParts
from service.store.jobs.inputs import stored_measurement
from service.store.measurements.records import shown_job_id

_Answer = TypeVar("_Answer")


async def run_tool(caller: Caller, tool: AnyTool, document: Any, present: Callable[[Any, Any], _Answer]) -> _Answer:
    """Run a tool on a case that may name stored parts and measurements, and `present` the case and its result."""
    database = caller.resources.database

    def measurement(public_id: str, part: Part | None) -> Measurement:
        with database.reading() as session:
            job_id = shown_job_id(session, public_id=public_id)
        return stored_measurement(database, job_id, part)

    sources = Sources(PinnedParts(database, named=None).registered, measurement)
    return await _in_turn(caller, lambda: present(*tool.run(document, sources)))


async def inspect_bevel(caller: Caller, document: Any) -> Evaluation:
    return await _in_turn(caller, lambda: evaluate(measurement_from(document)))


async def _in_turn(caller: Caller, work: Callable[[], _Answer]) -> _Answer:
    """Run one at a time. Waiting holds no thread, so many engineers cannot crowd out the stations."""
    return await to_thread.run_sync(work, limiter=caller.require(READERS).tool_turns)
