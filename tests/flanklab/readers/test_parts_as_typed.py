"""Parts and documents as people type them, and formats that are known but not read."""

import gzip
import json

import pytest

import flanklab
from flanklab.readers.parts import part_from
from tests.support import SPUR, codes, encoded

RUNOUT = b"tooth,runout_um\n" + b"".join(b"%d,%d\n" % (tooth, 11 * (tooth % 4)) for tooth in range(1, 25))
INCH = {"teeth": 24, "diametral_pitch": 8, "face_width_in": 0.75}


def test_a_part_in_inches_is_the_same_part_in_mm():
    in_inches = INCH | {
        "tip_diameter_in": 3.25,
        "master": {"teeth": 40, "centre_distance_in": 4},
        "evaluation": {"helix_in": [0.1, 0.65], "left": {"profile_diameters_in": [2.9, 3.2]}},
        "modifications": {"end_relief": {"length_in": 0.1, "amount_um": -5}},
        "columns": {"pos_in": "roll_in"},
    }
    in_mm = {
        "teeth": 24,
        "module_mm": 3.175,
        "face_width_mm": 19.05,
        "tip_diameter_mm": 82.55,
        "master": {"teeth": 40, "centre_distance_mm": 101.6},
        "evaluation": {"helix_mm": [2.54, 16.51], "left": {"profile_diameters_mm": [73.66, 81.28]}},
        "modifications": {"end_relief": {"length_mm": 2.54, "amount_um": -5}},
        "columns": {"pos_in": "roll_in"},
    }
    assert part_from(in_inches).model_dump(exclude_unset=True) == part_from(in_mm).model_dump(exclude_unset=True)
    assert flanklab.read(encoded(INCH, runout_um=[0] * 24)).part.module_mm == 3.175


@pytest.mark.parametrize(
    ("module", "width", "verdict", "is_warned"),
    [(8, 0.75, "incomplete", True), (3.175, 0.75, "incomplete", True), (4, 2.5, "pass", True), (8, 60, "pass", False)],
)
def test_inches_that_were_typed_as_millimetres_are_noticed(module, width, verdict, is_warned):
    part = {"teeth": 24, "module_mm": module, "face_width_mm": width}
    evaluation = flanklab.evaluate(flanklab.read(RUNOUT, part), class_required=8)
    assert (evaluation.verdict, "part_may_be_in_inches" in codes(evaluation)) == (verdict, is_warned)


@pytest.mark.parametrize(
    ("part", "message"),
    [
        (INCH | {"module_mm": 3}, "give module_mm or diametral_pitch, not both"),
        (INCH | {"diametral_pitch": 0}, "diametral_pitch: should be greater"),
        (INCH | {"face_width_in": "3/4"}, "face_width_in: should be a valid number"),
        (INCH | {"face_width_in": True}, "face_width_in: a number is needed"),
        (INCH | {"evaluation": {"helix_in": [0.1, None]}}, r"evaluation.helix_in\[1\]"),
        ({"teeth": 24, "module_mm": 8, "face_width_mm": 0.75, "tip_diameter_mm": 3.25}, "fit as inches"),
        (INCH | {"evaluation": {"profile_diameters_mm": [2.9, 3.2]}}, "fit as inches"),
        (SPUR | {"tip_diameter_mm": 140}, "about 78.0 mm$"),
        (SPUR | {"helix_angle_deg": 18.5, "hand": "left"}, "a left hand is a negative angle"),
        (SPUR | {"helix_angle_deg": 18.5, "Hand_of_helix": "RH"}, "a left hand is a negative angle"),
        (SPUR | {"helix_angle_deg": "18.5° LH"}, "a left hand is a negative angle"),
    ],
)
def test_a_mistyped_part_is_refused_with_its_cause(part, message):
    with pytest.raises(flanklab.InputError, match=message):
        part_from(part)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: f"// gear 0417\n{text}", "line 1: invalid JSON .* no comments"),
        (lambda text: f"\n/* gear\n0417 */ {text}", "line 2: invalid JSON .* no comments"),
        (lambda text: f"# gear, 1\n# 2, 3\n{text}", "line 1: invalid JSON .* no comments"),
        (lambda text: text.replace("24,", "24, // z") + "\n// end", "invalid JSON .* no comments"),
        (lambda text: f"{text} // end", "invalid JSON .* no comments"),
        (lambda text: text.replace("78", "78,"), "no comma before a closing bracket"),
        (lambda text: text.replace('"', "'"), "straight double quotes"),
        (lambda text: text[:-20], "cut off"),
        (lambda text: f"[{text}]", "is a list|an object is needed"),
    ],
)
def test_json_that_is_not_quite_json(damage, message):
    document = json.dumps(json.loads(encoded(SPUR, runout_um=[0] * 24)), indent=1)
    with pytest.raises(flanklab.InputError, match=message):
        flanklab.read(damage(document).encode())
    with pytest.raises(flanklab.InputError, match=message):
        flanklab.read(RUNOUT, damage(json.dumps(SPUR, indent=1)).encode())


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b'<?xml version="1.0"?>\n<!-- a -->\n<QIFDocument versionQIF="3.0.0">\n</QIFDocument>', "QIF"),
        ("<q:QIFDocument>\n</q:QIFDocument>".encode("utf-16"), "QIF"),
        (b'<?xml version="1.0"?>\n<gear_data_exchange version="3.1"/>', "VDI 2610 GDE"),
        (b"%PDF-1.7\n%\xe2\xe3\n1 0 obj\n", "PDF"),
        (b"$$ run 4\r\nFILNAM/'gear',05.2\r\nFA(P1)=FEAT/POINT,CART,1.0,2.0,3.0,0,0,1\r\nENDFIL\r\n", "DMIS"),
        (b"ISO-10303-21;\nHEADER;\n#1=CARTESIAN_POINT('',(0.,0.,0.));\n", "STEP"),
        (b"gear".ljust(72) + b"S      1\n", "IGES"),
        (b"solid gear\n facet normal 0 0 1\n", "STL"),
        (b"  0\r\nSECTION\r\n  2\r\nHEADER\r\n", "DXF"),
        (b"{\\rtf1\\ansi gear}", "RTF"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "picture"),
        (gzip.compress(RUNOUT, mtime=0), "archive"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_format_that_is_known_and_not_read_is_named(content, name):
    for arguments in ((content, SPUR), (RUNOUT, content)):
        with pytest.raises(flanklab.InputError, match=f"this is .*{name}.* does not read"):
            flanklab.read(*arguments)


def test_a_table_that_only_mentions_such_a_format_is_read():
    assert flanklab.read(b"# Converted from QIF, DMIS and VDI 2610 {draft}\n" + RUNOUT, SPUR).runout_um[0] == 11
