from pmcore.decisions.fleet.case import history_of
from pmcore.decisions.fleet.edits import with_first_export, with_later_export
from pmcore.plant.examples import first_example
from tests.fleet_cases import TODAY, stored
from tests.reading.test_register import LOG as SEALS
from tests.reading.test_register import REGISTER, readings

HEAD = "Asset,Date,Type,Text\n"
TEXTS = (
    "Replace brake pad",
    "water pump leaking",
    "brake pads worn",
    "Replace water pump",
    "Cleaned water pump",
)
LOG = HEAD + "".join(
    f"Bus,2024-0{n + 1}-15,{'Z2' if n > 2 else 'Z1'},{text}\n" for n, text in enumerate(TEXTS)
)


def press(app, label):
    next(button for button in app.button if button.label.startswith(label)).click().run()
    return app.session_state["study"]


def test_codes_components_and_small_jobs_are_settled_one_at_a_time_and_remembered(visit, words):
    app = visit("fleet", with_first_export(first_example(), stored(LOG), TODAY))
    app.multiselect("fleet_asked:failure").select("Z1")
    app.multiselect("fleet_asked:service").select("Z2")
    press(app, "Use these meanings")
    app.multiselect("fleet_groups:asked:0").select("Water pump").run()
    app.text_input("fleet_groups:asked:0:words").set_value("leaking")
    assert history_of(press(app, "Split").fleet).groups == ("Brake pad", "Water pump", "Water pump: leaking")
    press(app, "Undo")
    app.multiselect("fleet_groups:asked:0").select("Water pump").run()
    app.text_input("fleet_groups:asked:0:name").set_value("Pump")
    press(app, "Rename")
    press(app, "Use these components")
    assert "Cleaned water pump" in words(app)
    next(box for box in app.multiselect if box.label.startswith("Small jobs")).select("job:cleaning:Pump")
    study = press(app, "The others renew nothing")
    history = history_of(study.fleet)
    assert (history.groups, history.doubts, len(history.events)) == (("Brake pad", "Pump"), (), 5)

    later = HEAD + "Bus,2024-08-15,Z1,brake pads worn\nBus,2024-09-15,Z1,water pump seized\n"
    (doubt,) = history_of(with_later_export(study, stored(later), TODAY).fleet).doubts
    assert doubt.parts == ("Pump",)


def test_a_register_and_readings_are_added_asked_about_and_taken_back(visit, words):
    app = visit("add_data", with_first_export(first_example(), stored(SEALS), TODAY))
    desk = app.session_state["desk"]
    desk.add_file(stored(REGISTER, "units.csv"))
    assert "lists 3 units, with 2 of the log's 3 assets" in words(app.run())
    app.selectbox("fleet.mapping.register_options:class").select("Site").run()
    assert list(history_of(desk.plant.site.fleet).register["class"]) == ["North", "South", "North"]

    desk.add_file(stored(readings("Hour meter").assign(**{"Hour meter": range(0, 14_000, 1000)}), "km.csv"))
    assert "they do not count hours" in words(app.run())
    press(app, "They count km")
    assert "Time is in km of each asset's meter" in words(app)
    press(app, "Do without this file")
    assert history_of(desk.plant.site.fleet).unit == "days"
