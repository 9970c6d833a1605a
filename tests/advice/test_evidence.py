import pytest

from pmcore.advice.evidence import grade_evidence


@pytest.mark.parametrize(
    ("count", "facts", "words"),
    [
        (None, {}, "none (typed figures)"),
        (0, {"chance": 0.99}, "none (no failures)"),
        (1, {}, "thin (1 failure)"),
        (9, {"chance": 1.0}, "thin (9 failures)"),
        (11, {}, "fair (11 failures)"),
        (1200, {}, "strong (1,200 failures)"),
        (40, {"chance": 0.9}, "fair (40 failures)"),
        (40, {"chance": 0.6}, "thin (40 failures, a close call)"),
        (40, {"rejected": True}, "thin (40 failures, poor fit)"),
        (40, {"assumed": True}, "thin (40 failures, wear assumed)"),
        (15, {"noun": "unit"}, "fair (15 units)"),
    ],
)
def test_the_grade_is_the_weakest_of_what_it_rests_on(count, facts, words):
    assert str(grade_evidence(count, **facts)) == words
