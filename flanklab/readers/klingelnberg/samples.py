"""The numbers of one trace: stray text, undefined samples and the probe's markers."""

import math
import re

import numpy as np

from flanklab.errors import InputError
from flanklab.model.results import Notice
from flanklab.readers.klingelnberg.fixed_columns import numbers_in_columns
from flanklab.readers.text.numbers import FAILURE_NUMBERS, is_failure_word, plain_number, without_failures
from flanklab.schema import MAX_DEVIATION_UM, Floats

# Where the probe leaves the flank, the machine adds a sample exactly this far into the material.
_MARKER_STEP_UM = 5.0
_MOST_STRAY_WORDS = 5


def read_samples(
    lines: list[str], first_line: int, count: int, undefined: float | None, name: str, notices: list[Notice]
) -> Floats:
    """Return `count` samples, with NaN for those that are no measurement."""
    if (samples := _plain_numbers(lines)) is None:
        samples = _among_stray_text(lines, first_line, count, name, notices)
    if len(samples) != count:
        cause = "the file is cut off or damaged" if len(samples) < count else "the file is damaged"
        raise InputError(f"{name} announces {count} values and has {len(samples)}: {cause}", line=first_line - 1)
    if undefined is not None:
        samples[_undefined(samples, undefined)] = np.nan
    samples = without_failures(samples, name, notices)
    if np.count_nonzero(np.abs(samples) > MAX_DEVIATION_UM):
        raise InputError(f"{name} holds a value of over a metre that is not the UNDEFINED one", line=first_line - 1)
    if filled := _drop_marker(samples) + _drop_marker(samples[::-1]):
        message = f"Line {first_line - 1}: {filled} samples at the ends of {name} are filler, and were left out."
        notices.append(Notice(code="filler_samples", message=message))
    return samples


def _plain_numbers(lines: list[str]) -> Floats | None:
    """Return the numbers in the lines, or None where they hold anything else."""
    if (numbers := numbers_in_columns(lines)) is not None:
        return numbers
    try:
        numbers = np.array(" ".join(lines).split(), dtype=float)
    except ValueError:
        return None
    return numbers if np.isfinite(numbers).all() else None


def _among_stray_text(lines: list[str], first_line: int, count: int, name: str, notices: list[Notice]) -> Floats:
    values: list[float] = []
    strays: list[tuple[int, str]] = []
    for line_number, line in enumerate(lines, first_line):
        # Fixed-width columns let a long negative number touch its neighbour.
        for word in re.sub(r"(?<=\d)-(?=[\d.])", " -", line.replace("−", "-")).split():
            if (number := plain_number(word)) is not None:
                values.append(number)
                continue
            if "nan" in word.lower() or len(strays) == _MOST_STRAY_WORDS:
                raise InputError(f"{name} holds {word[:20]!r} where a number belongs", line=line_number)
            values.append(math.nan)
            strays.append((line_number, word))
    samples: Floats = np.array(values)
    # The announced count tells text that was put between the samples from text that took a sample's place.
    between = len(samples) - len(strays) == count and not any(re.search(r"\d", word) for _, word in strays)
    for line_number, word in strays:
        outcome = "it was skipped, and no sample is missing" if between else "that sample counts as missed"
        message = f"Line {line_number}: stray text {word[:20]!r} among the numbers of {name}; {outcome}."
        notices.append(Notice(code="stray_text", message=message))
    if between:
        return samples[~np.isnan(samples)]
    samples[np.isnan(samples)] = [FAILURE_NUMBERS[0] if is_failure_word(word) else math.nan for _, word in strays]
    return samples


def _undefined(samples: Floats, undefined: float) -> np.typing.NDArray[np.bool_]:
    marked: np.typing.NDArray[np.bool_] = samples == undefined
    if could_be_measured(undefined) and marked.any():
        # A lone sample in line with both its neighbours is a true one that happens to have this value.
        close = ~marked & (np.abs(samples - undefined) < _MARKER_STEP_UM / 2)
        marked[1:-1] &= ~(close[:-2] & close[2:])
    return marked


def could_be_measured(value_um: float) -> bool:
    return abs(value_um) < 900


def _drop_marker(samples: Floats) -> int:
    """Blank the first defined sample, and any constant filler before a marker. Returns the length of the filler."""
    rest = samples[np.isnan(samples).argmin() :]
    run = int((rest != rest[0]).argmax())
    is_filler = run >= 2 and run + 1 < len(rest) and abs(abs(rest[run + 1] - rest[run]) - _MARKER_STEP_UM) < 0.0015
    rest[: run + 1 if is_filler else 1] = np.nan
    return run if is_filler else 0
