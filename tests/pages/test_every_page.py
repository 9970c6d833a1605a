import json

import plotly.graph_objects as go
import pytest

from pmcore.shell.menu import PAGES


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
