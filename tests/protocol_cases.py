"""Measurements that are hard to lay out on a protocol."""

import json
from dataclasses import replace
from io import BytesIO

import numpy as np
from pypdf import PdfReader

import flanklab
from flanklab.evaluation import analyse
from flanklab.model.results import Characteristic, OtherResult
from flanklab.readers.roll_curve import roll_from_deviations
from flanklab.report.pdf import Source, Subject
from flanklab.vocabulary import FLANKS
from tests import bevel_measurements as bevel
from tests.example_gear import example_document
from tests.klingelnberg_files import mew
from tests.support import RANGED, ROLL_MM, encoded, helix, one_tooth_off, pitch, profile

HOSTILE = "$\\frac{$ 歯車 <b>\u202e\x07 " + "W" * 70
BAD_TEETH = (2, 3, 4, 9, 11, 15, 17, 18, 23)


def subject_of(measurement, sources=1, **options):
    analysis = analyse(measurement, **options)
    files = tuple(Source(f"file-{index}.json", f"{index:x}" * 64) for index in range(sources))
    labels = (measurement.station, measurement.stage, measurement.measured_at)
    return Subject(analysis.evaluation, analysis.curves, measurement.part, files, *labels)


def sheet_texts(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(content)).pages]


def sloped(rise_um):
    return lambda roll_mm: rise_um * (roll_mm - 12) / 12


def example(scale=1.0, **members):
    return flanklab.read(json.dumps(example_document(scale=scale) | members).encode())


def all_teeth():
    places = [(tooth, flank) for tooth in range(1, 25) for flank in FLANKS]
    profiles = [profile(sloped(10 + at[0] if at[0] in BAD_TEETH and at[1] == "left" else 2), *at) for at in places]
    return subject_of(flanklab.read(encoded(profiles=profiles)), class_required=7)


def twisted():
    part = RANGED | {"modifications": {"profile_crowning_um": 4}}
    profiles = [profile(sloped(face_mm), face_mm=face_mm) for face_mm in (2, 10, 18)] + [profile(sloped(3), 7)]
    helices = [helix(np.sin, 1, "right", diameter_mm=diameter_mm) for diameter_mm in (70, 72, 75)]
    return subject_of(flanklab.read(encoded(part, profiles=profiles, helices=helices)), uncertainty_um=1)


def with_holes():
    holed_um = np.where(np.arange(24) == 9, np.nan, one_tooth_off(2))
    holed = profile(lambda roll_mm: np.where(abs(roll_mm - 12) < 1.5, np.nan, np.sin(roll_mm)))
    too_short = profile(np.sin, 7, roll_mm=ROLL_MM[::100])
    content = encoded(profiles=[holed, too_short], pitch=pitch(left=holed_um))
    return subject_of(flanklab.read(content), class_required=7)


def with_tester():
    measurement, angle_rad = example(), np.arange(3072) * 2 * np.pi / 3072
    wave_um = 6 * np.sin(angle_rad) + 2 * np.cos(24 * angle_rad) + np.cos(61 * angle_rad)
    return subject_of(replace(measurement, rolls={"left": roll_from_deviations(angle_rad, wave_um, measurement.part)}))


def many_teeth():
    part = {"teeth": 500, "module_mm": 1, "face_width_mm": 20}
    wave_um = 30 * np.sin(np.arange(500) * 2 * np.pi / 500) + np.random.default_rng(0).normal(size=500)
    content = encoded(part, pitch=pitch(left=wave_um, right=-wave_um), runout_um=wave_um.tolist())
    return subject_of(flanklab.read(content), class_required=6)


def limit_for_each_tooth():
    slope = {"name": "profile_slope", "symbol": "fHα", "flank": "left", "value_um": 5, "basis": "file"}
    values = [Characteristic(**slope, tooth=tooth, upper_um=tooth, ok=tooth >= 5) for tooth in range(1, 61)]
    subject = subject_of(flanklab.read(mew().encode()))
    changed = {"verdict": "fail", "characteristics": values, "summaries": []}
    return replace(subject, evaluation=subject.evaluation.model_copy(update=changed))


def holed_bevel():
    deviation_um = np.where((bevel.ALONG == 0.5) & (bevel.UP == 0), np.nan, 30 * bevel.ALONG)
    return subject_of(flanklab.read(bevel.document({"convex": deviation_um, "concave": bevel.SMALL_UM})))


def wordy():
    others = tuple(
        OtherResult(label=f"{index} {HOSTILE * 3}", value=-1234567.8, unit=HOSTILE, lower=-1e-7, upper=123456.7)
        for index in range(30)
    )
    measurement = replace(example(40), serial=HOSTILE, station=HOSTILE, stage=HOSTILE, other_results=others)
    subject = subject_of(measurement, sources=5, uncertainty_um=50)
    return replace(
        subject,
        evaluation=subject.evaluation.model_copy(update={"part": HOSTILE}),
        sources=(Source(HOSTILE * 3, "f" * 64), *subject.sources),
    )


CASES = {
    "passed": lambda: subject_of(example()),
    "failed": lambda: subject_of(example(4)),
    "results only": lambda: subject_of(flanklab.read(mew().encode())),
    "pitch only": lambda: subject_of(flanklab.read(encoded(pitch=pitch(right=one_tooth_off(5))))),
    "all teeth": all_teeth,
    "twisted": twisted,
    "with holes": with_holes,
    "with tester": with_tester,
    "many teeth": many_teeth,
    "limit for each tooth": limit_for_each_tooth,
    "holed bevel": holed_bevel,
    "wordy": wordy,
}
