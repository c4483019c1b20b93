"""Units with a power of ten before them, such as `0.001 in` or `1/100 mm`."""

import re

from flanklab.readers.tables.words import MEANINGS, words_of

UNITS = {"um", "mm", "inch", "uin", "deg", "rad", "mrad", "urad", "arcsec", "arcmin", "other_unit"}

_SCALE = re.compile(
    r"(?i)(?<![\w.,/^-])(?:[x×*] ?)?(?:0?[.,](?P<zeros>0{0,6})1|1 ?/ ?1(?P<parts>0{1,6})"
    r"|(?:1e|10\^)-0?(?P<power>[1-6]))"
    r" ?(?=[^\W\d_]|[°\"])"
)
_BRACKETS = re.compile(r"[\[(]([^\])]*)[\])]")


def without_scale(text: str) -> tuple[str, float]:
    for found in _SCALE.finditer(text):
        after = re.sub(r'(?i)^(in\b|")', "inch", text[found.end() :])
        if any(MEANINGS.get(word) in UNITS for word in words_of(after)[:1]):
            power = int(found["power"] or 0) or len(found["parts"] or "") or len(found["zeros"]) + 1
            return f"{text[: found.start()]} {after}", 10.0**-power
    return text, 1.0


def has_odd_unit(text: str) -> bool:
    """A unit in brackets with a number beside it, as in `[2 µm]` or `(mm x 100)`."""
    inside = [words_of(each) for each in _BRACKETS.findall(text)]
    return any(
        any(map(str.isdigit, words))
        and (words[-1] == "in" or any(MEANINGS.get(word) in UNITS for word in words))
        and all(MEANINGS.get(word) != "tooth" for word in words)
        for words in inside
    )
