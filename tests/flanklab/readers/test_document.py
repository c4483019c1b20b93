import json

import numpy as np
import pytest

import flanklab
from flanklab.readers import MAX_FILE_BYTES, ReadContext, SourceFile, read_merged
from flanklab.readers.companions import group_companions
from tests.support import RANGED, ROLL_MM, SPUR, codes, encoded, evaluated, listed, one_tooth_off, pitch, profile, value

PITCH = pitch(left=one_tooth_off(3))
FLAT = profile(np.zeros_like)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b"\x7fELF\x00\xff", "line 1: unknown format"),
        (b'{"format": "flanklab/2"}', "format: is 'flanklab/2'"),
        (encoded(pitch=PITCH)[:-30], "line 1: .*cut off"),
        (b'{"a":' * 100_000, "nested too deeply"),
        (b'{"format": "flanklab/1", "serial": "a", "serial": "b"}', "'serial' stands twice"),
        (encoded(), "no measured values"),
        (encoded(SPUR | {"teeth": 0}, pitch=PITCH), "part.teeth: should be greater than or equal to 3, but is 0"),
        (encoded(SPUR | {"teeth": -24}, pitch=PITCH), "internal gear"),
        (encoded(SPUR | {"module_mm": 0.118}, pitch=PITCH), "tip diameter of 78 mm does not fit"),
        (encoded(SPUR | {"tolerence": {"class": 7}}, pitch=PITCH), "part.tolerence: unknown key"),
        (encoded(SPUR | {"tolerance": {"limits": {"Fr": {"class": 7}}}}, pitch=PITCH), "did you mean 'runout'"),
        (encoded(SPUR | {"master": {"teeth": 40, "centre_distance_mm": 110}}, pitch=PITCH), "do not reach"),
        (encoded(SPUR | {"evaluation": {"profile_diameters_mm": [6, 18]}}, pitch=PITCH), "not on the flank"),
        (encoded("G-9", pitch=PITCH), "part 'G-9' is not registered"),
        (encoded(pitch=pitch(left=np.zeros(20))), "pitch.left.cumulative_um: 20 values for 24 teeth"),
        (encoded(runout_um=[float("nan")] * 24), r"runout_um\[0\]: NaN"),
        (encoded(runout_um=[True] * 24), r"runout_um\[0\]"),
        (encoded(runout_um=[None] * 24), "fewer than two teeth"),
        (encoded(pitch={"left": {"cumulative_um": [0] * 24, "single_um": [1] * 24}}), "disagree"),
        (encoded(profiles=[FLAT | {"tooth": 25}]), "tooth 25 cannot exist"),
        (encoded(profiles=[FLAT, FLAT]), "stands twice"),
        (encoded(profiles=[FLAT | {"deviation_um": [0, 1]}]), r"profiles\[0\]: 329 positions for 2 deviations"),
        (encoded(profiles=[profile(np.zeros_like, roll_mm=ROLL_MM + 60)]), "of roll length"),
        (encoded(pitch=PITCH, serial="a\x00b"), "serial: control characters"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_refusals_name_the_place_and_the_cause(content, message):
    with pytest.raises(flanklab.InputError, match=message) as refusal:
        flanklab.read(content)
    assert refusal.value.file == "<bytes>"


def test_an_oversized_file_is_refused():
    with pytest.raises(flanklab.InputError, match="limit of 64 MiB"):
        flanklab.read(bytes(MAX_FILE_BYTES + 1))


def test_the_content_decides_and_not_the_name(tmp_path):
    (tmp_path / "gear.mka").write_bytes(encoded(pitch=PITCH, serial=417))
    assert flanklab.read(tmp_path / "gear.mka").serial == "417"


def test_a_trace_may_run_from_tip_to_root():
    forward, backward = (evaluated(profiles=[profile(np.sin, roll_mm=roll_mm)]) for roll_mm in (ROLL_MM, ROLL_MM[::-1]))
    assert forward == backward


def test_single_deviations_give_what_cumulative_ones_give():
    cumulative_um = np.random.default_rng(1).normal(size=24)
    single_um = cumulative_um - np.roll(cumulative_um, 1)
    expected = [each.value_um for each in evaluated(pitch=pitch(left=cumulative_um)).characteristics]
    for offset_um in (0, 2):
        evaluation = evaluated(pitch={"left": {"single_um": listed(single_um + offset_um)}})
        assert [each.value_um for each in evaluation.characteristics] == pytest.approx(expected)
        assert ("pitch_not_closed" in codes(evaluation)) == bool(offset_um)


def test_a_single_deviation_beside_a_missed_one_still_counts():
    single_um = [0.0] * 24
    single_um[5:7] = [None, 30]
    evaluation = evaluated(pitch={"left": {"single_um": single_um}}, options={"class_required": 7})
    assert (evaluation.verdict, value(evaluation, "single_pitch")) == ("fail", 30)


def test_the_calls_part_wins_then_the_registered_one_then_the_files():
    def part(class_):
        return flanklab.Part(**SPUR, tolerance={"class": class_})

    source = SourceFile("a", encoded(RANGED | {"tolerance": {"class": 5}}, pitch=PITCH))
    registry = {"T-24": part(6)}.get
    contexts = [ReadContext(part(7), registry), ReadContext(None, registry), ReadContext(None, {}.get)]
    parts = [read_merged([source], context)[0].part for context in contexts]
    assert [each.tolerance.class_ for each in parts] == [7, 6, 5]
    assert all(each.evaluation.on("left").profile_diameters_mm for each in parts)


@pytest.mark.parametrize("other", [{"face_width_mm": 25}, {"helix_angle_deg": 5}, {"pressure_angle_deg": 17.5}])
def test_a_part_that_contradicts_the_file_is_refused(other):
    with pytest.raises(flanklab.InputError, match=f"contradicts part 'T-24': {next(iter(other))}"):
        flanklab.read(encoded(pitch=PITCH), SPUR | other)


def test_part_files_in_json_and_toml(tmp_path):
    (tmp_path / "a").write_text(json.dumps(SPUR), encoding="utf-16")
    (tmp_path / "b").write_text("\n".join(f"{key} = {json.dumps(each)}" for key, each in SPUR.items()), "utf-8-sig")
    parts = [flanklab.read(encoded("T-24", pitch=PITCH), tmp_path / name).part for name in "ab"]
    assert parts == [flanklab.Part(**SPUR)] * 2


def test_merging_adds_up_and_refuses_what_stands_twice():
    with_class = encoded(RANGED | {"tolerance": {"class": 7}}, profiles=[profile(lambda roll: roll)])
    evaluation = flanklab.evaluate(flanklab.read([encoded(pitch=PITCH), with_class]))
    assert (value(evaluation, "total_pitch"), evaluation.class_required) == (3, 7)
    assert value(evaluation, "profile_slope") == pytest.approx(12)
    with pytest.raises(flanklab.InputError, match="two of them hold pitch"):
        flanklab.read([encoded(pitch=PITCH), encoded(pitch=pitch(left=np.zeros(24)))])


def test_companions_share_a_folder_and_a_stem(tmp_path):
    paths = [tmp_path / name for name in ("a.MKA", "b.mka", "a.mew", "x/a.mew", "a.json")]
    assert group_companions(paths) == [[paths[0], paths[2]], [paths[1]], [paths[3]], [paths[4]]]
