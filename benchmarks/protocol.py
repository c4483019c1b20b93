"""Time drawing a protocol. Usage: python -m benchmarks.protocol [FILE...]; by default, made-up gears."""

import json
import statistics
import sys
import time
from typing import Any

import numpy as np

import flanklab
from flanklab.evaluation import analyse
from flanklab.vocabulary import FLANKS
from tests.example_gear import example_document

ROUNDS = 7


def every_tooth_traced(teeth: int) -> dict[str, Any]:
    random = np.random.default_rng(0)
    part = {"teeth": teeth, "module_mm": 2, "face_width_mm": 20, "tolerance": {"class": 5}}
    pitch_roll_mm = teeth * np.sin(np.radians(20))

    def traces(axis: str, along_mm: np.ndarray) -> list[dict[str, Any]]:
        return [
            {"tooth": tooth, "flank": flank, axis: along_mm.tolist(), "deviation_um": random.normal(size=480).tolist()}
            for flank in FLANKS
            for tooth in range(1, teeth + 1)
        ]

    return {
        "format": "flanklab/1",
        "part": part,
        "filtered": True,
        "pitch": {flank: {"cumulative_um": random.normal(size=teeth).tolist()} for flank in FLANKS},
        "runout_um": random.normal(size=teeth).tolist(),
        "profiles": traces("roll_mm", pitch_roll_mm + np.linspace(-6, 6, 480)),
        "helices": traces("face_mm", np.linspace(0, 20, 480)),
    }


def main(paths: list[str]) -> None:
    start = time.perf_counter()
    from flanklab.report.pdf import Source, Subject, protocol_pdf

    print(f"{'loading the libraries, once':32} {time.perf_counter() - start:5.2f} s")
    inputs: dict[str, str | bytes] = {path: path for path in paths} or {
        "z 24, four teeth traced": json.dumps(example_document()).encode(),
        **{f"z {teeth}, all traced": json.dumps(every_tooth_traced(teeth)).encode() for teeth in (64, 500)},
    }
    for name, given in inputs.items():
        measurement = flanklab.read(given)
        analysis = analyse(measurement)
        subject = Subject(analysis.evaluation, analysis.curves, measurement.part, (Source(name, "0" * 64),))
        times_s, processor_start = [], time.process_time()
        for _ in range(ROUNDS):
            start = time.perf_counter()
            content = protocol_pdf([subject])
            times_s.append(time.perf_counter() - start)
        median_s, processor_s = statistics.median(times_s), (time.process_time() - processor_start) / ROUNDS
        print(
            f"{name[-32:]:32} {median_s:5.2f} s, slowest of {ROUNDS} {max(times_s):5.2f} s, "
            f"processor {processor_s:5.2f} s, {len(content) // 1000} kB"
        )


if __name__ == "__main__":
    main(sys.argv[1:])
