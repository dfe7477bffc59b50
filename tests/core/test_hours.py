import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from iwlt_gis import InputError
from iwlt_gis.core.hours import DAY_MIN, format_clock, interval_on_day, open_all_day, parse_hours

clocks = st.integers(0, DAY_MIN - 1)
openings = st.lists(st.tuples(clocks, clocks), min_size=1, max_size=3)


def written(pairs, dash="-", comma=", "):
    return comma.join(f"{format_clock(opens)}{dash}{format_clock(closes)}" for opens, closes in pairs)


@given(openings, st.sampled_from(["-", " - ", "–"]), st.sampled_from([",", ", ", "; "]), st.sampled_from([*":.hu", ""]))
def test_hours_read_back_however_they_are_punctuated(pairs, dash, comma, mark):
    intervals = parse_hours(written(pairs, dash, comma).replace(":", mark))
    assert [(opens, closes % DAY_MIN) for opens, closes in intervals] == pairs
    assert all(0 < closes - opens <= DAY_MIN for opens, closes in intervals)


@given(openings, clocks, st.integers(1, DAY_MIN))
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


@pytest.mark.parametrize("text", ["", "07:00", "25:00-26:00", "07:60-08:00", "7-8-9"])
def test_unreadable_hours_are_refused(text):
    with pytest.raises(InputError):
        parse_hours(text)
