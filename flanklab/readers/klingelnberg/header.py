"""The header that both kinds of file start with: `KEY value ! comment` lines, then `code :label: values`.

Labels are translated, edited by the site and mangled by encodings, so only codes and values are used.
"""

import re
from dataclasses import dataclass, field

from flanklab.errors import InputError
from flanklab.readers.text.numbers import plain_number
from flanklab.vocabulary import Flank

_KEYS = ("HEADER", "TYPE", "VERSION", "SEPARATOR", "UNITS", "ANGLE", "PROFILE", "LANGUAGE", "UNDEFINED", "FILTER")
_ENTRY = re.compile(r"\s*(\d{1,4})\s*:(.*)")
_LABEL_END = re.compile(r"\.\.\s?:")


@dataclass(frozen=True)
class Header:
    keys: dict[str, tuple[int, str]]
    entries: dict[int, tuple[int, str]]
    # Index of the first line after the header.
    end: int
    # Every trace asks for the same few codes.
    _numbers_by_code: dict[int, list[float]] = field(default_factory=dict)

    @classmethod
    def parse(cls, lines: list[str]) -> "Header":
        keys: dict[str, tuple[int, str]] = {}
        entries: dict[int, tuple[int, str]] = {}
        for index, line in enumerate(lines):
            if entry := _ENTRY.match(line):
                code = int(entry[1])
                if code in entries and entries[code][1].strip() != entry[2].strip():
                    raise InputError(f"code {code} stands twice, first on line {entries[code][0]}", line=index + 1)
                entries[code] = (index + 1, entry[2])
            elif words := line.partition("!")[0].split():
                if not entries or words[0] in _KEYS:
                    named_by = 2 if words[0] == "FILTER" else 1
                    keys[" ".join(words[:named_by]).upper().rstrip(":")] = (index + 1, " ".join(words[named_by:]))
                else:
                    return cls(keys, entries, index)
        return cls(keys, entries, len(lines))

    def error(self, code: int, cause: str) -> InputError:
        return InputError(cause, line=self.entries[code][0] if code in self.entries else None, field=f"code {code}")

    def text(self, code: int) -> str:
        """Return what follows the label, which ends at a dotted leader if it has one, and else at its first colon."""
        rest = self.entries.get(code, (0, ""))[1]
        leader = _LABEL_END.search(rest)
        return (rest[leader.end() :] if leader else rest.partition(":")[2]).strip()

    def fields(self, code: int) -> list[float]:
        """Return the colon-separated fields that are nothing but a number."""
        return [number for each in self.text(code).split(":") if (number := plain_number(each.strip())) is not None]

    def switch(self, code: int) -> float | None:
        if code not in self.entries:
            return None
        if not (fields := self.fields(code)):
            raise self.error(code, "this setting has no value")
        return fields[0]

    def _numbers(self, code: int) -> list[float]:
        """Return the numbers that open the last field to open with one: a single value, or left and right."""
        for each in reversed(self.text(code).split(":")):
            numbers = []
            for word in each.split():
                if (number := plain_number(word)) is None:
                    break
                numbers.append(number)
            if numbers:
                return numbers
        if self.text(code).strip(": "):
            raise self.error(code, f"{self.text(code)[:40]!r} is not a number")
        return []

    def number(self, code: int, flank: Flank = "left") -> float | None:
        if (numbers := self._numbers_by_code.get(code)) is None:
            numbers = self._numbers_by_code[code] = self._numbers(code)[:2]
        return (numbers[0] if flank == "left" else numbers[-1]) if numbers else None

    def required(self, code: int, what: str, flank: Flank = "left") -> float:
        number = self.number(code, flank)
        if number is None:
            raise self.error(code, f"{what} is missing; the file may be cut off")
        return number
