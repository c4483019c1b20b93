"""Samples in the machine's own fixed columns, converted all at once and to the very same floats as one by one."""

import numpy as np

from flanklab.schema import Floats

_WIDTH, _DECIMALS = 13, 3
_WHOLE_PLACES = _WIDTH - 1 - _DECIMALS
_DIGITS = b"0123456789"
_DIGIT_OF_BYTE = bytes(max(_DIGITS.find(byte), 0) for byte in range(256))
_PLACE_VALUES = np.insert(10.0 ** np.arange(_WIDTH - 1)[::-1], _WHOLE_PLACES, 0)
# A cell's layout as one number: each of its characters is a blank, a minus, a point, a digit, or none of those (0).
_KIND_OF_BYTE = bytes(4 if byte in _DIGITS else b" -.".find(byte) + 1 for byte in range(256))
_KIND_VALUES = (5.0 ** np.arange(_WIDTH)[::-1]).astype(float)


def _cell_sums(cells: bytes, value_of_byte: bytes, weights: Floats) -> Floats:
    sums: Floats = np.frombuffer(cells.translate(value_of_byte), np.uint8).reshape(-1, _WIDTH).astype(float) @ weights
    return sums


def _valid_layouts() -> tuple[Floats, Floats]:
    """Return the layouts in rising order, and each one's divisor. All start with a blank, so no two numbers touch."""
    starts = [sign + b"0" * digits for sign in (b"", b"-") for digits in range(_WHOLE_PLACES - len(sign))]
    cells = b"".join((start + b"." + b"0" * _DECIMALS).rjust(_WIDTH) for start in starts)
    layouts = _cell_sums(cells, _KIND_OF_BYTE, _KIND_VALUES)
    divisors = np.array([-1.0 if b"-" in start else 1.0 for start in starts]) * 10**_DECIMALS
    return np.sort(layouts), divisors[layouts.argsort()]


_LAYOUTS, _DIVISORS = _valid_layouts()


def numbers_in_columns(lines: list[str]) -> Floats | None:
    """Return the numbers in the lines, or None unless every character is where the machine puts it."""
    if any(length % _WIDTH for length in set(map(len, lines))):
        return None
    cells = "".join(lines).encode("ascii", "replace")
    layouts = _cell_sums(cells, _KIND_OF_BYTE, _KIND_VALUES)
    nearest = _LAYOUTS.searchsorted(layouts)
    if np.count_nonzero(_LAYOUTS.take(nearest, mode="clip") != layouts):
        return None
    # The digits make a whole number that a float holds exactly, so the division is the only rounding.
    return _cell_sums(cells, _DIGIT_OF_BYTE, _PLACE_VALUES) / _DIVISORS[nearest]
