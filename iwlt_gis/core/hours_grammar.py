"""The ways in which hours may be written, and their rewriting in OpenStreetMap's syntax.

One pattern for a rule decides what is accepted. QGIS's edit form applies it too, as ``HOURS_PATTERN``, so it keeps to
what Python and Qt have in common. It takes a while to compile, so that is left to its first use.
"""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

DAY_MIN = 1440
MOST_LETTERS = 1000
SPACES_PATTERN = "[ \\t\u00a0\u2009\u202f]+"  # web pages put thin ones round "am" and the dash; each run counts as one

_NOON = DAY_MIN // 2
_LOOK_ALIKES = str.maketrans("\u017f\u0130\u0131", "sii")  # a pattern that ignores case takes these for plain letters

# English, Dutch, German, French, Italian, Spanish and Portuguese. Of the last four, two letters would clash.
_WEEKDAYS = {
    "Mo": "mo mon monday ma maa maandag montag lun lundi lunedì lunedi lunes seg segunda",
    "Tu": "tu tue tues tuesday di din dinsdag dienstag mar mardi martedì martedi martes ter terça",
    "We": "we wed wednesday wo woe woensdag mi mittwoch mer mercredi mercoledì mercoledi mié mie miércoles qua quarta",
    "Th": "th thu thur thurs thursday do don donderdag donnerstag jeu jeudi gio giovedì giovedi jue jueves qui quinta",
    "Fr": "fr fri friday vr vri vrijdag freitag ven vendredi venerdì venerdi vie viernes sex sexta",
    "Sa": "sa sat saturday za zat zaterdag samstag sam samedi sab sabato sáb sábado",
    "Su": "su sun sunday zo zon zondag so sonntag dim dimanche dom domenica domingo",
    "Mo-Su": "daily day dagelijks dag dagen täglich",
    "Mo-Fr": "weekday weekdays werkdag werkdagen doordeweeks",
    "Mo-Sa": "werktags feriali",
    "Sa-Su": "weekend weekends",
    "PH": "ph",
    "SH": "sh",
}
_MEANINGS = {word: days for days, words in _WEEKDAYS.items() for word in words.split()}
_WEEK = tuple(_WEEKDAYS)[:7]
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_SUN = {"dawn": 360, "sunrise": 420, "sunset": 1140, "dusk": 1200}


def _any_of(words: list[str]) -> str:
    return f"(?:{'|'.join(words)})(?![a-zà-ÿ])"


_DASH = " *(?:[-‐‑–—−~]|(?:to|till|until|through|thru|tot en met|tot|t/?m|bis|à|às|a|au|al|alle) ) *"
_AND = " *(?:[,&/]|and |en |und |et |e |y ) *"

_MINUTES = "[:.hu][0-5][0-9](?::00)?"
_HALF_DAY = "(?:0?[1-9]|1[0-2])(?:[:.][0-5][0-9])?"
_AM_PM = " ?[ap][.]?m(?![a-z])[.]?"
_CLOCK = (
    f"(?:(?:[01][0-9]|2[0-3])[0-5][0-9]|2400|(?:[01]?[0-9]|2[0-3])(?:{_MINUTES})?|24(?:[:.hu]00(?::00)?)?)"
    "(?![0-9])(?: ?(?:uur|uhr|hrs|h|u)(?![a-z]))?"
)
_AFTER_MIDNIGHT = "2[4-9]:[0-5][0-9]"  # OpenStreetMap may write 02:00 as 26:00
_NAMED = f"(?:{_any_of([*_SUN, 'noon', 'midnight'])}|[(]{_any_of([*_SUN])}[-+]0[0-3]:[0-5][0-9][)])"
_OPENS = f"(?:{_HALF_DAY}{_AM_PM}|{_CLOCK}|{_NAMED})"
_CLOSES = f"(?:{_HALF_DAY}{_AM_PM}|{_AFTER_MIDNIGHT}|{_CLOCK}|{_NAMED})"
_AFTER = "(?:from|after|vanaf|na|ab|après|dopo le) "
_BEFORE = "(?:before|until|till|tot|voor|vóór|bis|vor|avant|entro le|fino alle) "
_FROM_TO = f"(?:{_AFTER}|van |von |de |das |dalle )?{_OPENS}{_DASH}|(?:between|tussen|zwischen|entre) {_OPENS}{_AND}"
_SPAN = f"(?:(?:{_FROM_TO}|{_BEFORE}){_CLOSES}[+]?|{_AFTER}{_OPENS}|{_OPENS}[+])"
_WHOLE_DAY = "(?:open )?" + _any_of(["24/7", "24 ?(?:hours|hrs|h|uur|u)", "always", "all day", "altijd", "hele dag"])

_ONE_DAY = _any_of([word for word, days in _MEANINGS.items() if days in _WEEK]) + "[.]?"
_DAY_GROUP = _any_of([word for word, days in _MEANINGS.items() if days not in _WEEK])
_DAY_RANGE = rf"(?:{_ONE_DAY}(?:{_DASH}{_ONE_DAY}|\[-?[1-5]\])?|{_DAY_GROUP})"
_DAYS = f"(?:every |on |from |elke |alle |op |van |von |du |de |dal? )?{_DAY_RANGE}(?:{_AND}{_DAY_RANGE})*+"

_MONTH = _any_of(_MONTHS)
_DAY_OF_MONTH = "(?:0?[1-9]|[12][0-9]|3[01])(?![0-9.hu]|:[0-9])"
_YEAR = "(?:20[0-9][0-9] )?"
_DATE = f"{_YEAR}(?!feb 3[01]|(?:apr|jun|sep|nov) 31){_MONTH} {_DAY_OF_MONTH}"
_WEEK_NUMBER = "(?:0[1-9]|[1-4][0-9]|5[0-3])"
_WEEKS = f"{_WEEK_NUMBER}(?:-{_WEEK_NUMBER}(?:/[1-9])?)?(?![0-9])"
_DATE_RANGE = f"(?:easter|{_DATE}(?: *- *(?:{_DATE}|{_DAY_OF_MONTH}))?|{_YEAR}{_MONTH}(?: *- *{_MONTH})?)"
# Alone, "mar" is a Tuesday in the south.
_DATES = (
    f"(?:(?!mar[.]?(?:{_DASH}|{_AND}){_ONE_DAY}){_DATE_RANGE}(?: *, *{_DATE_RANGE})*+|week {_WEEKS}(?:,{_WEEKS})*+)"
)

_OFF = _any_of(["off", "closed", "gesloten", "dicht", "geschlossen", "fermé", "chiuso", "cerrado", "fechado"])
_EXCEPT = _any_of(["except", "behalve", "außer", "ausser", "sauf", "tranne", "excepto", "exceto"])
_LAST = " *(?:;|$)"
_TIMES = f"(?:{_SPAN}(?:(?:{_AND}| +){_SPAN})*+|{_WHOLE_DAY})"


def _rule(group: str) -> str:
    """``group`` opens each part, so that the one pattern serves with and without names."""
    dates, days, times, off, shut = map(group.format, ("dates", "days", "times", "off", "shut"))
    what = f"{times}{_TIMES})(?: *{off}{_OFF})| open)?|{shut}{_OFF})"
    days_first = f"(?:{dates}{_DATES}):? *)?(?:{days}{_DAYS})[:,]? *)?(?:{what})"
    # Days without times fill their part of the text: in "ma-vr 7-11 za", the hours of Saturday were forgotten.
    whole_days = f"(?:^|(?<=;)|(?<=; ))(?:{group.format('only_dates')}{_DATES}) ?)?{group.format('only_days')}{_DAYS})?"
    spared = f"(?<!^)[(]?{_EXCEPT} (?:on |op )?{group.format('spared')}{_DAYS})[)]?"
    # In "07:00-11:00 za 08:00-10:00", the day begins the next rule.
    days_last = (
        rf"{group.format('times_first')}{_TIMES}) [(]?{group.format('days_last')}{_DAYS})[)]?(?= *(?:[;,\r\n]|$))"
    )
    without_times = f"(?!{_LAST})(?:{whole_days}|{spared})(?={_LAST})"
    return f' *(?>(?:{days_last}|{days_first}|{without_times})(?: *(?:[|][|] *)?"[^"]*")?[.]?)'


_BETWEEN_RULES = rf"(?:[ \r\n]*+;[ \r\n]*+|{_AND}|[ \r\n]++)"
_NOT_TOO_LONG = f"(?!(?s:.){{{MOST_LETTERS + 1}}})"
HOURS_PATTERN = f"(?i)^{_NOT_TOO_LONG}(?:{_rule('(?:')}(?>{_BETWEEN_RULES}|$))++$"
_RULE = f"(?i){_rule('(?P<{}>')}(?P<between>{_BETWEEN_RULES}|$)"


@dataclass(frozen=True, slots=True)
class Span:
    """Minutes since midnight; one that passes midnight closes after 1,440."""

    opens_min: int
    closes_min: int
    written: str

    def in_osm_syntax(self) -> str:
        wraps = DAY_MIN < self.closes_min <= self.opens_min + DAY_MIN
        return f"{_clock(self.opens_min)}-{_clock(self.closes_min - DAY_MIN if wraps else self.closes_min)}"

    @property
    def follows_the_sun(self) -> bool:
        return any(word in self.written.lower() for word in _SUN)

    def with_pm(self) -> "Span | None":
        """What ``9-5`` or ``1-5`` would be on a clock of twelve hours. None if it is not written so."""
        if not re.search(r"(?<![\d:.hu])(?:[1-9](?:[:.hu][\d:]*)?|1[01])\+?$", self.written):
            return None
        if 60 <= self.opens_min < _NOON + 60 and self.closes_min > DAY_MIN:
            return replace(self, closes_min=self.closes_min - _NOON)
        if re.match(r"\D*[1-4](?!\d)[^m]*$", self.written, re.I) and 60 <= self.opens_min < self.closes_min < _NOON:
            return replace(self, opens_min=self.opens_min + _NOON, closes_min=self.closes_min + _NOON)
        return None


@dataclass(frozen=True, slots=True)
class HoursRule:
    dates: str
    days: tuple[str, ...]
    spans: tuple[Span, ...]
    is_off: bool
    replaces: bool  # after a semicolon, a rule replaces the earlier ones on its days

    def in_osm_syntax(self) -> str:
        times = ",".join(span.in_osm_syntax() for span in self.spans)
        # Holidays come first in a list of days, and several parsers insist on it.
        days = ",".join(sorted(self.days, key=lambda day: day not in ("PH", "SH")))
        days = days or "Mo-Su"  # without days, the library would take "12:00-13:00 off" for the whole day
        return " ".join(filter(None, (self.dates, days, times, "off" if self.is_off else "")))


def hours_rules(text: str) -> list[HoursRule] | None:
    """None if the text is not hours."""
    text = re.sub(SPACES_PATTERN, " ", text).strip().translate(_LOOK_ALIKES)
    matches = _rule_matches(text)
    if not matches:
        return None
    rules: list[HoursRule] = []
    replaces = True
    for match in matches:
        dates = match["dates"] or match["only_dates"] or ""
        days = match["days"] or match["days_last"] or match["only_days"] or match["spared"] or ""
        if dates.lower() == "mar" and not days and len(re.findall(f"(?i){_MONTH}", text)) == 1:
            dates, days = "", dates
        is_off = bool(match["off"] or match["shut"] or match["spared"])
        spans = _spans(match["times"] or match["times_first"] or ("" if is_off else "24/7"))
        rule = HoursRule(_dates(dates), _days(days), spans, is_off, replaces)
        if rules and _continues(rules[-1], rule):
            rules[-1] = replace(rules[-1], spans=rules[-1].spans + spans)
        else:
            rules.append(rule)
        replaces = ";" in match["between"]
    return rules


def _rule_matches(text: str) -> list[re.Match[str]]:
    """Empty unless they take up the whole text."""
    matches = []
    position = 0
    while position < len(text) <= MOST_LETTERS:
        match = re.compile(_RULE).match(text, position)
        if match is None:
            return []
        matches.append(match)
        position = match.end()
    return matches


def _continues(before: HoursRule, rule: HoursRule) -> bool:
    """OpenStreetMap would let the second half of "07:00-11:00; 20:00-22:00" replace the first. Nobody means that."""
    has_same_days = (rule.dates, rule.days) in (("", ()), (before.dates, before.days))
    return has_same_days and not (rule.is_off or before.is_off)


def clock_minutes(text: str) -> int | None:
    """Minutes since midnight, or None if the text is not one time of day."""
    clock = re.sub(SPACES_PATTERN, " ", text).strip().lower()
    return _minutes(clock) if re.fullmatch(f"{_HALF_DAY}{_AM_PM}|{_CLOCK}", clock) else None


def in_osm_syntax(rules: list[HoursRule]) -> str:
    text = rules[0].in_osm_syntax()
    for before, rule in pairwise(rules):
        # "24/7; 07:00-11:00 off" takes hours away, where a replacing rule would leave none.
        adds = bool(rule.spans) and (rule.is_off or not rule.replaces) and (bool(before.spans) or rule.is_off)
        text += (", " if adds else "; ") + rule.in_osm_syntax()
    return text


def weekday_named(word: str) -> str | None:
    """``zaterdag`` is ``Sa``, and ``weekend`` is ``Sa-Su``."""
    return _MEANINGS.get(word.casefold().rstrip("."))


def weekdays_in(days: str) -> list[str]:
    """``Fr-Mo`` as its four days."""
    first, _, last = days.partition("-")
    if first not in _WEEK or last not in _WEEK:
        return [days]
    start = _WEEK.index(first)
    return [_WEEK[(start + step) % 7] for step in range((_WEEK.index(last) - start) % 7 + 1)]


def _dates(text: str) -> str:
    text = re.sub(" *([-,]) *", r"\1", text.title()).replace("Week", "week").replace("Easter", "easter")
    return re.sub(r"(?<!/)\b\d\b", r"0\g<0>", text)


def _days(text: str) -> tuple[str, ...]:
    ranges = []
    for written in re.findall(f"(?i){_DAY_RANGE}", text):
        words = re.findall(r"[^\W\d]+", written.lower())
        nth = "".join(re.findall(r"\[.*]", written))
        ranges.append("-".join(_MEANINGS[word] for word in words if word in _MEANINGS) + nth)
    return tuple(ranges)


def _spans(text: str) -> tuple[Span, ...]:
    if re.fullmatch(f"(?i){_WHOLE_DAY}", text):
        return (Span(0, DAY_MIN, text),)
    return tuple(_span(*_ends(written.lower()), written) for written in re.findall(f"(?i){_SPAN}", text))


def _ends(span: str) -> tuple[str, str]:
    """An end that is left open is midnight."""
    clocks = re.findall(f"(?i){_CLOSES}", span)
    if re.match(f"(?i){_BEFORE}", span):
        return "0", clocks[0]
    return clocks[0], clocks[1] if clocks[1:] else "24"


def _span(opens: str, closes: str, written: str) -> Span:
    opens_min = _minutes(opens) % DAY_MIN
    closes_min = _minutes(closes)
    # One "pm" serves both ends of "1-5pm", but not of "9-5pm". The same goes for the "am" of "7am-3".
    if _half(closes) == "p" and not _half(opens) and 60 <= opens_min < closes_min - _NOON:
        opens_min += _NOON
    if _half(opens) and not _half(closes) and closes_min <= opens_min < closes_min + _NOON:
        closes_min += _NOON
    if (opens_min, closes_min) == (0, DAY_MIN - 1):  # people write 00:00-23:59 for the whole day
        closes_min = DAY_MIN
    return Span(opens_min, closes_min if closes_min > opens_min else closes_min + DAY_MIN, written)


def _half(clock: str) -> str:
    match = re.search(r"\d ?([ap])\.?m", clock)
    return match[1] if match else ""


def _minutes(clock: str) -> int:
    if shifted := re.fullmatch(r"[(](\w+)([-+])(.*)[)]", clock):
        return _SUN[shifted[1]] + int(f"{shifted[2]}1") * _minutes(shifted[3])
    digits = re.findall(r"\d\d?", clock)
    if not digits:
        return {**_SUN, "noon": _NOON}.get(clock, 0)
    hour = int(digits[0])
    if half := _half(clock):
        hour = hour % 12 + (12 if half == "p" else 0)
    return 60 * hour + (int(digits[1]) if digits[1:] else 0)


def _clock(minutes: int) -> str:
    return f"{minutes // 60:02d}:{minutes % 60:02d}"
