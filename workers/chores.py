"""Steps that are repeated for as long as a process runs."""

import logging
from collections.abc import Callable, Mapping

ROUND_SECONDS = 0.5

_log = logging.getLogger(__name__)


class Chores:
    """Each step is done even where another fails: schedules go on firing while the broker is away."""

    def __init__(self, steps_by_name: Mapping[str, Callable[[], object]]) -> None:
        self._steps_by_name = steps_by_name
        self._failing: set[str] = set()

    def do_round(self) -> None:
        for name, step in self._steps_by_name.items():
            try:
                step()
            except Exception as error:
                if name not in self._failing:
                    _log.warning("%s failed, and is tried until it works: %s", name, error, exc_info=True)
                self._failing.add(name)
            else:
                if name in self._failing:
                    _log.info("%s works again", name)
                self._failing.discard(name)
