"""Curves as compact binary, fine enough to plot.

Format 1 is the byte 1, then one zlib stream of:

- the length of the skeleton, as four bytes, little-endian;
- the skeleton: the document as JSON, with {"$samples": [start, count, lowest, step]} in place of each array;
- the samples of all arrays as 16-bit codes, each less the one before it: first all low bytes, then all high bytes.

A sample is `lowest + code * step`, and the code 65535 is a missed one. Stored curves must stay readable, so a change
needs a new format byte.
"""

import json
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from flanklab.model.curves import Curves
from flanklab.schema import Floats
from service.store.columns import compressed

_FORMAT = b"\x01"
_MISSED = 65535
_Codes = NDArray[np.uint16]


def pack_curves(curves: Curves) -> bytes:
    arrays: list[_Codes] = [np.empty(0, np.uint16)]
    start = 0

    def set_aside(samples: Floats) -> dict[str, Any]:
        nonlocal start
        codes, lowest, step = _quantised(samples)
        arrays.append(codes)
        start += len(codes)
        return {"$samples": [start - len(codes), len(codes), lowest, step]}

    skeleton = json.dumps(curves.model_dump(), default=set_aside, separators=(",", ":")).encode()
    # Differences wrap around, and so does the sum that undoes them.
    differences = np.diff(np.concatenate(arrays), prepend=np.uint16(0)).astype("<u2")
    byte_planes = differences.view(np.uint8).reshape(-1, 2).T.tobytes()
    return _FORMAT + compressed(len(skeleton).to_bytes(4, "little") + skeleton + byte_planes)


def unpack_curves(packed: bytes) -> Curves:
    if packed[:1] != _FORMAT:
        raise ValueError(f"the curves are stored in the unknown format {packed[:1]!r}")
    content = zlib.decompress(packed[1:])
    skeleton_end = 4 + int.from_bytes(content[:4], "little")
    byte_planes = np.frombuffer(content[skeleton_end:], np.uint8).reshape(2, -1)
    all_codes = np.frombuffer(byte_planes.T.tobytes(), "<u2").cumsum(dtype=np.uint16)

    def put_back(members: dict[str, Any]) -> Any:
        if "$samples" not in members:
            return members
        start, count, lowest, step = members["$samples"]
        codes = all_codes[start : start + count]
        return np.where(codes == _MISSED, np.nan, lowest + codes * step)

    return Curves.model_validate(json.loads(content[4:skeleton_end], object_hook=put_back))


def _quantised(samples: Floats) -> tuple[_Codes, float, float]:
    known = np.isfinite(samples)
    is_whole = known.all()
    values = samples if is_whole else samples[known]
    lowest, highest = (float(values.min()), float(values.max())) if values.size else (0.0, 0.0)
    step = (highest - lowest) / (_MISSED - 1) or 1.0
    codes = np.rint((samples - lowest) / step)
    return (codes if is_whole else np.where(known, codes, _MISSED)).astype(np.uint16), lowest, step
