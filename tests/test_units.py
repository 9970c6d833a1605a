import math

import pytest

from pmcore.units import Units, chance, first_few, in_words, number, percent


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (13_074.4, "13,100"),
        (2.66657, "2.67"),
        (999.6, "1,000"),
        (-0.012345, "−0.0123"),
        (-0.0, "0"),
        (5.41e15, "5.41e+15"),
        (math.inf, "∞"),
    ],
)
def test_numbers_keep_three_digits(value, text):
    assert number(value) == text


def test_nearly_all_is_never_written_as_all():
    assert percent(0.9996) == "99.96%"
    assert percent(1) == "100%"
    assert (chance(1.0), chance(0.0), chance(0.874)) == ("over 99%", "under 1%", "87%")


def test_lists_read_as_they_are_said():
    assert [in_words(list("abc"[:size])) for size in range(4)] == ["", "a", "a and b", "a, b and c"]
    assert (first_few(list("ab"), 2), first_few(list("abcde"), 2)) == ("a, b", "a, b and 3 more")


def test_a_rate_becomes_money_a_year():
    assert Units(currency="$", per_year=4000).yearly(2.5) == "10,000 $ a year"


def test_another_time_unit_keeps_the_share_of_the_year_in_use():
    assert Units(per_year=4380).with_time("days").per_year == 182.5
    assert Units(time="km", per_year=30_000).with_time("hours").per_year == 8760
