import pytest

from pmcore.decisions.fleet.case import history_of
from pmcore.plant.model import Plant
from tests.fleet_cases import fleet_of, stored

HEAD = "asset,part,date,event\n"
NORTH, SOUTH = (
    HEAD + "".join(f"{asset},seal,2024-0{month}-1{month},failure\n" for month in range(1, 7))
    for asset in ("North pump", "South pump")
)


@pytest.mark.parametrize(
    ("answer", "assets", "plants"),
    [
        ("Add it to my log", ("North pump", "South pump"), 1),
        ("Start another plant with it", ("South pump",), 2),
        ("Replace my log", ("South pump",), 1),
    ],
)
def test_another_sites_export_waits_for_an_answer(visit, words, answer, assets, plants):
    app = visit("add_data", Plant().changed("site.fleet", fleet_of(NORTH)))
    desk = app.session_state["desk"]
    desk.add_file(stored(SOUTH, "south.csv"), "orders")
    assert 'assets that your log lacks: "South pump"' in words(app.run())
    next(button for button in app.button if button.label == answer).click().run()
    assert "Nothing was added" not in words(app)
    assert (history_of(desk.plant.site.fleet).assets, len(desk.own_plants())) == (assets, plants)
