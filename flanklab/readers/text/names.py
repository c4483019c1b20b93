"""What a row's label says that it is, in the usual symbols and in English, German, Czech or Polish words."""

import re
from dataclasses import dataclass
from functools import lru_cache

from flanklab.readers.text.numbers import plain_number
from flanklab.readers.text.units import QUOTED_FIGURE, um_per_unit
from flanklab.readers.text.vague_names import is_of_other_feature, names_of_families_in, possible_names
from flanklab.readers.text.words import BESIDE_THE_POINT, MEANINGS, unaccented
from flanklab.vocabulary import FLANKS, WHOLE_GEAR_NAMES, Flank, SizeName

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
_HELIX = "(?:helix|lead|flankenlinien?|tooth alignment|tooth trace)"
_DEVIATION = "(?:(?:uchylka|odchylka|chyba|odchylenie|blad) )?"
_TOTAL = f"(?:(?:celkova|calkowit[aey]) {_DEVIATION}|{_DEVIATION}calkowit[aey] )"
_SLOPE = "(?:sklonu|uhlu|pochylenia|nachylenia|kata)"
_OF_PROFILE = "(?:profilu|evolventy|zarysu)"
_OF_HELIX = "(?:sroubovice|bocni krivky|linii zeba)"
_OF_PITCH = "(?:roztec[ei]|podzial(?:ki|ek))"
_PHRASES = {
    "profile_slope": "profile? ?(?:slope|angle|angular|winkel)|angular profile"
    f"|involute (?:slope|angle)|{_SLOPE} {_OF_PROFILE}|uhlova {_DEVIATION}{_OF_PROFILE}",
    "profile_form": f"profile? ?form|involute form|(?:tvaru|ksztaltu) {_OF_PROFILE}",
    "profile_total": f"total profile|profile? ?(?:total|gesamt)|total involute|involute total|{_TOTAL}{_OF_PROFILE}",
    "profile_crowning": "profile? ?(?:crown(?:ing)?|balligkeit)|h(?:o|oe)henballigkeit|involute crown(?:ing)?",
    "profile_twist": "profile? ?(?:twist|verschr(?:a|ae)nkung)",
    "tip_relief": "tip relief|kopfr(?:u|ue)cknahme",
    "helix_slope": f"{_HELIX} ?(?:slope|angle|angular|winkel)|angular {_HELIX}"
    f"|{_SLOPE} {_OF_HELIX}|uhlova {_DEVIATION}(?:{_OF_HELIX}|sklonu zubu)",
    "helix_form": f"{_HELIX} ?form|(?:tvaru|ksztaltu) {_OF_HELIX}",
    "helix_total": f"total {_HELIX}|{_HELIX} ?(?:total|gesamt)|{_TOTAL}(?:{_OF_HELIX}|sklonu zubu)",
    "helix_crowning": f"{_HELIX} ?(?:crown(?:ing)?|balligkeit)|breitenballigkeit",
    "helix_twist": f"{_HELIX} ?(?:twist|verschr(?:a|ae)nkung)",
    "single_pitch": r"(?:single|individual|indiv\.?|adjacent|tooth to tooth) (?:pitch|spacing)(?! diff)|pitch,? single"
    "|teilungs? ?einzel|einzelteilungs?"
    f"|(?:celni|jednotliv[ae]|dilci|pojedyncz(?:a|ej|y)) {_DEVIATION}{_OF_PITCH}|{_OF_PITCH} pojedynczej",
    "total_pitch": r"(?:(?:total )?(?:ac)?cum(?:ulat(?:ive|ed)|\.)?|total) (?:pitch|spacing)"
    "|pitch,? (?:total|cum(?:ulative)?)|teilungs? ?gesamt|(?:gesamt|summen)teilungs?"
    "|total index|index (?:error|deviation|variation)|teilungs? ?summen"
    f"|(?:{_TOTAL}|(?:souctov[ae]|kumulativni|kumulovana|sumaryczn[ay]|skumulowan[ay]) {_DEVIATION}){_OF_PITCH}",
    "pitch_jump": "pitch jump|adjacent pitch difference|teilungssprung|rozdil sousednich rozteci"
    "|roznica sasiednich podzialek",
    "pitch_range": "pitch range|teilungsschwankung",
    "sector_pitch": "sector pitch|teilungsspannen",
    "base_pitch": "base pitch|eingriffsteilungs?",
    "runout": "(?:radial )?run ?out|rundlauf|radialschlag|rundschlag"
    "|(?:pitch ?(?:line|circle|diameter)|pd) run ?out|teilkreis ?rundlauf|(?:verzahnungs|zahnkranz) ?rundlauf"
    "|(?:(?:obvodove|radialni) )?hazeni|bici[ae](?: promieniowe(?:go)?)?",
    "thickness_variation": "(?:tooth )?thickness variation|zahndickenschwankung",
    "single_flank_total": "single flank total|einflanken ?w(?:a|ae)lzabweichung",
    "single_flank_tooth": "single flank tooth|einflanken ?w(?:a|ae)lzsprung",
}
_GEAR_RUNOUT = re.compile(r"pitch|\bpd\b|teilkreis|zahn|gear|tooth|ozubeni|uzebieni|wienca")
_PHRASE = re.compile(
    r"\b(?:" + "|".join(f"(?P<{name}>{words})" for name, words in _PHRASES.items()) + r")(?:abweichung|fehler)?\b",
    re.IGNORECASE,
)
# Words that say nothing more about which characteristic it is.
_FILLERS = {"deviation", "dev", "error", "abweichung", "abw", "fehler", "flank", "flanke", "max", "gear", "of", "the"}
_FILLERS |= {
    "verzahnung",
    "um",
    "μm",
    "mm",
    "worst",
    "drive",
    "coast",
    "zug",
    "schub",
    "ozubeni",
    "uzebienia",
    "wienca",
}
# Beside a symbol, these words say again what it is.
_SENSES = {
    "total|gesamt|cum|cumulative|accum|sum|summe": "total",
    "form": "form",
    "slope|angle|angular|winkel": "slope",
    "single|einzel|ind|indiv|adj": "single",
    "crown|crowning|balligkeit": "crowning",
}
_UNIT = re.compile(r"[\[(]([^\])]*)[\])]|(?<![^\W_])(?:[µμu]m|mm|inch)(?![^\W_])", re.IGNORECASE)
_STATISTICS = re.compile(r"mean|aver|avg|^var|spread|range|mittel|mw|streu|schwank|class|qual|^[mq]$")
_TOOTH_WORDS = ("z", "t")
_POSITION = re.compile(r"(?:\bat|\bbei|@) ?(-?\d{1,5}(?:[.,]\d{1,20})?) ?(?:mm)?", re.IGNORECASE)
_WORD = re.compile(r"fpz/?8|(?:[^\W\d_]|')+|\d+(?:[.,]\d+)?", re.IGNORECASE)
_SIZES: dict[SizeName, str] = {
    "over_balls": r"mdk|(dimension|size) over (2 |two )?balls|(diametrales )?zweikugelma(ss|b)",
    "span": r"wk|span( measurement)?|base tangent length|zahnweite",
    "tip_diameter": r"d[ak]|tip diameter|kopfkreis(durchmesser)?",
    "root_diameter": r"df|root diameter|fu(ss|b)kreis(durchmesser)?",
}


@dataclass(frozen=True)
class Named:
    """A label that names one characteristic, and its place."""

    name: str
    flank: Flank | None = None
    tooth: int | None = None
    position_mm: float | None = None
    # Other parts have a runout, a profile or a pitch too.
    needs_other_gear_rows: bool = False


@dataclass(frozen=True)
class Doubtful:
    """A label that may be any of these characteristics, and the reason why that cannot be told."""

    candidates: tuple[str, ...]
    reason: str
    needs_other_gear_rows: bool = False

    @classmethod
    def between(cls, candidates: tuple[str, ...], remedy: str, *, needs_other_gear_rows: bool = False) -> "Doubtful":
        return cls(candidates, f"it may be {' or '.join(candidates)}: {remedy}", needs_other_gear_rows)


@dataclass(frozen=True)
class NamedSize:
    name: SizeName


@dataclass(frozen=True)
class Unrelated:
    """A label of something that flanklab has no name for."""


Meaning = Named | Doubtful | NamedSize | Unrelated


@lru_cache(maxsize=4096)
def _plain(text: str) -> str:
    """Return the text without accents and Greek letters. It keeps its case, which tells fp from Fp."""
    text = unaccented(re.sub("[′’´`]", "'", text)).translate(str.maketrans("αβß_", "abb "))
    text = re.sub(r"(?i)\b(f[hf]?|c)[ -]?(a)l(?:ph|f)a\b|\b(f[hf]?|c)[ -]?(b)eta\b", r"\1\2\3\4", text)
    text = re.sub(r"\b([fF](?:[pP]|[hHfF][aAbB]))([LR])\b", r"\1 \2", text)
    return " ".join(re.sub(r"(?<=[^\W\d])-", " ", text).split())


def _flanks(words: list[str]) -> set[Flank]:
    return {flank for flank in FLANKS if flank in map(MEANINGS.get, words)}


def _is_understood(word: str) -> bool:
    is_place = MEANINGS.get(word) in (*FLANKS, "flank", "tooth", "gap", "deviation") or word in _TOOTH_WORDS
    is_number = word.isdigit() or (MEANINGS.get(word) == "number" and word not in ("id", "index", "idx"))
    return is_place or is_number or word in _FILLERS


def is_characteristic(meaning: Meaning) -> bool:
    """Tell whether a label names one characteristic, or leaves open only which of a gear's it is."""
    return isinstance(meaning, Named) or is_surely_of_gear(meaning)


def is_surely_of_gear(meaning: Meaning) -> bool:
    return isinstance(meaning, Named | Doubtful) and not meaning.needs_other_gear_rows


def is_statistic(label: str) -> bool:
    """Tell whether the label is that of a mean, a spread or a class, and not of a deviation itself."""
    return any(map(_STATISTICS.match, _WORD.findall(_plain(label).lower())))


@lru_cache(maxsize=4096)
def without_unit(label: str) -> str:
    """Return the label without its unit, and without a limit that it quotes."""

    def blank_if_unit(found: re.Match[str]) -> str:
        return " " if not (found[1] or "").strip() or um_per_unit(found[1]) else found[0]

    return " ".join(_UNIT.sub(blank_if_unit, QUOTED_FIGURE.sub(" ", label)).split())


def _describes(names: set[str], text: str, unknown: list[str]) -> bool:
    """Tell whether the words beside a symbol are just its long name, which need not be known word by word."""
    is_other = is_of_other_feature(text) or any(
        len(word) < 4 or MEANINGS.get(word) in BESIDE_THE_POINT for word in unknown
    )
    return names <= set(names_of_families_in(text)) and not is_other


def names_of_symbol(symbol: str) -> tuple[str, ...]:
    """Return what a symbol stands for: two characteristics where capitals hide the difference, as in `FP`."""
    symbol = _plain(symbol)
    if pair := _PAIRS.get(symbol.lower()):
        return pair if symbol.isupper() else (pair[symbol[0].isupper()],)
    return (_SYMBOLS[symbol.lower()],) if symbol.lower() in _SYMBOLS else ()


def size_named(text: str) -> SizeName | None:
    words = " ".join(_WORD.findall(_plain(text))).lower()
    return next((name for name, each in _SIZES.items() if re.fullmatch(f"(?:(?:{each}) ?){{1,2}}", words)), None)


def flanks_in(text: str) -> set[Flank]:
    return _flanks(_WORD.findall(_plain(text).lower()))


def meaning_of_vague(label: str) -> Meaning:
    """Put a label that names no characteristic in doubt if it sounds like one, so that it cannot escape a class."""
    text = _plain(label).lower()
    words = _WORD.findall(text)
    # A single letter is as likely a datum as a flank.
    senses = {MEANINGS.get(word) for word in words if len(word) > 1}
    is_on_teeth = bool(senses & {*FLANKS, "tooth"}) or any(re.match("flank|zahn|verzahn", word) for word in words)
    candidates = possible_names(text, is_on_teeth=is_on_teeth)
    remedy = "add its symbol, or name the feature that it is of"
    return Doubtful.between(candidates, remedy, needs_other_gear_rows=True) if candidates else Unrelated()


def named_at(name: str, flanks: set[Flank], tooth: int | None, position_mm: float | None) -> Meaning:
    if name in WHOLE_GEAR_NAMES:
        # A runout for each flank is not the one of a ball in the gap.
        return Unrelated() if flanks else Named(name, None, tooth, position_mm)
    if len(flanks) != 1:
        return Doubtful((name,), "it does not name one flank: add left or right")
    return Named(name, next(iter(flanks)), tooth, position_mm)


@lru_cache(maxsize=4096)
def meaning_of(label: str) -> Meaning:
    """Interpret a label. Every word must be understood: `fHα mean` and `runout bore` are not fHα and Fr."""
    if size := size_named(label):
        return NamedSize(size)
    text = _plain(label)
    position = _POSITION.search(text)
    spelled = {found.lastgroup for found in _PHRASE.finditer(text) if found.lastgroup}
    # A leading number is the row's place in the test plan.
    words = _WORD.findall(_PHRASE.sub(" ", _POSITION.sub(" ", re.sub(r"^[\d. ]+", "", text))))
    symbols = [word for word in words if names_of_symbol(word)]
    readings = [{name} for name in spelled] + [set(names_of_symbol(symbol)) for symbol in symbols]
    rest = [word.lower() for word in words if word not in symbols]
    flanks = _flanks(rest)
    numbers = [int(word) for word in rest if re.fullmatch("0{0,3}[1-9][0-9]{0,3}", word)]
    unknown = [word for word in rest if not _is_understood(word)]
    is_common = not spelled and not flanks and all(symbol.lower() in _COMMON_SYMBOLS for symbol in symbols)
    is_any_runout = spelled == {"runout"} and not symbols and not _GEAR_RUNOUT.search(text.lower())
    if not readings or (spelled == {"runout"} and not symbols and (unknown or flanks or (numbers and is_any_runout))):
        return meaning_of_vague(label)
    names, candidates = set.intersection(*readings), tuple(sorted(set.union(*readings)))
    if spelled and names <= {"single_pitch", "total_pitch"}:
        # To Americans a variation is a deviation. Only of a trace may it also be the spread over the teeth.
        unknown = [word for word in unknown if word != "variation"]
    if spelled and unknown == ["variation"] and names <= {"profile_total", "helix_total"}:
        return Doubtful(candidates, "it may be a deviation or its spread: write 'deviation'")
    if any(map(_STATISTICS.search, unknown)):
        return Unrelated()
    for words_of_sense, sense in _SENSES.items() if symbols else ():
        said = [word for word in unknown if re.fullmatch(words_of_sense, word)]
        if said and (fitting := {name for name in names if sense in name}):
            names, unknown = fitting, [word for word in unknown if word not in said]
    if is_common:
        remedy = "write the name out, with its flank if it has one"
        return Doubtful.between(candidates, remedy, needs_other_gear_rows=True)
    # In `Lead error fHb`, the symbol says which.
    unknown = [
        word
        for word in unknown
        if not (
            MEANINGS.get(word) in ("profile", "helix", "pitch") and symbols and names <= set(names_of_families_in(word))
        )
    ]
    if len(names) != 1:
        return Doubtful.between(candidates, "write the name out")
    if symbols and _describes(names, " ".join(rest), unknown):
        unknown = []
    if unknown or len(numbers) > 1:
        what = repr(unknown[0]) if unknown else "more than one number"
        return Doubtful(tuple(names), f"{what} is not understood: write it like 'fHa left tooth 7'")
    if is_any_runout:
        return Named("runout", needs_other_gear_rows=True)
    position_mm = plain_number(position[1]) if position else None
    return named_at(names.pop(), flanks, numbers[0] if numbers else None, position_mm)
