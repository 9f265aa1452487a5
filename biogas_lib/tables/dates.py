"""Dates as people write them, as days on one continuous scale."""

import re
from collections.abc import Callable, Sequence
from datetime import UTC, datetime

import numpy as np

from biogas_lib._checks import Array, InputError
from biogas_lib.tables.numbers import MISSING

_EPOCH = datetime(1899, 12, 30)  # day 0 of a spreadsheet's serial dates
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = re.compile(
    r"(\d{1,4}|[a-z]{3,9})[-./ ]+(\d{1,2}|[a-z]{3,9})[-./, ]+(\d{1,4})"
    r"(?:[t ,]+(\d{1,2}):(\d{2})(?::(\d{2})(?:[.,]\d+)?)? ?(am|pm)?)?"
)


def is_date(text: str) -> bool:
    return any(_serial(text, day_first) is not None for day_first in (True, False))


def _serial(text: str, day_first: bool) -> float | None:
    try:
        if re.match(r"\d{4}-\d\d-\d\d", text):
            try:
                moment = datetime.fromisoformat(text)
                if moment.tzinfo:
                    moment = moment.astimezone(UTC).replace(tzinfo=None)
                return (moment - _EPOCH).total_seconds() / 86_400
            except ValueError:
                pass
        if not (match := _DATE.fullmatch(text.casefold())):
            return None
        first, second, third, hour, minute, seconds, half = match.groups()
        if len(first) == 4 and first.isdigit():
            year, month, day = first, second, third
        elif second.isalpha() or (day_first and first.isdigit()):
            day, month, year = first, second, third
        else:
            month, day, year = first, second, third
        moment = datetime(
            int(year) + (2000 if len(year) == 2 else 0),
            int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1,
            int(day),
            int(hour) % 12 + 12 * (half == "pm") if half else int(hour or 0),
            int(minute or 0),
            int(seconds or 0),
        )
    except ValueError:
        return None
    return (moment - _EPOCH).total_seconds() / 86_400


def parse_dates(
    cells: Sequence[str], place: Callable[[int], str], day_first: bool | None
) -> tuple[Array, bool | None]:
    """Serial days (NaN where missing), and whether the day came first, if that mattered."""
    texts = [text for text in dict.fromkeys(cells) if text.casefold() not in MISSING]
    if day_first is None and texts and all(re.match(r"\d{1,2}\.\d{1,2}\.", t) for t in texts):
        day_first = True  # no country writes month.day.year
    orders = (True, False) if day_first is None else (day_first,)
    readings = {order: [_serial(text, order) for text in texts] for order in orders}
    whole = {order: np.array(days) for order, days in readings.items() if None not in days}
    if not whole:
        days = min(readings.values(), key=lambda days: days.count(None))
        text = texts[days.index(None)]
        raise InputError(
            f"{place(cells.index(text))}: {text[:40]!r} is not a date like the others; "
            "write dates as 2025-03-31 or 2025-03-31 14:30"
        )
    if len(whole) == 2 and (whole[True] != whole[False]).any():
        # A log runs forwards, which may rule one reading out.
        forwards = {order: days for order, days in whole.items() if (np.diff(days) > 0).all()}
        if len(forwards) != 1:
            text = texts[int(np.argmax(whole[True] != whole[False]))]
            raise InputError(
                f"{place(cells.index(text))}: {text!r} could have the day or the month first, "
                "and no other date shows which; say so (--date-order, or day_first=)"
            )
        whole = forwards
    order, serials = next(iter(whole.items()))
    lookup = dict(zip(texts, serials.tolist(), strict=True))
    mattered = len(whole) == 1 and any(re.match(r"\d{1,2}\D+\d{1,2}\D", text) for text in texts)
    return np.array([lookup.get(cell, np.nan) for cell in cells]), order if mattered else None
