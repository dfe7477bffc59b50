import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from iwlt_gis.sources.values.units import header_unit, parse_number, parse_quantity


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("2,5", "m", 2.5),
        ("3.8m", "m", 3.8),
        ("250 CM", "m", 2.5),
        ("2,80 metri", "m", 2.8),
        ("7 ft", "m", 2.1336),
        ("7'", "m", 2.1336),
        ("8'2\"", "m", 2.4892),
        ("12’ 6”", "m", 3.81),
        ("2.3; 7'9\"", "m", 2.3),
        ("−1,5", "m", -1.5),
        ("7500 kg", "t", 7.5),
        ("5 knots", "km/h", 9.26),
        ("0.5 h", "min", 30),
        ("€ 1.234,50", "", 1234.5),
        ("1,234.5", "", 1234.5),
        ("1 234", "", 1234),
        ("2 m3", "", 2),
        ("1e-3", "m", 0.001),
    ],
)
def test_an_amount_is_read_in_our_unit(text, unit, expected):
    assert parse_quantity(text, unit) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text", ["default", "", "nan", "inf", "2-3", "2 t", "1.2.3", "1_0", "2 3", "1e999", "2;x", "."]
)
def test_what_cannot_be_read_is_unknown(text):
    assert math.isnan(parse_quantity(text, "m"))


@given(st.integers(0, 10**7), st.sampled_from(".,"), st.sampled_from(["", " ", "\u00a0"]), st.sampled_from(["m", "cm"]))
def test_the_decimal_mark_the_space_and_the_unit_change_nothing(millimetres, mark, space, unit):
    number = f"{millimetres / (1000 if unit == 'm' else 10):.3f}".replace(".", mark)
    assert parse_quantity(f" {number}{space}{unit} ", "m") == pytest.approx(millimetres / 1000)


@given(st.integers(0, 10**11), st.sampled_from([",.", ".,", " ,", " ."]))
def test_a_sum_with_grouped_thousands_reads_back(cents, marks):
    assert parse_number(f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))) == cents / 100


@given(st.integers(0, 99), st.integers(0, 11), st.sampled_from(["{}'{}\"", "{} ft {} in", "{}′ {}″"]))
def test_feet_and_inches_read_back(feet, inches, style):
    assert parse_quantity(style.format(feet, inches), "m") == pytest.approx((12 * feet + inches) * 0.0254)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_printed_number_reads_back(number):
    assert parse_number(repr(number)) == parse_quantity(repr(number), "m") == number


@settings(max_examples=300)
@given(st.text() | st.text("0123456789.,;'\" -emft"), st.sampled_from(["m", "t", "km/h", "kWh/km", ""]))
def test_no_text_raises_or_is_infinite(text, unit):
    assert not math.isinf(parse_quantity(text, unit))


def test_a_unit_in_a_header_is_recognised():
    assert header_unit("Height (cm)", "m") == ("height", 0.01)
    assert header_unit("Speed [km/h]", "km/h") == ("speed", 1)
    assert header_unit("sail_in", "m") is None
