"""Gear metrology. The names in `__all__` are the public interface; every submodule is internal."""

from importlib import import_module
from typing import TYPE_CHECKING

from flanklab.errors import InputError
from flanklab.version import __version__

if TYPE_CHECKING:
    from flanklab.evaluation import evaluate
    from flanklab.model.measurement import Measurement
    from flanklab.model.part import Part
    from flanklab.model.results import Evaluation
    from flanklab.readers import read, read_all

__all__ = ["Evaluation", "InputError", "Measurement", "Part", "__version__", "evaluate", "read", "read_all"]

# Loaded on first use, so that `flanklab --help` does not wait for NumPy and Pydantic.
_MODULE_OF = {
    "Evaluation": "model.results",
    "Measurement": "model.measurement",
    "Part": "model.part",
    "evaluate": "evaluation",
    "read": "readers",
    "read_all": "readers",
}


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'flanklab' has no attribute {name!r}")
    return getattr(import_module(f"flanklab.{_MODULE_OF[name]}"), name)
