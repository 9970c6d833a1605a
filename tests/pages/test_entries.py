"""What a user types is kept as they meant it."""

import pandas as pd
import pytest

from pmcore.errors import InputError
from pmcore.plant import intake
from pmcore.plant.model import Plant
from pmcore.samples import APP_FOLDER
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
