"""The words of headings, titles and labels in English, German, Czech and Polish, without case and accents."""

import re
import unicodedata
from functools import lru_cache

from flanklab.schema import MAX_LABEL_LENGTH
from flanklab.vocabulary import Flank, TraceKind

_WORDS = {
    "tooth": "tooth teeth zahn zahnnummer zahnnr zub zubu zuby zab zeba zeby",
    "gap": "gap space slot lucke luecke zahnlucke zahnluecke mezera mezery wrab wrebu luka",
    "number": "no nr c num number nummer cislo numer lp id index idx",
    "flank": "flank flanks side flanke flanken zahnflanke seite bok boku boky strana strona flanka boki",
    "left": "left l lf lh li links linke linker linksflanke levy leva leve leveho vlevo lewy lewa lewe lewej lewego",
    "right": "right r rf rh re rechts rechte rechter rechtsflanke p pravy prava prave praveho vpravo prawy prawa prawe "
    "prawej prawego",
    "cumulative": "cumulative cumulated accumulated accumulative accum acc cum cumul kum total "
    "summe summen kumuliert kumulierte kumulativ "
    "gesamt summenteilung teilungssumme summenabweichung teilungssummenabweichung summenteilungsabweichung "
    "summenteilungsfehler teilungsgesamtabweichung gesamtteilungsabweichung gesamtabweichung gesamtteilung souctova "
    "souctove kumulativni kumulovana celkova sumaryczna skumulowana calkowita sumaryczny skumulowany calkowity",
    "single": "single individual indiv adjacent adj "
    "fpi fpt einzel einzelteilung einzelabweichung teilungseinzelabweichung "
    "einzelteilungsabweichung einzelteilungsfehler jednotliva jednotlive dilci celni pojedyncza pojedynczej pojedynczy "
    "jednostkowa",
    "pitch": "pitch spacing fp teilung teilungs teilungsabweichung teilungsfehler roztec roztece rozteci "
    "podzialka podzialki",
    "runout": "runout tir fr fri rundlauf rundlaufabweichung rundlauffehler radialschlag rundschlag "
    "hazeni hazivost bicie bicia",
    "deviation": "deviation deviations dev error errors err "
    "abweichung abweichungen abw fehler odchylka odchylky uchylka uchylky "
    "chyba odchylki odchylenie blad",
    "value": "value values cteni odecet odczyt wskazanie anzeige ablesung "
    "actual actuals act actl meas measured reading readings wert werte messwert messwerte "
    "istwert istwerte istmass ist gemessen hodnota hodnoty namerena namereno namerene skutecna skutecnost wartosc "
    "wartosci zmierzona zmierzone zmierzono rzeczywista",
    "dimension": "dimension dimensions dims masse massangaben abmessungen koordinaten coordinates rozmery wymiary",
    "probe": "over pin pins ball balls wire indicator dial uber ueber kugel messkugel messuhr kulicka kulicku kulka "
    "kulke czujnika czujnik uchylkomer",
    "drive": "drive zug zugflanke",
    "coast": "coast schub schubflanke",
    "composite": "singleflank te transmission kinematic walzabweichung waelzabweichung einflankenwalzabweichung "
    "einflankenwaelzabweichung drehfehler kinematicka kinematyczna kinematyczny",
    "profile": "profile profiles involute profil profilu profily profilabweichung evolvente evolventa zarys zarysu",
    "helix": "helix helices lead flankenlinie flankenlinien flankenlinienabweichung sroubovice sklon sklonu linia "
    "linii",
    "roll": "roll rolling odvalu odval odvaleni odtaczania odtoczenia odwijania toczenia",
    "roll_length": "rolllength walzweg waelzweg walzlange waelzlaenge",
    "length": "length path distance lange laenge weg delka draha dlugosc droga",
    "roll_angle": "rollangle walzwinkel waelzwinkel",
    "angle": "angle rotation phi φ winkel drehwinkel uhel natoceni otoceni pootoceni kat obrotu",
    "gear": "gear work workpiece zahnrad werkstuck werkstueck prufling pruefling kolo kola",
    "gear_angle": "radwinkel",
    "master": "master lehrzahnrad meisterrad meister lehrrad etalon etalonu wzorzec wzorca wzorcowego",
    "diameter": "diameter dia diam d ø ⌀ durchmesser prumer srednica",
    "radius": "radius polomer promien",
    "face": "face facewidth width height axial plane b breite zahnbreite hohe hoehe ebene sirka sirky sirce vyska "
    "rovina szerokosc szerokosci wysokosc",
    "position": "position pos lage poloha pozice pozycja polozenie",
    "x": "x",
    "y": "y",
    "z": "z",
    "serial": "serial piece stuck stueck kus sztuka ser sn seriennummer seriennr serien seriove vyrobni seryjny",
    "part": "part drawing teil teile teilenummer teilenr sachnummer zeichnung zeichnungsnummer dil dilu vykres vykresu "
    "czesc czesci rysunku",
    "stage": "stage operation arbeitsgang fertigungsstufe operace operacja etap",
    "date": "date datum messdatum data",
    "station": "station machine maschine messmaschine stroj maszyna",
    "numbering": "numbering zahlrichtung zaehlrichtung nummerierung cislovani numeracja",
    "filtered": "filtered gefiltert filtrovano filtrowane",
    "unit": "unit units masseinheit einheit einheiten jednotka jednotky jednostka jednostki",
    "aside": "time timestamp zeit uhrzeit cas czas sample point points pt pnt punkt punkte "
    "bod comment comments note notes "
    "remark remarks bemerkung bemerkungen kommentar poznamka poznamky uwagi uwaga komentarz operator inspector prufer "
    "pruefer bediener kontrolor kontroler status temperature temp temperatur teplota temperatura uncertainty humidity "
    "feuchte torque drehmoment speed rpm drehzahl lot batch charge los order auftrag job resolution",
    "limit": "tolerance tolerances tol toleranz toleranzen tolerancja tolerancje limit limits lsl usl grenzwert "
    "grenzwerte grenze zul zulassig allowed allowable permissible requirement forderung "
    "spec specification mez meze dovolena dopuszczalna",
    "nominal": "nominal nom noml theo theoretical target soll sollwert sollmass nennwert nennmass nenn jmenovita "
    "jmenovity nominalni nominalna nominalny",
    "size": "thickness zahndicke tloustka grubosc",
    "jump": "fu jump teilungssprung",
    "filler": "of the on at in v w ve na der des am po radial radialni obvodove promieniowe coordinate coord "
    "koordinate souradnice wspolrzedna trace encoder mereni pomiaru wienca ozubeni",
    "um": "um micron microns micrometre micrometres micrometer micrometers mikrometer mikrometr mikrometry mym",
    "mm": "mm millimetre millimetres millimeter millimeters milimetr milimetry",
    "inch": "inch inches ins zoll palce cale",
    "uin": "uin uinch microinch microinches",
    "deg": "deg degree degrees grad stupne stupen stopnie st",
    "rad": "rad radian radians",
    "mrad": "mrad",
    "urad": "urad microrad microradian microradians",
    "arcsec": "arcsec arcsecs arcsecond arcseconds asec winkelsekunden bogensekunden",
    "arcmin": "arcmin arcmins arcminute arcminutes winkelminuten bogenminuten",
    "other_unit": "skt div divs divisions striche thous "
    "nm cm m mil mils thou gon tenth tenths hundredth hundredths thousandth thousandths zehntel "
    "hundertstel tausendstel setiny setinach tisiciny tisicinach setne setnych tysieczne tysiecznych",
}
# What a heading may say besides a quantity, so that its column is not that quantity.
BESIDE_THE_POINT = frozenset({"aside", "limit", "nominal", "size", "jump"})
MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}

_SUMMARY = re.compile(
    r"(tir|ist|istwert|actual|diff\w*|max|min|maxim\w+|minim\w+|maks\w*|mean|average|avg|median|total|sum|summe|suma|range|spread|std\w*|sigma|"
    r"standard\w*|tol|toleran\w+|limits?|upper|lower|usl|lsl|results?|summary|class|quality|count|mittel\w*|"
    r"durchschnitt|gesamt|spannweite|grenz\w+|ergebnis|qualitat|soll\w*|nominal|prumer|stredni|soucet|celkem|rozsah|"
    r"rozpeti|vysledek|sredni[aoe]|razem|rozstep|zakres|wynik|fp|fpz|fr|fu|rp|f[fh]?[αβ]|f[fh][ab]?|ø|σ)"
)
_SPELLINGS = (
    # The micro sign, also as another code page or a lossy export leaves it.
    (
        re.compile(r"(?i)(?:[ÂÎ]?[µμ¼]|(?<!\w)[?\ufffdæć])\s?(m|rad|inch|in)(?![a-z])"),
        lambda found: f" u{found[1].lower()} ",
    ),
    (re.compile(r"[\[(][µμ][\])]"), " um "),
    (re.compile(r"Â?[°º]"), " deg "),
    (re.compile(r"(?i)″|''|[\[(]\"[\])]|arc[ _-]sec\w*"), " arcsec "),
    (re.compile(r"(?i)arc[ _-]min\w*"), " arcmin "),
    (re.compile(r"\bF(['′’´]i\b|i['′’´])"), " singleflank "),
    (re.compile(r"(?i)\b(?:from|vs\.?|to|vom|zum) (?:nominal|soll\w*)|\bist ?- ?soll\b"), " deviation "),
    (re.compile(r"(?i)run[ _-]out"), "runout"),
    (re.compile(r"(?i)\bt\.i\.r\b"), "tir"),
    (re.compile(r"(?i)single[ _-]flank"), "singleflank"),
    (re.compile(r"(?i)\bs/n\b"), "serial"),
    (re.compile(r"(?i)\b(fp)([lr])\b"), r"\1 \2"),
    (re.compile(r"(?i)\b([xyz])(nom|act|meas|theo|soll|ist)\b"), r"\1 \2"),
    (re.compile(r"(?i)\b(nom|act|meas|theo|soll|ist)([xyz])\b"), r"\1 \2"),
    (re.compile(r"#|№"), " no "),
    (re.compile(r"(?<=[A-Za-z][a-z])(?=[A-Z])|(?<=^[A-Za-z])(?=Mm$)"), " "),
)


def label(text: str | None) -> str | None:
    """Return a serial, a part number or the like as it is stored: printable and not too long, or None if empty."""
    # The wide blank of East Asian scripts stays, since people type it in part numbers.
    spaced = re.sub(r"[^\S\u3000]|[\x00-\x1f\x7f-\x9f]", " ", text or "")
    return "".join(each for each in spaced if each.isprintable() or each.isspace()).strip()[:MAX_LABEL_LENGTH] or None


def unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.replace("ł", "l").replace("Ł", "L"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def folded(text: str) -> str:
    return unaccented(text.casefold())


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """Return the text's words and whole numbers. No heading is long, so the rest of a long text is left out."""
    text = text[:200]
    for pattern, plain in _SPELLINGS:
        text = pattern.sub(plain, text)
    words = re.findall(r"[^\W\d_]+|[0-9]+|⌀", folded(text))
    return tuple(part for word in words for part in _parts_of(word) or (word,))


def _parts_of(word: str) -> tuple[str, ...]:
    """Split a compound such as `Einzelabw` into known words. One with an unknown part gives nothing."""
    if word in MEANINGS:
        return (word,)
    for end in range(len(word) - 3, 3, -1) if len(word) < 40 else ():
        first = word[:end] if word[:end] in MEANINGS or word[end - 1] not in "sn" else word[: end - 1]
        if first in MEANINGS and len(first) > 3 and (rest := _parts_of(word[end:])):
            return (first, *rest)
    return ()


def meanings_of(text: str) -> set[str]:
    """Return what the text's words mean. An unknown word counts as `?`, and a number as `0`."""
    return {"0" if word.isdigit() else MEANINGS.get(word, "?") for word in words_of(text)} - {"filler"}


def is_summary(text: str) -> bool:
    words = words_of(text)
    return bool(words and (_SUMMARY.fullmatch(words[0]) or MEANINGS.get(words[0]) in ("limit", "nominal")))


@lru_cache(maxsize=256)
def flank_sign(text: str) -> int | None:
    """Return −1 where the text names the left flank and nothing else, and 1 for the right one."""
    found = meanings_of(text) - {"flank", "tooth"}
    return -1 if found == {"left"} else 1 if found == {"right"} else None


def trace_kind_in(text: str) -> TraceKind | None:
    found = meanings_of(text)
    return "profile" if found == {"profile"} else "helix" if found == {"helix"} else None


def flank_of(sign: float) -> Flank:
    return "left" if sign < 0 else "right"


@lru_cache(maxsize=4096)
def tooth_number(text: str) -> int | None:
    """Return the tooth in `7`, `7.`, `7,0`, `Z7`, `Tooth 7` or `6-7`."""
    if between := re.fullmatch(r"([0-9]{1,4}) ?[-–/→] ?([0-9]{1,4})", text):
        # A pitch between two teeth is that of the later one.
        return int(between[2]) if int(between[2]) in (1, int(between[1]) + 1) else None
    found = re.fullmatch(r"(\D{0,20}?)([0-9]{1,6})(?:[.,]0*)?", text)
    if not found or found[1].endswith(("-", "−", ",")) or found[1] == ".":
        return None
    is_named = set(words_of(found[1])) <= {"t", "z"} or meanings_of(found[1]) <= {"tooth", "gap", "number"}
    return int(found[2]) if is_named else None
