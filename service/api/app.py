"""Puts the application together."""

from fastapi import Depends, FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi_offline import FastAPIOffline

from flanklab import __version__
from service.actions.resources import Resources
from service.api.access.local_only import LocalOnlyWhileOpen
from service.api.bodies.size_limit import BodyLimit
from service.api.monitoring.monitor import Monitor
from service.api.monitoring.request_metrics import MeasureRequests
from service.api.parameters import refuse_repeated_parameters
from service.api.problems import Problem, answer_errors_with_problems, problems
from service.api.routes import batches, exports, health, measurements, parts, simulations, statistics, tools, uploads

API_PREFIX = "/api/v1"
# In the order of the manual.
_ROUTERS = (
    *(uploads.router, measurements.router, uploads.refusals_router, parts.router),
    *(batches.router, batches.schedules_router, statistics.router, exports.router, simulations.router, tools.router),
)

_DESCRIPTION = """\
Send a gear measuring machine's file; get a verdict by its accuracy standard and a simulated single-flank test.

Lengths are in mm, deviations in µm and angles in degrees. Errors are RFC 9457 problem documents.
"""


def create_app(resources: Resources) -> FastAPI:
    app = FastAPIOffline(
        title="flanklab",
        version=__version__,
        description=_DESCRIPTION,
        redoc_url=None,
        # Swagger UI would otherwise show a badge from a validator on the internet.
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
        responses={"default": {"model": Problem, "description": "Any other error"}},
    )
    app.state.resources = resources
    app.add_middleware(BodyLimit, max_bytes=resources.settings.max_upload_bytes)
    origins = resources.settings.cors_origins
    app.add_middleware(
        CORSMiddleware,
        allow_origins=origins,
        allow_methods=["GET", "POST", "PUT", "DELETE"],
        allow_headers=["Authorization"],
        expose_headers=["Location", "Retry-After", "Content-Disposition"],
    )
    app.add_middleware(LocalOnlyWhileOpen, resources=resources, allowed_origins=origins)
    app.state.monitor = Monitor(resources)
    app.add_middleware(MeasureRequests, registry=app.state.monitor.registry, api_prefix=API_PREFIX)
    answer_errors_with_problems(app)
    for router in _ROUTERS:
        app.include_router(
            router, prefix=API_PREFIX, dependencies=[Depends(refuse_repeated_parameters)], responses=problems(401, 403)
        )
    app.include_router(health.router)
    return app
