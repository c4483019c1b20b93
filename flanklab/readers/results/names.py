"""What a row's label says that it is, in the usual symbols and in English or German words."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from flanklab.vocabulary import WHOLE_GEAR_NAMES, Flank, SizeName

# These mean the same in any letter case.
_SYMBOLS = {
    **dict.fromkeys(("fa", "ff"), "profile_total"),
    **dict.fromkeys(("ca", "ch"), "profile_crowning"),
    **dict.fromkeys(("fpz/8", "fpz8"), "sector_pitch"),
    "ffa": "profile_form",
    "fha": "profile_slope",
    "fko": "tip_relief",
    "fb": "helix_total",
    "ffb": "helix_form",
    "fhb": "helix_slope",
    "cb": "helix_crowning",
    "fpt": "single_pitch",
    "fu": "pitch_jump",
    "rp": "pitch_range",
    "fpe": "base_pitch",
    "fr": "runout",
    "rs": "thickness_variation",
}
# The first letter's case tells these apart: small, then capital.
_PAIRS = {
    "fp": ("single_pitch", "total_pitch"),
    "ff": ("profile_form", "profile_total"),
    **dict.fromkeys(("f'i", "fi'", "fis"), ("single_flank_tooth", "single_flank_total")),
}
# Also roughness, forces and other things: without a flank they are no sign of a gear.
_COMMON_SYMBOLS = ("fa", "fb", "ca", "cb", "ch", "ff", "fu", "rp", "rs")
_HELIX = "(?:helix|lead|flankenlinien?)"
_PHRASES = {
    "profile_slope": "profile? ?(?:slope|angle|angular|winkel)|angular profile",
    "profile_form": "profile? ?form",
    "profile_total": "total profile|profile? ?(?:total|gesamt)",
    "profile_crowning": "profile? ?(?:crown(?:ing)?|balligkeit)|h(?:o|oe)henballigkeit",
    "profile_twist": "profile? ?(?:twist|verschr(?:a|ae)nkung)",
    "tip_relief": "tip relief|kopfr(?:u|ue)cknahme",
    "helix_slope": f"{_HELIX} ?(?:slope|angle|angular|winkel)|angular {_HELIX}",
    "helix_form": f"{_HELIX} ?form",
    "helix_total": f"total {_HELIX}|{_HELIX} ?(?:total|gesamt)",
    "helix_crowning": f"{_HELIX} ?(?:crown(?:ing)?|balligkeit)|breitenballigkeit",
    "helix_twist": f"{_HELIX} ?(?:twist|verschr(?:a|ae)nkung)",
    "single_pitch": "(?:single|individual) pitch|teilungs? ?einzel|einzelteilungs?",
    "total_pitch": "(?:(?:total )?cumulative|total|accumulated) pitch|teilungs? ?gesamt|(?:gesamt|summen)teilungs?",
    "pitch_jump": "pitch jump|adjacent pitch difference|teilungssprung",
    "pitch_range": "pitch range|teilungsschwankung",
    "sector_pitch": "sector pitch|teilungsspannen",
    "base_pitch": "base pitch|eingriffsteilungs?",
    "runout": "(?:radial )?run ?out|rundlauf",
    "thickness_variation": "(?:tooth )?thickness variation|zahndickenschwankung",
    "single_flank_total": "single flank total|einflanken ?w(?:a|ae)lzabweichung",
    "single_flank_tooth": "single flank tooth|einflanken ?w(?:a|ae)lzsprung",
}
_PHRASE = re.compile(
    r"\b(?:" + "|".join(f"(?P<{name}>{words})" for name, words in _PHRASES.items()) + r")(?:abweichung|fehler)?\b",
    re.IGNORECASE,
)
# Words that say nothing more about which characteristic it is.
_FILLERS = {"deviation", "dev", "error", "abweichung", "abw", "fehler", "flank", "flanke", "max", "gear", "of", "the"}
_FILLERS |= {"verzahnung", "um", "μm", "mm", "drive", "coast", "zug", "schub"}
_STATISTICS = re.compile(r"mean|aver|avg|var|spread|range|mittel|mw|streu|schwank|class|qual|^[mq]$")
_FLANKS: dict[str, Flank] = {
    **dict.fromkeys(("l", "lf", "li", "left", "links", "linke", "linksflanke"), "left"),
    **dict.fromkeys(("r", "rf", "re", "right", "rechts", "rechte", "rechtsflanke"), "right"),
}
_TOOTH_WORDS = ("tooth", "zahn", "z", "t", "no", "nr", "gap", "lucke")
_POSITION = re.compile(r"(?:\bat|\bbei|@) ?(-?\d{1,5}(?:[.,]\d{1,20})?) ?(?:mm)?", re.IGNORECASE)
_WORD = re.compile(r"fpz/?8|(?:[^\W\d_]|')+|\d+(?:[.,]\d+)?", re.IGNORECASE)
_SIZES: dict[SizeName, str] = {
    "over_balls": r"mdk|(dimension|size) over (2 |two )?balls|(diametrales )?zweikugelma(ss|b)",
    "span": r"wk|span( measurement)?|base tangent length|zahnweite",
    "tip_diameter": r"d[ak]|tip diameter|kopfkreis(durchmesser)?",
    "root_diameter": r"df|root diameter|fu(ss|b)kreis(durchmesser)?",
}


@dataclass(frozen=True)
class Meaning:
    """A characteristic and its place, or a size. With neither, the row is an other result."""

    name: str | None = None
    flank: Flank | None = None
    tooth: int | None = None
    position_mm: float | None = None
    size: SizeName | None = None
    # The characteristics that it may be, and why that cannot be told.
    candidates: tuple[str, ...] = ()
    doubt: str | None = None
    # Shafts and bores have a runout too.
    needs_other_gear_rows: bool = False


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKD", re.sub("[′’´`]", "'", text))
    text = re.sub("[\u0300-\u036f]", "", text).translate(str.maketrans("αβß_", "abb "))
    text = re.sub(r"(?i)\b(f[hf]?|c) ?(a)lpha\b|\b(f[hf]?|c) ?(b)eta\b", r"\1\2\3\4", text)
    return " ".join(re.sub(r"(?<=[^\W\d])-", " ", text).split())


def names_of_symbol(symbol: str) -> tuple[str, ...]:
    """Two where capitals have hidden the difference, as in `FP`."""
    symbol = _plain(symbol)
    if pair := _PAIRS.get(symbol.lower()):
        return pair if symbol.isupper() else (pair[symbol[0].isupper()],)
    return (_SYMBOLS[symbol.lower()],) if symbol.lower() in _SYMBOLS else ()


def size_named(text: str) -> SizeName | None:
    words = " ".join(_WORD.findall(_plain(text))).lower()
    return next((name for name, each in _SIZES.items() if re.fullmatch(f"(?:(?:{each}) ?){{1,2}}", words)), None)


def flanks_in(text: str) -> set[Flank]:
    return {_FLANKS[word] for word in _WORD.findall(_plain(text).lower()) if word in _FLANKS}


def placed(name: str, flanks: set[Flank], tooth: int | None, position_mm: float | None) -> Meaning:
    if name in WHOLE_GEAR_NAMES:
        # A runout for each flank is not the one of a ball in the gap.
        return Meaning() if flanks else Meaning(name, None, tooth, position_mm)
    if len(flanks) != 1:
        return Meaning(candidates=(name,), doubt="it does not name one flank: add left or right")
    return Meaning(name, next(iter(flanks)), tooth, position_mm)


@lru_cache(maxsize=4096)
def meaning_of(label: str) -> Meaning:
    """Every word must be understood: `fHα mean` and `runout bore` are not fHα and Fr."""
    if size := size_named(label):
        return Meaning(size=size)
    text = _plain(label)
    position = _POSITION.search(text)
    spelled = {found.lastgroup for found in _PHRASE.finditer(text) if found.lastgroup}
    # A leading number is the row's place in the test plan.
    words = _WORD.findall(_PHRASE.sub(" ", _POSITION.sub(" ", re.sub(r"^[\d. ]+", "", text))))
    symbols = [word for word in words if names_of_symbol(word)]
    readings = [{name} for name in spelled] + [set(names_of_symbol(symbol)) for symbol in symbols]
    rest = [word.lower() for word in words if word not in symbols]
    flanks = {_FLANKS[word] for word in rest if word in _FLANKS}
    numbers = [int(word) for word in rest if re.fullmatch("0{0,3}[1-9][0-9]{0,3}", word)]
    unknown = [word for word in rest if word not in (*_FLANKS, *_FILLERS, *_TOOTH_WORDS) and not word.isdigit()]
    is_common = not spelled and not flanks and all(symbol.lower() in _COMMON_SYMBOLS for symbol in symbols)
    is_any_runout = spelled == {"runout"} and not symbols
    if not readings or is_common or any(map(_STATISTICS.search, unknown)) or (is_any_runout and unknown):
        return Meaning()
    names, candidates = set.intersection(*readings), tuple(sorted(set.union(*readings)))
    if len(names) != 1:
        return Meaning(candidates=candidates, doubt=f"it may be {' or '.join(candidates)}: write the name out")
    if unknown or len(numbers) > 1:
        what = repr(unknown[0]) if unknown else "more than one number"
        return Meaning(candidates=tuple(names), doubt=f"{what} is not understood: write it like 'fHa left tooth 7'")
    if is_any_runout:
        return Meaning() if flanks or numbers else Meaning("runout", needs_other_gear_rows=True)
    position_mm = float(position[1].replace(",", ".")) if position else None
    return placed(names.pop(), flanks, numbers[0] if numbers else None, position_mm)
