"""A file's bytes as text, whichever encoding and line ends it was saved with."""

import codecs
import re
from collections.abc import Iterable

from flanklab.readers.text.words import MEANINGS, words_of

# The first is the one that Western measuring machines run with.
_CODE_PAGES = ("cp1252", "cp1250", "iso8859-2", "cp852", "cp850", "mac-roman", "mac-latin2", "gbk", "cp932")
_HEAD_BYTES = 20_000
_LONE_RETURN = re.compile(rb"\r(?!\n)")
# Several bytes in a row that are not ASCII: rare in Western words, and the rule in Chinese, Japanese or Russian ones.
_FOREIGN_RUN = re.compile(r"[^\x00-\x7f]{2,}")
_FOREIGN_PAGES = {"gbk": "GBK", "cp932": "Shift JIS", "cp1251": "Windows-1251"}
# UTF-32's little-endian mark begins like UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decoded(content: bytes) -> str:
    """Return the content as text in which every line ends with a line feed alone."""
    encoding, content = _encoding(content), content.removeprefix(codecs.BOM_UTF8)
    if encoding in ("utf-8", *_CODE_PAGES) and not _LONE_RETURN.search(content):
        content = content.replace(b"\r", b"")  # Several times as fast as in the decoded text.
    text = content.decode(encoding, "replace").lstrip("\ufeff").rstrip("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def code_page_doubt(content: bytes, texts: Iterable[str]) -> str | None:
    """Say so where one of these texts from the file looks as if it was decoded with the wrong code page."""
    runs = (run for text in texts if not text.isascii() for run in _FOREIGN_RUN.findall(text))
    odd = next((run for run in runs if len(run) > 2 or not run.isalpha()), None)
    if odd is None or _encoding(content) != _CODE_PAGES[0]:
        return None
    if (written := odd.encode(_CODE_PAGES[0], "ignore")) not in content or not written:
        return None
    spellings = {name: written[:12].decode(page, "replace") for page, name in _FOREIGN_PAGES.items()}
    others = ", ".join(f"{word!r} in {name}" for name, word in spellings.items() if "\ufffd" not in word)
    return (
        f"The file does not name its code page, and was read as Windows-1252, which gives {odd[:12]!r}. "
        f"{f'That would be {others}. ' if others else ''}Save the file as UTF-8."
    )


def _encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    if len(start := content[:16]) == 16:
        for high, low, encoding in ((start[1::2], start[::2], "utf-16-le"), (start[::2], start[1::2], "utf-16-be")):
            # Czech and Polish letters have a high byte of 1.
            if max(high) <= 1 and sum(high) <= 4 and all(low):
                return encoding
    try:
        if not content.isascii():
            content.decode()
    except UnicodeDecodeError:
        return _code_page(content[:_HEAD_BYTES])
    return "utf-8"


def _code_page(head: bytes) -> str:
    """No file names its code page, so take the one that spells the most known words."""
    pieces = b" ".join(piece for piece in head.split() if not piece.isascii())
    accented = {word for word in re.findall(rb"[A-Za-z\x80-\xff]+", pieces) if not word.isascii()}

    def known_words(page: str) -> int:
        spelt = (words_of(word.decode(page, errors="replace")) for word in accented)
        return sum(each == ("um",) or (len(each) == 1 and len(each[0]) > 2 and each[0] in MEANINGS) for each in spelt)

    return max(_CODE_PAGES, key=known_words)
