"""The made-up gears that `flanklab serve --demo` starts with."""

import json

import numpy as np

from flanklab.readers import SourceFile
from flanklab.synthetic import example_document


def demo_files() -> list[SourceFile]:
    good, also_good = example_document("demo-good-1", seed=1), example_document("demo-good-2", seed=2)
    rough = example_document("demo-rough", scale=4, seed=3)

    wrong_angle = example_document("demo-wrong-angle", seed=4)
    for profile in wrong_angle["profiles"]:
        profile["deviation_um"] = (profile["deviation_um"] - 0.6 * np.array(profile["roll_mm"])).round(2).tolist()

    missed_tooth = example_document("demo-missed-tooth", seed=5)
    missed_tooth["pitch"]["left"]["cumulative_um"][9] = None

    documents = (good, also_good, rough, wrong_angle, missed_tooth)
    return [SourceFile(f"{document['serial']}.json", json.dumps(document).encode()) for document in documents]
