import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import flanklab
from flanklab.evaluation import analyse
from flanklab.model.curves import Curves
from service.store.evaluations.curve_packing import pack_curves, unpack_curves
from tests.service.support import gear


def runout_only(runout_um):
    return Curves(
        teeth=4, numbering="clockwise", profiles=[], helices=[], pitch={}, runout_um=runout_um, single_flank={}
    )


@given(st.lists(st.integers(-(10**9), 10**9).map(lambda nm: nm / 1000) | st.just(np.nan), max_size=50))
def test_samples_come_back_within_half_a_step_and_missed_ones_stay_missed(samples_um):
    known_um = [each for each in samples_um if not np.isnan(each)]
    step_um = (max(known_um, default=0) - min(known_um, default=0)) / 65534

    unpacked = unpack_curves(pack_curves(runout_only(samples_um)))

    np.testing.assert_allclose(unpacked.runout_um, samples_um, rtol=1e-12, atol=0.501 * step_um)


def test_curves_without_any_array():
    assert unpack_curves(pack_curves(runout_only(None))) == runout_only(None)


def test_a_whole_gear_keeps_its_shape_in_a_fraction_of_the_space():
    curves = analyse(flanklab.read(gear())).curves

    packed = pack_curves(curves)

    assert len(packed) < len(curves.model_dump_json()) / 4
    for unpacked, profile in zip(unpack_curves(packed).profiles, curves.profiles, strict=True):
        assert (unpacked.tooth, unpacked.evaluation_range_mm) == (profile.tooth, profile.evaluation_range_mm)
        np.testing.assert_allclose(unpacked.roll_mm, profile.roll_mm, atol=0.001)
        np.testing.assert_allclose(unpacked.deviation_um, profile.deviation_um, atol=0.001)


def test_format_1_stays_readable():
    skeleton = (
        b'{"teeth":4,"numbering":"clockwise","profiles":[],"helices":[],"pitch":{},"single_flank":{},'
        b'"runout_um":{"$samples":[0,4,-1.0,0.5]}}'
    )
    # The codes 2, 258, 65535 and 0.
    low_bytes, high_bytes = bytes([2, 0, 0xFD, 1]), bytes([0, 1, 0xFE, 0])
    packed = b"\x01" + zlib.compress(len(skeleton).to_bytes(4, "little") + skeleton + low_bytes + high_bytes)

    np.testing.assert_array_equal(unpack_curves(packed).runout_um, [0, 128, np.nan, -1])
    with pytest.raises(ValueError, match="unknown format"):
        unpack_curves(b"\x02" + packed[1:])
