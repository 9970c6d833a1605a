"""What a user types is kept as they meant it."""

import pandas as pd
import pytest
from pydantic import ValidationError

from pmcore.errors import InputError
from pmcore.escaping import for_markdown
from pmcore.plant import intake
from pmcore.plant.model import Plant
from pmcore.reading.question import Choice
from pmcore.renewal.economics import Economics, Stop
from pmcore.samples import APP_FOLDER
from pmcore.settings import plain_reason
from pmcore.study.part import edits
from pmcore.study.part.costs import CostsInput
from pmcore.study.part.law import known_economics
from pmcore.study.stored_file import StoredFile
from pmcore.ui import fields, navigation
from tests.plant_cases import six_parts

COST = "interval.costs.repair_cost"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *((text, 1250.5) for text in ("1250,50", "1.250,50", "1,250.50", "1 250,5", "1’250.5", " +1250.5 ")),
        *((text, 1250) for text in ("1 250", "1\u202f250", "1.25e3")),
        ("1,250,000", 1_250_000),
        ("0,125", 0.125),
        ("−2,5", -2.5),
        ("", None),
    ],
)
def test_a_number_is_read_with_either_mark(text, value):
    assert fields.read_number(text) == value


@pytest.mark.parametrize(
    "text", ["1,250", "1.250", "12OO", "5 days", "1,2,3", "12 50", "nan", "inf", "1e999"]
)
def test_anything_else_is_refused_by_name(text):
    with pytest.raises(InputError, match=f"“{text}”"):
        fields.read_number(text)


def test_limits_settle_a_mark_and_a_shown_number_reads_back():
    assert (fields.read_number("20,000", 100, whole=True), fields.read_number("99.999", most=100)) == (
        20_000,
        99.999,
    )
    for value in (1.274, -812.125, 0.125, 1250.125, 3e-9, 4e12):
        assert fields.read_number(fields.written(value)) == value


def test_a_field_takes_a_decimal_comma_and_refuses_a_doubtful_one(visit, words):
    app = visit("economic_life")
    app.text_input("ownership.price").set_value("1250,50").run()
    assert "Type 1250 or 1.25." in words(app.text_input("ownership.price").set_value("1,250").run(), "error")
    assert app.session_state["study"].ownership.price == 1250.5
    assert app.text_input("ownership.price").value == "1250.5"


def test_a_tables_cells_are_read_in_the_same_way():
    base, how = pd.DataFrame({"cost": [1.274, 2.0]}), ({"cost": {}}, {"cost": {"label": "Cost"}})
    edits = {"edited_rows": {1: {"cost": "1250,50"}}, "deleted_rows": [], "added_rows": [{"cost": "1 250"}]}
    assert fields._edited(base, edits, *how)["cost"].tolist() == [1.274, 1250.5, 1250]
    with pytest.raises(InputError, match="row 3, “Cost”: “1,250” can be two numbers"):
        fields._edited(base, edits | {"added_rows": [{"cost": "1,250"}]}, *how)


def test_no_page_uses_the_browsers_number_field():
    for path in (*(APP_FOLDER / "pages").glob("*.py"), *(APP_FOLDER / "pmcore").rglob("*.py")):
        source = path.read_text(encoding="utf-8")
        assert "st.number_input" not in source, path
        assert "st.data_editor" not in source or path.name == "fields.py", path


def with_sheet(visit):
    app = visit("add_data", intake.with_file(Plant(), six_parts(), "lives").plant)
    return app, app.session_state["desk"]


@pytest.mark.parametrize("path", [COST, "interval.current", "interval.installed"])
def test_the_row_for_all_parts_never_overwrites_a_parts_own_figure(visit, path):
    app, desk = with_sheet(visit)
    ids = [part.id for part in desk.plant.parts]

    def typing(key, value):
        app.number_input(f"{path}:{key}").set_value(value).run()
        return [part.study.at(path) for part in desk.plant.parts]

    typing(ids[1], 70)
    assert typing(f"{ids[0]}+", 900) == [900, 70, 900, 900, 900, 900]
    assert typing(f"{ids[0]}+", 70) == [70] * 6
    desk.open.change(desk.plant.with_parts(desk.plant.parts[2].changed(f"study.{path}", 33)))
    assert typing(f"{ids[0]}+", 800) == [800, 70, 33, 800, 800, 800]
    for key in ids:
        typing(key, 5)
    assert app.text_input(f"{path}:{ids[0]}+").disabled


def test_a_new_part_keeps_the_units_typed_on_add_data(visit):
    app, desk = with_sheet(visit)
    app.number_input(f"units.per_year:{desk.plant.parts[0].id}+").set_value(4380).run()
    app.text_input("sheet_currency").set_value("£").run()
    assert dict(intake.blank_part(desk.plant).study.units) == {
        "time": "hours",
        "currency": "£",
        "per_year": 4380,
    }
    table = six_parts().content.replace(b"Hours", b"Days").replace(b"\n", b"\nNew ")
    desk.add_file(six_parts().updated(content=table))
    assert dict(desk.plant.parts[-1].study.units) == {"time": "days", "currency": "£", "per_year": 182.5}


@pytest.mark.parametrize("page", ["data_and_fit", "add_data"])
@pytest.mark.parametrize("plant", [None, intake.with_file(Plant(), six_parts(), "lives").plant])
def test_a_new_part_keeps_the_units_typed_in_the_sidebar(visit, page, plant):
    app = visit(page, plant)
    app.number_input("popover:units.per_year").set_value(4000).run()
    app.text_input("popover:units.currency").set_value("£").run()
    desk = app.switch_page(navigation.script("add_data")).run().session_state["desk"]
    assert not plant or desk.plant.parts[0].study.units.per_year == 4000
    desk.add_file(six_parts().updated(content=six_parts().content.replace(b"\n", b"\nNew ")))
    assert dict(desk.plant.parts[-1].study.units) == {"time": "hours", "currency": "£", "per_year": 4000}


SUPPLIERS = StoredFile(name="sup.csv", content=(APP_FOLDER / "tests/reference/sup.csv").read_bytes())
LONG_FORM = {"repair.trigger_cost": 4000, "repair.parts_cost": 700, "service.trigger_cost": 900}


def typed(app, figures, section="interval.costs"):
    for name, value in figures.items():
        app.number_input(f"{section}.{name}").set_value(value).run()
    return app.session_state["study"]


def test_costs_typed_over_an_example_in_the_long_form_go_to_the_users_data(visit):
    study = edits.with_file(typed(visit("best_interval"), LONG_FORM), SUPPLIERS)
    assert known_economics(study) == Economics(0, Stop(4000, parts_cost=700), Stop(900))


def test_a_duration_alone_is_no_cost(visit):
    study = typed(visit("best_interval"), {"repair.duration": 3, "service.duration": 2})
    assert known_economics(edits.with_file(study, SUPPLIERS)) is None


def test_a_change_in_the_short_form_keeps_the_long_forms_figures():
    costs = CostsInput(
        form="full", repair={"trigger_cost": 4000, "parts_cost": 700}, service={"parts_cost": 9}
    )
    again = costs.in_form("short").updated(repair_cost=5000).in_form("full")
    assert (again.repair, again.service) == (costs.repair.updated(trigger_cost=4300), costs.service)


def test_a_suppliers_price_outlasts_a_swap_and_goes_to_that_suppliers_part(visit):
    app = visit("data_and_fit", intake.with_file(Plant(), SUPPLIERS, "lives").plant)
    app.radio("interval.costs.form").set_value("full").run()
    typed(app, LONG_FORM)
    typed(app, {"extra_price": 300}, "life.suppliers")
    assert (
        app.selectbox("life.suppliers.first")
        .set_value("Bolt & Co")
        .run()
        .session_state["life.suppliers.extra_price"]
        == "-300"
    )
    app.selectbox("life.suppliers.first").set_value("Acme").run()
    desk, study = app.session_state["desk"], app.session_state["study"]
    assert edits.with_new_text(study).life.suppliers.extra_price == 300
    apart = Choice("", "answers.pool:Supplier", "apart")
    desk.keep(study.changed("life.reading", study.life.reading.answered(apart)))
    costs = [known_economics(part.study) for part in desk.plant.parts]
    assert costs == [Economics(0, Stop(4000 + more, parts_cost=700), Stop(900 + more)) for more in (0, 300)]


def test_the_table_to_edit_shows_the_newest_records_until_the_user_types_in_it():
    def as_table(study, times):
        pasted = study.entering("life.source", "paste").entering("life.pasted", f"Hours\n{times}")
        return edits.with_source(edits.with_new_text(pasted), "table")

    study = as_table(as_table(Plant().site, "10\n20\n35"), "11\n22\n36")
    assert [record.time for record in study.life.records] == [11, 22, 36]
    own = study.entering("life.records", study.life.records[:2])
    assert as_table(own, "5\n6\n9").life.records == own.life.records


@pytest.mark.parametrize(
    "label",
    ["Today's interval (hours)", "Failure cost ($)", "At most, this share (%)?", "Bolt & Co: no. 2-a_b"],
)
def test_a_screen_reader_gets_an_ordinary_label_as_it_is(label):
    assert for_markdown(label) == label


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        ("interval.renewed", "1900-01-01", "it must be at least 1950-01-01"),
        ("interval.installed", "x", "it needs a whole number"),
        ("interval.installed", None, "it needs a value"),
        ("name", "x" * 200, "it may have up to 120 characters"),
    ],
)
def test_a_refusal_is_in_plain_words(path, value, reason):
    with pytest.raises(ValidationError) as refused:
        Plant().site.changed(path, value)
    assert plain_reason(refused.value) == reason
