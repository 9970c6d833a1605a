import json
import re

import plotly.graph_objects as go
import pytest

from pmcore.plant import intake
from pmcore.plant.model import Plant
from pmcore.shell.menu import PAGES
from pmcore.study.stored_file import StoredFile


def views(app):
    """The page with each of its tabs open in turn."""
    labels = [tab.label for tab in app.tabs]
    keys = [key for key in app.session_state if labels and str(app.session_state[key]) == labels[0]]
    yield app
    for label in labels[1:]:
        app.session_state[keys[0]] = label
        yield app.run()


@pytest.mark.parametrize("name", PAGES)
def test_a_page_works_with_no_upload_and_its_charts_are_valid(visit, words, name):
    for app in views(visit(name)):
        assert app.title
        assert len(app.tabs) <= 4
        assert not words(app, "error")
        assert not {"nan", "inf", "none"} & set(words(app, "header").lower().split())
        for chart in app.get("plotly_chart"):
            # The pages skip Plotly's validation for speed, so it is run here.
            spec = json.loads(chart.proto.spec)
            assert go.Figure(spec["data"], spec["layout"]).layout.title.text


@pytest.mark.parametrize("name", PAGES)
def test_an_open_question_shows_no_flag_or_keyword(visit, words, name):
    file = StoredFile(name="a.csv", content=b"Hours,Status\n10,Failed\n25,Failed\n12OO,Failed\n31,Odd\n")
    plant = intake.with_file(Plant(), file, "lives").plant
    assert not re.search(r"--[a-z]|\w=[\[{\"]", words(visit(name, plant)))
