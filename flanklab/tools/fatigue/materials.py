"""Pitting limits at 10⁸ cycles, from rig tests on ČSN steels published in 1973."""

from dataclasses import dataclass
from typing import Literal

MaterialName = Literal[
    "12020-normalised",
    "12020-carbonitrided-slow",
    "12020-carbonitrided-rapid",
    "14140-carbonitrided-slow",
    "14140-carbonitrided-rapid",
    "15330-tempered",
    "15330-nitrided-0.65",
    "15330-nitrided-0.45",
    "15230-nitrided",
    "14220-carburised",
]


@dataclass(frozen=True)
class Material:
    description: str
    limit_mpa: float


MATERIALS: dict[MaterialName, Material] = {
    "12020-normalised": Material("12 020, normalised", 350),
    "12020-carbonitrided-slow": Material("12 020, carbonitrided, slowly cooled", 400),
    "12020-carbonitrided-rapid": Material("12 020, carbonitrided, rapidly cooled", 603),
    "14140-carbonitrided-slow": Material("14 140, carbonitrided, slowly cooled", 686),
    "14140-carbonitrided-rapid": Material("14 140, carbonitrided, rapidly cooled", 1007),
    "15330-tempered": Material("15 330, quenched and tempered", 686),
    "15330-nitrided-0.65": Material("15 330, nitrided, 0.65 mm case", 1432),
    "15330-nitrided-0.45": Material("15 330, nitrided, 0.45 mm case", 1471),
    "15230-nitrided": Material("15 230, nitrided", 1471),
    "14220-carburised": Material("14 220, carburised; teeth broke first", 1471),
}
