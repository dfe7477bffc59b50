"""Opening hours, such as ``07:00-11:00, 20:00-02:00``."""

import re

from iwlt_gis.core.errors import InputError

DAY_MIN = 1440

Interval = tuple[float, float]

_CLOCK = re.compile(r"(\d{1,2})(?:[:.hu](\d{2})(?::00)?|[hu])?|(\d{2})(\d{2})")


def parse_clock(text: str) -> int:
    """Minutes since midnight for ``07:30``, ``7.30``, ``7h30``, ``0730`` or ``7``."""
    match = _CLOCK.fullmatch(text.strip())
    if match:
        hour = int(match[1] or match[3])
        minute = int(match[2] or match[4] or 0)
        if minute < 60 and hour * 60 + minute <= DAY_MIN:
            return hour * 60 + minute
    raise InputError(f'"{text}" is not a time of day.', "Write it as 07:30.")


def format_clock(minutes: float) -> str:
    hour, minute = divmod(round(minutes) % DAY_MIN, 60)
    return f"{hour:02d}:{minute:02d}"


def parse_hours(text: str) -> list[Interval]:
    """Each interval in minutes since midnight; one that passes midnight ends after 1,440."""
    intervals: list[Interval] = []
    for part in re.split("[,;]", text):
        ends = re.split("[-–—]", part)
        if len(ends) != 2:
            raise InputError(f'The hours "{text}" cannot be read.', "Write them as 07:00-11:00, 20:00-02:00.")
        opens = parse_clock(ends[0])
        closes = parse_clock(ends[1])
        intervals.append((opens, closes if closes > opens else closes + DAY_MIN))
    return intervals


def interval_on_day(text: str, day: Interval) -> Interval:
    """The unbroken opening that overlaps the day longest or, if none does, lies nearest to it."""
    repeats = range(int(day[0] // DAY_MIN) - 2, int(day[1] // DAY_MIN) + 2)
    openings: list[Interval] = []
    for opens, closes in sorted((a + n * DAY_MIN, b + n * DAY_MIN) for a, b in parse_hours(text) for n in repeats):
        if openings and opens <= openings[-1][1]:
            openings[-1] = (openings[-1][0], max(closes, openings[-1][1]))
        else:
            openings.append((opens, closes))
    return max(openings, key=lambda opening: min(opening[1], day[1]) - max(opening[0], day[0]))


def open_all_day(text: str, day: Interval) -> bool:
    opens, closes = interval_on_day(text, day)
    return opens <= day[0] and day[1] <= closes
