import contextlib
import datetime
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from iwlt_gis import InputError
from iwlt_gis.core.hours import (
    DAY_MIN,
    check_hours,
    format_clock,
    hours_doubt,
    interval_on_day,
    is_hours,
    open_all_day,
    openings,
    parse_clock,
)
from iwlt_gis.core.hours_grammar import HOURS_PATTERN, SPACES_PATTERN

TUESDAY = datetime.date(2026, 6, 2)
SATURDAY = datetime.date(2026, 6, 6)

clocks = st.integers(0, DAY_MIN - 1)
pairs_of_clocks = st.lists(st.tuples(clocks, clocks), min_size=1, max_size=3)


def parse_hours(text):
    return [(span.opens_min, span.closes_min) for rule in check_hours(text) for span in rule.spans]


def written(pairs, dash="-", comma=", "):
    return comma.join(f"{format_clock(opens)}{dash}{format_clock(closes)}" for opens, closes in pairs)


@given(
    pairs_of_clocks,
    st.sampled_from(["-", " - ", "–"]),
    st.sampled_from([",", ", ", "; "]),
    st.sampled_from([*":.hu", ""]),
)
def test_hours_read_back_however_they_are_punctuated(pairs, dash, comma, mark):
    intervals = parse_hours(written(pairs, dash, comma).replace(":", mark))
    assert [(opens, closes % DAY_MIN) for opens, closes in intervals] == pairs
    assert all(0 < closes - opens <= DAY_MIN for opens, closes in intervals)


@given(pairs_of_clocks, clocks, st.integers(1, DAY_MIN))
def test_the_interval_of_a_day_is_its_longest_run_of_open_minutes(pairs, start, length):
    longest = run = 0
    for minute in range(start, start + length):
        is_open = any((minute - opens) % DAY_MIN < ((closes - opens) % DAY_MIN or DAY_MIN) for opens, closes in pairs)
        run = run + 1 if is_open else 0
        longest = max(longest, run)
    opens, closes = interval_on_day(written(pairs), (start, start + length))
    assert max(min(closes, start + length) - max(opens, start), 0) == longest
    assert open_all_day(written(pairs), (start, start + length)) == (longest == length)


def test_whole_hours_need_no_minutes():
    assert parse_hours("7h-11h, 20-2") == [(420, 660), (1200, 1560)]


@settings(max_examples=300)
@given(st.text() | st.text("0123456789:.-, h") | st.from_regex(r"(\d{1,2}:?\d\d-\d{1,2}:?\d\d,?){1,2}", fullmatch=True))
def test_any_text_is_hours_or_is_refused(text):
    with contextlib.suppress(InputError):
        assert all(0 <= opens <= closes <= 2 * DAY_MIN for opens, closes in parse_hours(text))


@pytest.mark.parametrize(
    "text", ["", "07:00", "25:00-26:00", "07:60-08:00", "7-8-9", "99:99-11:00", "ma zo 7-11", "ma-vr 7-11 za", "by day"]
)
def test_unreadable_hours_are_refused(text):
    with pytest.raises(InputError):
        parse_hours(text)


@pytest.mark.parametrize(
    ("text", "tuesday", "saturday"),
    [
        ("ma-zo 07:00-11:00", "07:00-11:00", "07:00-11:00"),
        ("ma t/m vr 7u30-11u en za 8-10 uur", "07:30-11:00", "08:00-10:00"),
        ("Mo-Fr 07:00-11:00; Sa off", "07:00-11:00", ""),
        ("Mo-Sa 07:00-11:00; Tu 08:00-09:00", "08:00-09:00", "07:00-11:00"),
        ("Mo-Fr 07:00-11:00; Mo-Fr 15:00-17:00", "07:00-11:00, 15:00-17:00", ""),
        ("Fr 22:00-02:00", "", "22:00-02:00"),
        ("7am-3pm", "07:00-15:00", "07:00-15:00"),
        ("Mon through Fri 1-5 p.m.", "13:00-17:00", ""),
        ("Tuesday: 9:00\u202fAM\u2009–\u20095:00\u202fPM\nSaturday: Open 24 hours", "09:00-17:00", "00:00-00:00"),
        ("07:00-11:00 ma-vr, 08:00-10:00 (za)", "07:00-11:00", "08:00-10:00"),
        ("07:00-11:00 za 12:00-13:00", "07:00-11:00", "07:00-11:00, 12:00-13:00"),
        ("op werkdagen tussen 7 en 11 uur.", "07:00-11:00", ""),
        ("Sa before 11am and after 7pm", "", "00:00-11:00, 19:00-00:00"),
        ("de 7h à 11h", "07:00-11:00", "07:00-11:00"),
        ("mar-ven dalle 7 alle 11", "07:00-11:00", ""),
        ("Apr-Sep 06:00-10:00; Oct-Mar 07:00-09:00", "06:00-10:00", "06:00-10:00"),
        ("Monday to Friday, 7am to 3pm", "07:00-15:00", ""),
        ("du lundi au vendredi de 7h à 11h", "07:00-11:00", ""),
        ("de segunda a sexta das 07h00 às 11h00", "07:00-11:00", ""),
        ("werktags 6-11 Uhr", "06:00-11:00", "06:00-11:00"),
        ("07:00-11:00 (behalve zaterdag)", "07:00-11:00", ""),
        ("Mo-Fr 07:00-11:00; Sa", "07:00-11:00", "00:00-00:00"),
        ("Nov 01-Mar 31; Tu 07:00-11:00", "07:00-11:00", ""),
        ('week 01-53/2 Sa 08:00-10:00; easter off || "by arrangement"', "", "08:00-10:00"),
        ("Tu 07:00-19:00; Tu 12:00-13:00 off", "07:00-12:00, 13:00-19:00", ""),
    ],
)
def test_the_date_picks_the_day(text, tuesday, saturday):
    for date, expected in ((TUESDAY, tuesday), (SATURDAY, saturday)):
        assert written(openings(text, date, (0, DAY_MIN))) == expected
    assert hours_doubt(text) is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("9-5", "mean 09:00-17:00"),
        ("Mo-Fr 9:00-5:30", "mean 09:00-17:30"),
        ("11-10", "mean 11:00-22:00"),
        ("9-12, 1-5", "mean 13:00-17:00"),
        ("10:00-10:00", "24 hours"),
        ("sunrise-sunset", "07:00-19:00"),
        ("(sunrise+01:00)-(sunset-00:30)", "08:00-18:30"),
        ("ma-zo, vr 07:00-11:00, 16:00-22:00", "on all the days"),
    ],
)
def test_hours_that_may_not_say_what_was_meant_are_asked_about(text, words):
    assert words in hours_doubt(text)


@pytest.mark.parametrize("text", ["20-2", "09:00-05:00", "01:00-05:00", "1am-5am", "6-9", "until 9"])
def test_a_night_or_a_morning_that_is_plainly_written_is_not(text):
    assert hours_doubt(text) is None


def test_a_time_of_day_is_read_as_in_hours():
    assert [parse_clock(text) for text in ("7", "7u30", "0730", " 7:30 PM", "24:00")] == [420, 450, 450, 1170, 1440]
    with pytest.raises(InputError, match="24:01"):
        parse_clock("24:01")


PIECES = ["7u30", "11u", "99:99", "9", "5pm", "-", " ", ", ", "; ", "\n", ".", "ma", "Sa", "off", "tot ", "24/7", "Apr"]
PIECES += ["except ", "week 02", "easter"]


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*PIECES, "7-11", "07:00-11:00"]), max_size=6).map("".join))
def test_the_edit_form_s_pattern_accepts_what_the_engine_does(text):
    assert bool(re.match(HOURS_PATTERN, re.sub(SPACES_PATTERN, " ", text).strip())) == is_hours(text)
