"""Spoilt logs give the clean answer or a question that names the cause, and every offered answer works."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest

import pmcore as pm
from benchmarks import order_logs
from benchmarks.order_questions import lives_of, outcome, questions_about
from pmcore.reading.orders.answers import answered
from pmcore.reading.orders.mapping import LogMapping, mapping_bytes, read_mapping
from pmcore.samples import SAMPLE_FOLDER
from pmcore.shell.cli import main


@pytest.mark.parametrize("seed", range(30))
def test_a_spoilt_log_gives_the_clean_lives_or_a_question_that_names_the_cause(seed):
    clean, log, spoils = order_logs.spoilt_log(np.random.default_rng(seed), 1 + seed % 3)
    assert outcome(clean, log) != "wrong", spoils


@pytest.mark.parametrize("seed", range(15))
def test_a_clean_log_gets_no_question(seed):
    assert questions_about(order_logs.clean_log(np.random.default_rng(seed)))[1] == []


def test_the_sample_gets_no_question_but_for_its_codes():
    codes = {"failure": "PM01", "service": "PM02", "installation": "PM05", "ignore": "PM03"}
    history = pm.read_work_orders(SAMPLE_FOLDER / "simulated_plant_log.csv", **codes)
    assert (history.weighed, history.cautions) == ((), ())


def wearing(seed=7):
    """Twelve lives of about 200 days on each of four pumps, of which those that reach 230 are cut short."""
    lives = (200 * np.random.default_rng(seed).weibull(5, (4, 12))).round().clip(max=230)
    days = pd.to_timedelta(lives.cumsum(axis=1).ravel(), "D")
    kinds = np.where(lives.ravel() < 230, "Breakdown", "Planned")
    log = pd.DataFrame({"Asset": np.repeat(list("ABCD"), 12), "Part": "Seal", "Type": kinds})
    return log.assign(Date=pd.Timestamp("2015-01-01") + days)


LOG = wearing()
TRUE = lives_of(pm.read_work_orders(LOG, keep_silent=True))
INNER = LOG[LOG["Date"] < "2020-06-01"]


def shifted(rows, days):
    return rows.assign(Date=rows["Date"] + pd.to_timedelta(days, "D"))


def with_rows(rows, usual=None, **cells):
    return pd.concat([LOG.assign(**usual or {}), rows.assign(**cells)])


def between():
    rows = INNER.sample(14, random_state=1)
    return shifted(rows, 30 + rows.index % 7 * 20)


def monthly_rounds():
    dates = pd.date_range("2015-09-03", "2020-06-01", freq="30D")
    rounds = pd.DataFrame({"Date": dates}).merge(LOG[["Asset", "Part"]].drop_duplicates(), how="cross")
    return pd.concat([LOG[LOG["Type"] == "Breakdown"], rounds.assign(Type="Planned")])


def planned_early():
    ahead = pd.to_timedelta((60 + LOG.index % 5 * 20) * (LOG["Type"] == "Planned"), "D")
    return LOG.rename(columns={"Date": "Close date"}).assign(**{"Basic start date": LOG["Date"] - ahead})


# A log, what its question names, and whether the recommended answer gives the lives of the clean log.
DOUBTFUL = {
    "greasing": (with_rows(between(), {"Text": "Seal"}, Type="Planned", Text="Greased"), "Greased", True),
    "call-outs": (
        with_rows(between(), {"Hours worked": 5}, Type="Breakdown", **{"Hours worked": 0.3}),
        "call-outs",
        True,
    ),
    "cheap jobs": (with_rows(between(), {"Cost": 900}, Type="Planned", Cost=20), "cost far less", True),
    "an unknown mark": (with_rows(between(), {"Q7": "a"}, Q7="b"), '"b" in column "Q7"', True),
    "an unknown status": (with_rows(between(), {"Status": "Valmis"}, Status="Peruttu"), "Peruttu", True),
    "an unknown code": (LOG.replace("Planned", "Z9"), "Z9", False),
    "a mistyped year": (with_rows(shifted(LOG[:1], -4000)), "years away", True),
    "the day of a move": (
        with_rows(LOG[:8], Asset=list("EFGHIJKL"), Date=pd.Timestamp("2017-02-01"), Type="Breakdown"),
        "same date",
        True,
    ),
    "two pumps with one name": (
        LOG.assign(Halle=LOG["Asset"].isin(["A", "C"]), Asset=LOG["Asset"] < "C"),
        "Halle",
        True,
    ),
    "planned dates": (planned_early(), "Close date", True),
}


def question_about(log, **keywords):
    try:
        doubts = pm.read_work_orders(log, keep_silent=True, **keywords).doubts
    except pm.InputError as question:
        return question
    return doubts[0].question if doubts else None


@pytest.mark.parametrize("name", DOUBTFUL)
def test_a_doubt_names_its_cause_and_every_answer_settles_it(name):
    log, cause, mended = DOUBTFUL[name]
    question = question_about(log)
    assert cause in str(question)
    for choice in question.choices:
        # The keywords are run as the message spells them.
        keywords = eval(f"dict({choice.setting.rpartition(' or ')[2]})")
        left = question_about(log, **keywords)
        assert left is None or left.ask != question.ask
    history = pm.read_work_orders(log, mapping=answered(LogMapping(), question.choices[0]), keep_silent=True)
    assert not history.doubts
    assert not mended or lives_of(history) == TRUE


def test_rounds_that_the_failures_ignore_get_no_question_and_show_no_effect():
    history = pm.read_work_orders(monthly_rounds(), keep_silent=True)
    plan = pm.plan_fleet(history, repair_cost=9000, service_cost=500)
    assert not history.doubts
    assert list(plan.table.loc[0, ["effect", "trial"]]) == ["This service shows no effect.", True]
    assert plan.saving == 0


@pytest.mark.parametrize("kinds", [["Breakdown"], ["Breakdown", "Planned"]])
def test_a_second_day_is_merged_with_a_note_and_every_other_answer_works(kinds):
    seconds = INNER[::2].query("Type in @kinds")
    log = with_rows(shifted(seconds, 1))
    history = pm.read_work_orders(log, keep_silent=True)
    assert (history.doubts, len(history.held), lives_of(history)) == ((), 0, TRUE)
    assert history.notes[0].startswith(f"{len(seconds)} orders follow another")
    (doubt,) = history.weighed
    merged, kept, wider = (
        lives_of(pm.read_work_orders(log, mapping=answered(LogMapping(), choice), keep_silent=True))
        for choice in doubt.question.choices
    )
    assert merged == wider == TRUE
    assert len(kept) == len(TRUE) + len(seconds)


def test_no_saving_is_shown_for_a_part_until_its_question_is_answered_by_the_offered_flag(tmp_path, capsys):
    log = pd.concat([DOUBTFUL["greasing"][0], wearing(8).assign(Part="Belt")])
    log.to_csv(tmp_path / "log.csv", index=False)
    command = [
        "fleet",
        str(tmp_path / "log.csv"),
        "--repair-cost",
        "9000",
        "--service-cost",
        "500",
        "--keep-silent",
    ]

    def changed(*flags):
        assert main([*command, *flags]) == 0
        printed = capsys.readouterr().out
        return set(re.findall(r"\d\. (\w+): ", printed)), printed

    groups, printed = changed()
    assert groups == {"Belt"}
    flags = shlex.split(re.search(r"\(recommended\): (.*?) or answers", printed)[1])
    assert changed(*flags, "--save-mapping", str(tmp_path / "map.json"))[0] == {"Belt", "Seal"}
    assert changed("--mapping", str(tmp_path / "map.json"))[0] == {"Belt", "Seal"}


def test_a_small_job_may_renew_one_component_and_not_another():
    cleaned = between().assign(Type="Planned", Text="Cleaned")
    log = pd.concat([LOG, cleaned, cleaned.assign(Part="Filter")])
    answers = {"small-jobs": "leave-out", "job:cleaning:Filter": "keep"}
    events = (history := pm.read_work_orders(log, answers=answers)).events
    assert events["group"].map(history.groups.__getitem__).value_counts().to_dict() == {
        "Seal": 48,
        "Filter": len(cleaned),
    }


def test_a_check_that_cost_as_much_as_a_repair_was_one():
    log = LOG.assign(
        Cost=3000, Text=np.where((LOG.index % 3 == 0) & (LOG["Type"] == "Breakdown"), "Check noise", "Seal")
    )
    assert question_about(log) is None


def test_a_remark_that_every_order_has_names_no_small_job():
    assert question_about(LOG.assign(Notes="checked")) is None


def test_names_that_differ_in_a_hyphen_or_a_plural_are_one():
    assets = np.where(LOG.index % 3, "P-", "p ") + LOG["Asset"].map(
        {"A": "1-11", "B": "11-1", "C": "3", "D": "4"}
    )
    log = LOG.assign(Asset=assets, Part=np.where(LOG.index % 5, "Seal", "Seals"))
    assert lives_of(pm.read_work_orders(log, keep_silent=True)) == TRUE
    assert len(pm.read_work_orders(log, answers={"alike-assets": "apart"}).assets) == 8


def test_a_lone_order_long_after_a_busy_log_is_asked_about():
    busy = pd.DataFrame(
        {"Asset": np.arange(150) % 30, "Date": pd.date_range("2020-01-01", periods=150, freq="2D")}
    )
    log = pd.concat([busy, shifted(busy[-1:], 365)]).assign(Type="Breakdown")
    assert "busy until 2020-10-25" in str(question_about(log))
    assert pm.read_work_orders(log).end == pm.read_work_orders(log[:-1]).end


def test_one_absurd_cost_does_not_decide_the_mean():
    history = pm.read_work_orders(LOG.assign(Cost=np.where(LOG.index == 6, 9_999_999, 1000)))
    assert history.events["cost"].max() == 1000
    assert "(row 8)" in history.cautions[0]


def test_an_asset_that_moves_to_another_site_stays_one_asset():
    history = pm.read_work_orders(
        LOG.assign(Site=np.where(LOG.index % 12 < 6, "Leeds", "York")), keep_silent=True
    )
    assert (history.doubts, lives_of(history)) == ((), TRUE)


def test_an_order_for_two_parts_shares_its_cost_by_what_each_costs_alone():
    rows = [("Seal", 100), ("Bearing", 300), ("Seal + Bearing", 800), ("Bearing, drive end", 50)]
    log = pd.DataFrame(rows, columns=["Part", "Cost"]).assign(
        Asset="A", Type="Breakdown", Date=LOG["Date"][:4]
    )
    history = pm.read_work_orders(log)
    assert history.groups == ("Bearing", "Bearing, drive end", "Seal")
    assert list(history.events["cost"]) == [300, 600, 50, 100, 200]
    assert sum(len(entry.rows) for entry in history.account) == 4


def test_costs_in_another_currency_are_not_added_to_the_usual_ones():
    history = pm.read_work_orders(LOG.assign(Cost=100, Currency=np.where(LOG.index < 3, "JPY", "USD")))
    assert (history.currency, history.events["cost"].sum()) == ("$", 4500)


def test_each_group_knows_the_codes_of_its_services():
    log = pd.concat([LOG.replace("Planned", "Z1"), LOG.replace({"Planned": "Z2", "Seal": "Valve"})])
    assert pm.read_work_orders(log, service=["Z1", "Z2"]).service_codes == (("Z1",), ("Z2",))


def described(*texts):
    """Each text on two buses in turn, ten days apart."""
    log = pd.DataFrame(
        {"Text": np.repeat(texts, 2), "Asset": ["Bus 1", "Bus 2"] * len(texts), "Type": "Breakdown"}
    )
    return log.assign(Date=pd.Timestamp("2024-01-01") + pd.to_timedelta(log.index // 2 * 10, "D"))


TEXTS = (
    "Replace left brake pad",
    "right brake pad worn",
    "Water pump leaking",
    "left brake pads replaced",
    "replace water pump",
    "Replace right brake pad",
    "Wiper motor failed",
    "replace wiper motor",
)
ACCEPTED = {"components": "accept"}


def test_components_from_the_texts_wait_for_the_user_and_sides_keep_their_own_lives():
    history = pm.read_work_orders(described(*TEXTS))
    assert history.groups == ("Brake pad", "Water pump", "Wiper motor")
    assert list(history.held) == [0, 1, 2]
    assert [time for part, time, failed in lives_of(history) if part == "Brake pad" and failed] == [
        30,
        30,
        40,
        40,
    ]
    assert sorted(history.parts["position"]) == [""] * 4 + ["left"] * 2 + ["right"] * 2
    assert pm.read_work_orders(described(*TEXTS), group="none").groups == ("Bus 1", "Bus 2")


@pytest.mark.parametrize(
    ("keywords", "groups"),
    [
        ({"rename": {"water pump": "Pump"}}, ("Brake pad", "Pump", "Wiper motor")),
        ({"rename": ["Wiper motor=Water pump"], "drop": "Brake pad"}, ("Water pump",)),
        ({"split": "Water pump=leaking"}, ("Brake pad", "Water pump", "Water pump: leaking", "Wiper motor")),
    ],
)
def test_components_are_renamed_merged_split_and_dropped(keywords, groups):
    assert pm.read_work_orders(described(*TEXTS), **keywords).groups == groups


def test_a_change_to_a_component_that_the_log_lacks_is_reported():
    assert 'no component called "Seel"' in " ".join(pm.read_work_orders(LOG, drop="Seel").notes)


def test_next_month_only_new_texts_are_asked_about_and_follow_the_users_names():
    first = pm.read_work_orders(described(*TEXTS), answers=ACCEPTED, rename={"Water pump": "Pump"})
    saved = read_mapping(mapping_bytes(first.mapping))
    assert not pm.read_work_orders(described(*TEXTS, *TEXTS[:2]), mapping=saved).doubts
    (doubt,) = pm.read_work_orders(described(*TEXTS, "water pump seized"), mapping=saved).doubts
    assert (doubt.parts, doubt.shown.to_numpy().tolist()) == (("Pump",), [["water pump seized", "Pump"]])
