"""Opening hours, such as ``07:00-11:00, 20:00-02:00`` or ``Mo-Fr 7am-3pm``, on the day that is planned."""

import datetime
from functools import lru_cache
from itertools import pairwise

from opening_hours import OpeningHours, State, validate

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.hours_grammar import DAY_MIN as DAY_MIN
from iwlt_gis.core.hours_grammar import HoursRule, Span, clock_minutes, hours_rules, in_osm_syntax, weekdays_in

Interval = tuple[float, float]

_MINUTE = datetime.timedelta(minutes=1)
_MARGIN_DAYS = 2  # how far an opening is followed beyond the window
_ANY_DATE = datetime.date(2026, 6, 2)


def parse_clock(text: str) -> int:
    """Minutes since midnight for ``07:30``, ``7.30``, ``7h30``, ``0730``, ``7`` or ``7:30 pm``."""
    minutes = clock_minutes(text)
    if minutes is None:
        cause = tr('"{text}" is not a time of day.', text=text)
        raise InputError(cause, tr("Write it as 07:30."), code="unreadable-clock")
    return minutes


def format_clock(minutes: float) -> str:
    hour, minute = divmod(round(minutes) % DAY_MIN, 60)
    return f"{hour:02d}:{minute:02d}"


def is_hours(text: str) -> bool:
    rules = hours_rules(text)
    return rules is not None and validate(in_osm_syntax(rules))


def hours_remedy() -> str:
    return tr("Write them as 07:00-11:00, 20:00-02:00, or with days as Mo-Fr 07:00-11:00; Sa 08:00-10:00.")


def check_hours(text: str) -> list[HoursRule]:
    """The rules in the text, which is refused if it is not hours."""
    rules = hours_rules(text)
    if rules is None or not validate(in_osm_syntax(rules)):
        raise InputError(tr('The hours "{text}" cannot be read.', text=text), hours_remedy(), code="unreadable-hours")
    return rules


def all_but(text: str) -> str:
    """The hours of a place that is shut at these times, and open at all others."""
    rules = check_hours(text)
    shut = [HoursRule(rule.dates, rule.days, rule.spans, is_off=True, replaces=False) for rule in rules if rule.spans]
    # "Mo-Sa 07:00-11:00; We off" shuts nothing on Wednesday.
    whole_day = (Span(0, DAY_MIN, ""),)
    spared = [HoursRule(rule.dates, rule.days, rule.spans or whole_day, False, True) for rule in rules if rule.is_off]
    return "; ".join(["24/7", *(rule.in_osm_syntax() for rule in (*shut, *spared))])


def openings(text: str, date: datetime.date, window: Interval) -> list[Interval]:
    """The unbroken openings that overlap the window, whole and in order, in minutes since that date's midnight."""
    nearby = _openings_around(text, date, window)
    return [(opens, closes) for opens, closes in nearby if opens < window[1] and window[0] < closes]


def interval_on_day(text: str, window: Interval, date: datetime.date = _ANY_DATE) -> Interval:
    """The unbroken opening that overlaps the window longest or, if none does, lies nearest to it."""
    never = (window[0] - DAY_MIN, window[0] - DAY_MIN)
    nearby = _openings_around(text, date, window)
    return max(nearby, key=lambda opening: min(opening[1], window[1]) - max(opening[0], window[0]), default=never)


def open_all_day(text: str, window: Interval, date: datetime.date = _ANY_DATE) -> bool:
    return any(opens <= window[0] and window[1] <= closes for opens, closes in _openings_around(text, date, window))


def _openings_around(text: str, date: datetime.date, window: Interval) -> tuple[Interval, ...]:
    first_day = int(window[0] // DAY_MIN) - _MARGIN_DAYS
    last_day = int(window[1] // DAY_MIN) + _MARGIN_DAYS
    return _openings_between(text, date, first_day, last_day)


@lru_cache(maxsize=4096)
def _openings_between(text: str, date: datetime.date, first_day: int, last_day: int) -> tuple[Interval, ...]:
    midnight = datetime.datetime.combine(date, datetime.time())
    start, end = (midnight + datetime.timedelta(days=days) for days in (first_day, last_day))
    found: list[Interval] = []
    for opens, closes, state, _ in OpeningHours(in_osm_syntax(check_hours(text))).intervals(start, end):
        if state == State.OPEN:
            found.append(((opens - midnight) // _MINUTE, ((closes or end) - midnight) // _MINUTE))
    return tuple(found)


def hours_doubt(text: str) -> str | None:
    """A question to the writer of readable hours that may not say what was meant."""
    for rule in check_hours(text):
        for span in rule.spans:
            if doubt := _span_doubt(span):
                return doubt
        days = [day for written in rule.days for day in weekdays_in(written)]
        spans = sorted((span.opens_min, span.closes_min) for span in rule.spans)
        overlap = any(later[0] < earlier[1] for earlier, later in pairwise(spans))
        if rule.days[1:] and (overlap or len(set(days)) < len(days)):
            return tr(
                'In "{text}", all the times are read as holding on all the days. If each day has its own, write '
                "them as Mo-Fr 07:00-11:00; Sa 08:00-10:00.",
                text=text,
            )
    return None


def _span_doubt(span: Span) -> str | None:
    length_h = (span.closes_min - span.opens_min) / 60
    if by_day := span.with_pm():
        return tr(
            'Does "{text}" mean {by_day}? It is read as {by_night}, open for {hours:.3g} hours. Write the one that '
            "you mean in full.",
            text=span.written,
            by_day=by_day.in_osm_syntax(),
            by_night=span.in_osm_syntax(),
            hours=length_h,
        )
    if length_h == 24 and span.opens_min > 0:
        return tr('"{text}" is read as open for 24 hours. If that is meant, write 00:00-24:00.', text=span.written)
    if span.follows_the_sun:
        read_as = f"{format_clock(span.opens_min)}-{format_clock(span.closes_min)}"
        return tr('"{text}" is read as {hours} all year round.', text=span.written, hours=read_as)
    return None
