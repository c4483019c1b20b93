"""What a label may be, where it sounds like a gear's deviation but names none. Labels come without case and accents."""

import re

_PROFILE = ("profile_total", "profile_slope", "profile_form")
_HELIX = ("helix_total", "helix_slope", "helix_form")
_PITCH = ("single_pitch", "total_pitch", "pitch_jump")
_FAMILIES = {
    _PROFILE: r"profil|involut|e[vw]ol[vw]ent|zarys|pressure angle|eingriffswinkel",
    _HELIX: r"heli[xc]|\blead\b|alignment|tooth trace|flankenlini|(?:flanken|zahn)richtung|schra?e?gung|sroubovic"
    r"|\bsklon|bocni krivk|lini[ai] zeb",
    _PITCH: r"pitch|\bindex|spacing|accumul|cumulat|(?<!ver)teilung|rozte|podzia",
    ("runout",): r"run ?out|\btir\b|[ck]on[cz]entri|e[cx]z?c?entri|rundlauf|rundschlag"
    r"|radialschlag|hazeni|hazivost|\bbici[ae]",
}
_DEVIATION = re.compile(r"error|\bdev|variation|abw|fehler|chylk|chyba|odchyl|\bblad")
# Other features of the workpiece, and figures of a gear that have no class.
_SOMETHING_ELSE = re.compile(
    r"\b(?:bore|holes?|shaft|journal|bearing|hub|face|axial\w*|thread|keyway|groove|chamfer|shift|roughness|r[az]|od|id)\b"
    r"|bohrung|welle\b|lager|nabe\b|planlauf|gewinde|\bnut\b|\bfase\b|verschiebung|rauh?(?:heit|tiefe)|kopfkreis"
    r"|otvor|\bdiry\b|hridel|loziska|zavit|drsnost|\bcela\b|celni hazeni|\bwal(?:u|ka)\b|osiow|czolow|gwint|chropow"
)
_DIAMETER = re.compile(r"diameter|durchmesser|prumer|srednic")
_MEAN_OR_CLASS = re.compile(r"\b(?:mean|average|avg|spread|class|quality|mittel\w*|streu\w*|qualitat)\b")


def is_of_other_feature(text: str) -> bool:
    return _SOMETHING_ELSE.search(text) is not None


def names_of_families_in(text: str) -> tuple[str, ...]:
    return tuple(name for names, words in _FAMILIES.items() if re.search(words, text) for name in names)


def possible_names(text: str, *, is_on_teeth: bool = False) -> tuple[str, ...]:
    """Return what the label may be. `is_on_teeth` says that it names a flank or tooth, where any deviation counts."""
    names = names_of_families_in(text)
    if _SOMETHING_ELSE.search(text) or _MEAN_OR_CLASS.search(text):
        return ()
    if "runout" in names:
        return ("runout",)
    if _DIAMETER.search(text):
        return ()
    return names or (_PROFILE + _HELIX + _PITCH if is_on_teeth and _DEVIATION.search(text) else ())
