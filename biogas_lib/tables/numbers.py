"""Numbers as people write them, with either decimal mark and any digit grouping."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from biogas_lib._checks import Array, InputError

MISSING = frozenset(
    ["", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "nd", "n.d.", "-", "–"]
)
_OTHER = {".": ",", ",": "."}
_AMBIGUOUS = r"[+-]?[1-9]\d{0,2}[.,]\d{3}"


def _pattern(mark: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}(?:[{_OTHER[mark]} '’]\d{{3}})+"
    return rf"[+-]?(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?"


_NUMBER = {mark: re.compile(_pattern(mark)) for mark in _OTHER}
# A line that is a number with this decimal mark, and could not be one with the other.
_PROOF = {
    mark: re.compile(rf"^(?=.*[.,])(?!{_AMBIGUOUS}$){_pattern(mark)}$", re.MULTILINE)
    for mark in _OTHER
}


def is_number(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in _NUMBER.values())


def proven_marks(cells: Sequence[str]) -> set[str]:
    """The decimal marks that some cell shows beyond doubt."""
    text = "\n".join(cells)
    return {
        mark for mark, proof in _PROOF.items() if _could_prove(text, mark) and proof.search(text)
    }


def _could_prove(text: str, mark: str) -> bool:
    # Besides the mark itself, only two groups (1,234,567) can prove it.
    return mark in text or bool(re.search(rf"[{_OTHER[mark]}]\d{{3}}[{_OTHER[mark]}]", text))


def parse_numbers(
    cells: Sequence[str],
    place: Callable[[int], str],
    mark_elsewhere: Callable[[str], str | None],
    decimal: str | None = None,
) -> tuple[Array, str]:
    """The values (NaN where missing) and the decimal mark used.

    When no cell proves the mark, `mark_elsewhere` is asked, given the sign that is in doubt.
    """
    text = "\n".join(cells)
    if not text.isascii():
        cells = [unicodedata.normalize("NFKC", cell).replace("−", "-") for cell in cells]
        text = "\n".join(cells)
    mark = decimal or _decimal_mark(cells, text, place, mark_elsewhere)
    if mark == "." and "_" not in text:
        with suppress(ValueError):
            values = np.array(cells, dtype=float)
            if not np.isinf(values).any():
                return values, mark
    values = np.full(len(cells), np.nan)
    plain = str.maketrans(mark, ".", f"{_OTHER[mark]} '’")
    for index, cell in enumerate(cells):
        if _NUMBER[mark].fullmatch(cell) and np.isfinite(number := float(cell.translate(plain))):
            values[index] = number
        elif cell.casefold() not in MISSING:
            hint = f" with the decimal mark {mark!r} of other rows" if is_number(cell) else ""
            raise InputError(f"{place(index)}: {cell[:40]!r} is not a number{hint}")
    return values, mark


def _decimal_mark(
    cells: Sequence[str],
    text: str,
    place: Callable[[int], str],
    mark_elsewhere: Callable[[str], str | None],
) -> str:
    if proven := proven_marks(cells):
        return min(
            proven, key=lambda mark: sum(not _NUMBER[mark].fullmatch(c) for c in cells[:999])
        )
    doubtful = re.search(rf"^{_AMBIGUOUS}$", text, re.MULTILINE)
    if not doubtful:
        return "."
    cell, sign = doubtful[0], doubtful[0][-4]
    if mark := mark_elsewhere(sign):
        return mark
    raise InputError(
        f"{place(text.count(chr(10), 0, doubtful.start()))}: {cell!r} could mean "
        f"{cell.replace(sign, '')} or {cell.replace(sign, '.')}, and nothing else in the file "
        "shows which; name the decimal mark (--decimal, or decimal=)"
    )
