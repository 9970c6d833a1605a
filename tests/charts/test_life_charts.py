import math

import numpy as np
import plotly.graph_objects as go
import pytest
from pytest import approx

import pmcore as pm
from pmcore.charts.life import (
    comparison_chart,
    density_chart,
    failure_rate_chart,
    probability_plot,
    reliability_chart,
    shift_plot,
)
from pmcore.life.fit import compare_laws
from pmcore.units import Units

UNITS = Units(time="km")
CHARTS = [probability_plot, reliability_chart, density_chart, failure_rate_chart]
RECORDS = pm.LifeData([520, 560, 610, 700, 820, 900, 1100, 1300], [1, 1, 1, 1, 1, 0, 1, 0])


def validated(figure):
    figure = go.Figure([trace.to_plotly_json() for trace in figure.data], figure.layout.to_plotly_json())
    assert "km" in figure.layout.xaxis.title.text
    assert all(len(trace.x) and np.isfinite([trace.x, trace.y]).all() for trace in figure.data)
    return figure


def names(figure):
    return " | ".join(trace.name for trace in validated(figure).data)


@pytest.mark.parametrize("chart", CHARTS)
@pytest.mark.parametrize(
    "law",
    [pm.Weibull(0.5, 10, 3), pm.Weibull(400, 1e9), pm.Lognormal(1, 2), pm.Normal(5, 9), pm.Exponential(1e-3)],
)
def test_a_typed_law_is_drawn(chart, law):
    assert law.name in names(chart(law, UNITS))


@pytest.mark.parametrize("chart", CHARTS)
@pytest.mark.parametrize(
    "data",
    [
        pm.LifeData([5, 9], [False, False]),
        pm.LifeData([0, 10, 20], [1, 1, 0], [3, 5, 2], time_to=[10, 20, None]),
        pm.LifeData([4, 7, 9], [1, 1, 0], entry=[1, 2, 3]),
        pm.spread_failures(9, 40_000),
    ],
)
def test_every_kind_of_record_is_drawn(chart, data):
    fit = pm.fit_life(data, shape=2)
    drawn = names(chart(fit.law, UNITS, fit))
    assert ("lower bound" in drawn) == (not data.failures)
    assert not (data.assumed and "confidence" in drawn)


def test_the_weibull_plot_is_on_weibull_paper():
    fit = pm.fit_life(RECORDS)
    figure = validated(probability_plot(fit.law, UNITS, fit))
    band, line, failures, suspensions, b10 = figure.data
    ticks = dict(zip(figure.layout.yaxis.ticktext, figure.layout.yaxis.tickvals, strict=True))
    assert figure.layout.xaxis.type == "log"
    assert ticks["50%"] == approx(math.log(math.log(2)))
    assert line.y == approx(fit.law.shape * np.log(line.x / fit.law.scale))
    assert (band.y[: len(line.y)] > line.y).all()
    assert (len(failures.x), list(suspensions.x), b10.y[0]) == (6, [900, 1300], approx(ticks["10%"]))


def test_many_records_are_thinned():
    life = np.random.default_rng(1).weibull(2, 30_000)
    fit = pm.fit_life(pm.LifeData(life, np.arange(30_000) % 3 > 0))
    assert max(len(trace.x) for trace in probability_plot(fit.law, UNITS, fit).data) <= 600


def test_the_shift_and_the_comparison():
    assert names(shift_plot(pm.fit_life(RECORDS, "weibull3", "rank_y"), UNITS)).endswith("curvature 0")
    assert names(comparison_chart(compare_laws(RECORDS, "rank_y"), UNITS)).count("|") == 7
