from fastapi import APIRouter

from flanklab import __version__
from service.api.documents import Health

router = APIRouter(tags=["operation"])


@router.get("/healthz")
async def health() -> Health:
    """Whether this process answers. It asks neither the database nor the broker."""
    return Health(status="ok", version=__version__)
