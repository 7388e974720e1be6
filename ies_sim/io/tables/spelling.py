"""The ways in which people write a date and a time of day."""

from __future__ import annotations

import re
from datetime import date
from typing import NamedTuple

from ies_sim.io.tables.settings import DateOrder

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}"
_YEAR = r"(?:\d{4}|\d\d(?![\d:]))"

DATE = re.compile(
    r"\d{4}[-/.年] ?\d\d?[-/.月] ?\d\d?日?"  # 2030-01-07
    rf"|\d\d?[-/.] ?\d\d?[-/.] ?{_YEAR}"  # 07/01/2030
    r"|(?:1[7-9]|2[0-2])\d\d(?:0[1-9]|1[0-2])[0-3]\d|\d{4}-?W\d\d-?\d"  # 20300107, 2030-W02-1
    r"|(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?"
    rf"(?:\d\d?\.?[-/ ]?{_MONTH}\.?,?[-/ ]?{_YEAR}|{_MONTH}\.? \d\d?,? \d{{4}})",  # 7 Jan 2030, Jan 7, 2030
    re.IGNORECASE | re.ASCII,
)
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d)(?P<fraction>[.,]\d+)?)?)?"
    r"(?:\s?(?P<half>[ap])\.?m\b\.?)?(?:\s?(?:h|uhr)\b)?\s?"
    r"(?:(?:UTC|GMT)?(?P<sign>[-+])(?P<ahead>[01]?\d)(?::?(?P<and>[0-5]\d))?)?"
    r"\s?[\[(]?(?P<zone>[a-z]{1,5}|[a-z]+/[\w/+-]+)?[\])]?",
    re.IGNORECASE,
)


class Clock(NamedTuple):
    seconds: float
    """Since midnight, up to 24 hours."""
    offset_minutes: int | None = None
    zone: str | None = None


def parse_date(text: str, order: DateOrder) -> date | None:
    """The day in a text that DATE matches, or None if there is none. `order` settles what the text leaves open."""
    parts, named = re.findall(r"\d+", text), re.search(_MONTH, text, re.IGNORECASE)
    try:
        if named:
            year, month, day = parts[1], str(_MONTHS.index(named[0][:3].lower()) + 1), parts[0]
        elif len(parts) == 1 or "W" in text:
            return date.fromisoformat(text)
        elif len(parts[0]) == 4 or order == "year_first":
            year, month, day = parts
        elif order == "day_first":
            day, month, year = parts
        else:
            month, day, year = parts
        century = 0 if len(year) == 4 else 1900 if int(year) >= 70 else 2000
        return date(century + int(year), int(month), int(day))
    except ValueError:
        return None


def parse_clock(text: str) -> Clock | None:
    """The time of day in what follows a date, or None if it is none. Of `08:00 - 09:00` that is the start."""
    text = " ".join(text.split()).lstrip("Tt_, ").partition(" - ")[0]
    found = _CLOCK.fullmatch(text or "0")
    if not found:
        return None
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (found["half"] in "pP")
    seconds = 3600 * hour + 60 * minute + second + float((found["fraction"] or "0").replace(",", "."))
    if minute > 59 or second > 59 or seconds > 86400:
        return None
    offset = int(found["sign"] + "1") * (60 * int(found["ahead"]) + int(found["and"] or 0)) if found["sign"] else None
    return Clock(seconds, offset, found["zone"])


def are_ranges(texts: list[str]) -> bool:
    """Whether these different texts are intervals like 08:00-09:00, which alone would be a time with an offset."""
    lengths = set()
    for text in texts:
        found = re.fullmatch(r"\s*(\d\d?):(\d\d)[-–](\d\d?):(\d\d)", text)
        if not found:
            return False
        hour, minute, end_hour, end_minute = map(int, found.groups())
        lengths.add((60 * (end_hour - hour) + end_minute - minute) % 1440)
    return len(texts) > 1 and len(lengths) == 1


def is_stamp(text: str) -> bool:
    """Whether the text has the shape of a date, perhaps with a time."""
    found = DATE.match(text := text.strip())
    if not found:
        return False
    rest = text[found.end() :]
    return parse_clock(rest) is not None or re.fullmatch(r"[T ]\d\d?:\d\d[-–\d:]*", rest) is not None
