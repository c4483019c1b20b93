"""The `flanklab` command, except that evaluating a gear with one of two serials kills the worker."""

import os
import signal
from typing import Any

KILLS_ITS_PROCESS = "kills-its-process"
KILLS_THE_WHOLE_WORKER = "kills-the-whole-worker"


def main() -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # NumPy is imported here before the command can see to that.
    from flanklab import evaluation

    analyse = evaluation.analyse

    def analyse_or_die(measurement: Any, **options: Any) -> Any:
        if measurement.serial == KILLS_ITS_PROCESS:
            os.kill(os.getpid(), signal.SIGKILL)
        if measurement.serial == KILLS_THE_WHOLE_WORKER:
            os.killpg(own_group, signal.SIGKILL)
        return analyse(measurement, **options)

    # A group has this number only if this process leads it, so a parent's group is never hit.
    own_group = os.getpid()
    evaluation.analyse = analyse_or_die

    from service.cli.main import main as flanklab

    flanklab()


if __name__ == "__main__":
    main()
