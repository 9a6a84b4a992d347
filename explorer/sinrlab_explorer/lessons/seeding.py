"""Generated links, and how a student's name seeds them in homework."""

import hashlib
import math
import unicodedata
from itertools import count, islice
from statistics import NormalDist
from typing import Any

import numpy as np

from sinrlab.generators.catalogue import GENERATORS, checked_options, generate
from sinrlab.model.arrays import Floats
from sinrlab.model.instance import Instance
from sinrlab_explorer.document.editing import letter_ids

Size = int | tuple[int, ...]


class HashRandom:
    """Random numbers that are the same under every version of Python and NumPy, on every machine.

    The k-th number, from k = 0, is made from the SHA-256 digest of the UTF-8 text "SEED k". Its first four
    bytes are read as a big-endian integer x, and the number is (x + 1/2) / 2³². Arrays are filled row by row.

    The methods stand in for those of `numpy.random.Generator`, whose numbers may change between versions.
    """

    def __init__(self, seed: str) -> None:
        texts = (f"{seed} {k}".encode(errors="replace") for k in count())
        self._integers = (int.from_bytes(hashlib.sha256(text).digest()[:4], "big") for text in texts)

    def random(self, size: Size) -> Floats:
        integers = islice(self._integers, math.prod(size) if isinstance(size, tuple) else int(size))
        return np.array([(x + 0.5) / 2**32 for x in integers]).reshape(size)

    def uniform(self, low: float, high: float, size: Size) -> Floats:
        return low + (high - low) * self.random(size)

    def integers(self, high: int, size: Size) -> np.ndarray:
        return np.floor(high * self.random(size)).astype(int)

    def normal(self, means: Floats, deviation: float) -> Floats:
        standard = [NormalDist().inv_cdf(chance) for chance in self.random(means.size)]
        return means + deviation * np.reshape(standard, means.shape)


def student_key(name: str) -> str:
    """Return a name in a form in which case, spacing and the way that accents are typed are lost."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def generated(table: dict[str, Any], title: str) -> Instance:
    """Return the links of a step's `generate` table. `letters` names them a to z, aa, ab and so on."""
    links = generate(**{key: value for key, value in table.items() if key != "letters"})
    ids = list(islice(letter_ids(), len(links))) if table.get("letters") else links.ids
    return links.replace(ids=ids, title=title, note="")


def students_links(table: dict[str, Any], example: Instance, student: str, edition: int) -> Instance:
    """Return a student's own links for a `generate` table, with the ids and the title of the example.

    Homework of edition 1 drew them with NumPy's generator, and is still marked that way.
    """
    seed = f"{table.get('seed', 0)} {student_key(student)}"
    if edition == 1:
        digest = hashlib.sha256(seed.encode(errors="replace")).digest()
        return generated(table | {"seed": int.from_bytes(digest[:4], "big")}, example.title)
    generator = GENERATORS[table["kind"]]
    if not generator.seeded:
        return example
    options = checked_options(table["kind"], {key: table[key] for key in generator.options if key in table})
    links = generator.make(len(example), HashRandom(seed), **options)
    return links.replace(ids=example.ids, title=example.title, note="")
