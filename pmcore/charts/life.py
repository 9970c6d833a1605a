"""A life law against age: reliability, density and failure rate, and several laws side by side."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.charts import base
from pmcore.charts.base import Figure, Trace
from pmcore.laws import LifeLaw
from pmcore.life.options import LAWS
from pmcore.life.result import LifeFit, has_bounds
from pmcore.units import Units

MOST_POINTS = 600
_PERCENT = {"ticksuffix": "%"}


def _ages(law: LifeLaw, fit: LifeFit | None) -> FloatArray:
    """From new until nearly all have failed, but not far beyond what the records reach."""
    law = law if fit else law.workable()
    end = min(float(law.quantile(0.995)), 12 * float(law.quantile(0.5)) or np.inf)
    if fit is not None:
        last_failure = fit.evidence.failed_by.max(initial=0.0)
        end = max(min(end, 3 * fit.data.oldest), 1.05 * last_failure)
    # A tight law needs its own share of the ages, or it would fall between two of them.
    ages = np.concatenate([np.linspace(0, end, 201), law.quantile(np.linspace(0.005, 0.995, 60))])
    return np.unique(np.append(ages[(ages >= end / 200) & (ages <= end)], [0.0, float(law.age_at(0.0))]))


def _chart(
    traces: list[Trace], title: str, y_title: str, units: Units, fit: LifeFit | None, **y: object
) -> Figure:
    end, shapes = traces[-1]["x"][-1], []
    if fit is not None and not fit.data.assumed and fit.data.oldest < end:
        shapes.append(base.guide(fit.data.oldest, "Beyond the records", to=end))
    axis = {"rangemode": "tozero", **y}
    return base.figure(
        traces, title, f"Age ({units.time})", y_title, x={"range": [0, end]}, y=axis, shapes=shapes
    )


def law_label(law: LifeLaw, fit: LifeFit | None) -> str:
    return f"{law.name} (lower bound)" if fit is not None and fit.lower_bound else law.name


def points_label(fit: LifeFit) -> str:
    if fit.data.assumed:
        return "Assumed failures"
    return "Failures" if fit.points.method == "Median ranks" else f"Failures ({fit.points.method})"


def reliability_chart(
    law: LifeLaw, units: Units, fit: LifeFit | None = None, *, level: float = 0.9
) -> Figure:
    ages, traces = _ages(law, fit), []
    if fit is not None and not fit.lower_bound:
        if has_bounds(fit):
            low, high = fit.reliability_bounds(ages, level, "likelihood")
            traces.append(base.band(ages, 100 * low, 100 * high, f"{level:.0%} confidence"))
        points = fit.points.thinned(MOST_POINTS)
        traces.append(
            base.points(points.time, 100 * (1 - points.share), points_label(fit), base.FAILURE, size=6)
        )
    traces.append(base.line(ages, 100 * law.reliability(ages), law_label(law, fit)))
    return _chart(
        traces, "Reliability: the share still running at each age", "Still running", units, fit, **_PERCENT
    )


def _finite_curve(ages: FloatArray, values: FloatArray, name: str, **more: object) -> Trace:
    """A shape below 1 starts from infinity, which cannot be drawn."""
    return base.line(ages[np.isfinite(values)], values[np.isfinite(values)], name) | more


def density_chart(law: LifeLaw, units: Units, fit: LifeFit | None = None) -> Figure:
    ages = _ages(law, fit)
    shading = {"fill": "tozeroy", "fillcolor": base.faint(base.MODEL)}
    curve = _finite_curve(ages, law.pdf(ages), law_label(law, fit), **shading)
    return _chart(
        [curve], "Density: the ages at which units fail", f"Share failing per {units.one}", units, fit
    )


def failure_rate_chart(law: LifeLaw, units: Units, fit: LifeFit | None = None) -> Figure:
    ages = _ages(law, fit)
    curve = _finite_curve(ages, law.failure_rate(ages), law_label(law, fit))
    title = "Failure rate: the risk to a unit that has reached each age"
    return _chart([curve], title, f"Failures per {units.one}", units, fit)


def comparison_chart(fits: Sequence[LifeFit], units: Units) -> Figure:
    """Each law's share failed against the observed share. A law keeps its colour, whatever its place."""
    points = fits[0].points.thinned(MOST_POINTS)
    ages = np.linspace(0, 1.15 * fits[0].evidence.failed_by.max(), 200)
    colours = (base.MODEL, base.OTHER, base.TODAY, base.BEST, base.MUTED)
    styles = dict(zip(LAWS, zip(cycle(colours), cycle(base.DASHES)), strict=False))
    traces = [base.points(points.time, 100 * points.share, points_label(fits[0]), base.FAILURE, size=6)]
    for fit in fits:
        colour, dash = styles[fit.law_name]
        traces.append(base.line(ages, 100 * fit.law.cdf(ages), LAWS[fit.law_name], colour, dash=dash))
    return _chart(
        traces, "The laws against the observed failures", "Failed by this age", units, None, **_PERCENT
    )
