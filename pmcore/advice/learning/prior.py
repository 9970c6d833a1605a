"""What is usual in one plant: a weight for each form of law, and a heavy-tailed law for the median life."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from pmcore.advice.learning.forms import FAMILIES, forms
from pmcore.advice.learning.grid import Binned, Table, grid
from pmcore.arrays import FloatArray

START_WORTH = 8.0
"""The start counts as so many groups, which keeps a small plant near it."""
_PLANT_WORTH = 30.0  # what the whole plant counts for among its serviced, or its unserviced, groups
_MOST_TEACHERS = 400
_ROUNDS, _FORM_ROUNDS = 6, 12
_START_SPREADS = np.array([1.0, 0.8])
_START_SLOPE = 0.8
_LIFE_OVER_INTERVAL = 2.0
TOLD_SHARE = 0.8
"""Of the belief goes to an engineer's range for the shape. The rest lets the records overrule it."""


@dataclass(frozen=True, eq=False)
class Prior:
    """Row or entry 0 is for groups that run to failure, and 1 for those that are serviced.

    The log median follows Student's t with 3 degrees of freedom. For a serviced group its centre rises
    with today's interval, since whoever set that knew something.
    """

    form_weights: FloatArray
    centres: FloatArray
    spreads: FloatArray
    slope: float
    usual_interval: float
    """The mean log of today's intervals."""

    def centre(self, today: FloatArray) -> FloatArray:
        serviced = np.isfinite(today)
        rise = self.slope * (np.log(np.where(serviced, today, 1.0)) - self.usual_interval)
        return np.asarray(np.where(serviced, self.centres[1] + rise, self.centres[0]))

    def of_medians(self, typical: FloatArray, today: FloatArray) -> Table:
        """By group and law: the chance of the law's median, given its form."""
        spread = (np.sqrt(3) * self.spreads[np.isfinite(today).astype(int)]).astype(np.float32)[:, None]
        z = (
            grid().median.astype(np.float32)
            - (self.centre(today) - np.log(typical)).astype(np.float32)[:, None]
        )
        z /= spread
        z *= z
        z += 1
        z *= z
        z *= np.float32(np.pi / 2) * spread
        return np.asarray(np.divide(grid().width.astype(np.float32), z, out=z))

    def of_forms(self, today: FloatArray) -> FloatArray:
        return np.asarray(self.form_weights[np.isfinite(today).astype(int)])


def told_forms(shape_between: FloatArray) -> FloatArray:
    """By group and form: a lognormal law of the Weibull shape with this 90% range, a row a group."""
    weibull = forms().weibull
    shapes, (low, high) = np.log(forms().shape[weibull]), np.log(shape_between).T[:, :, None]
    edges = np.r_[-np.inf, (shapes[1:] + shapes[:-1]) / 2, np.inf]
    spread = np.maximum((high - low) / (2 * special.ndtri(0.95)), 0.01)
    weights = np.zeros((len(shape_between), len(weibull)))
    weights[:, weibull] = np.diff(special.ndtr((edges - (low + high) / 2) / spread), axis=1)
    return weights


def start_prior(records: Binned, today: FloatArray) -> Prior:
    """Its only scale of time is that of the plant's own lives and intervals."""
    serviced = records.watched & np.isfinite(today)
    lives = np.log(records.typical * np.where(serviced, _LIFE_OVER_INTERVAL, 1.0))[records.watched]
    interval = float(np.log(today[serviced]).mean()) if serviced.any() else 0.0
    centres = np.array([lives.mean() if len(lives) else 0.0, interval + np.log(_LIFE_OVER_INTERVAL)])
    weights = np.array(list(FAMILIES.values()))[forms().family] * forms().start
    return Prior(np.array([weights, weights]), centres, _START_SPREADS, _START_SLOPE, interval)


def learn_prior(records: Binned, today: FloatArray) -> Prior:
    """By expectation and maximisation. In a large plant, an even spread of the groups is enough."""
    start = prior = start_prior(records, today)
    teachers = np.lexsort((records.typical, records.count))
    teachers = teachers[records.watched[teachers]]
    if not len(teachers):
        return start
    teachers = teachers[np.linspace(0, len(teachers) - 1, min(len(teachers), _MOST_TEACHERS)).astype(int)]
    records, today = records[teachers], today[teachers]
    likelihood = records.likelihood()[0]
    for _ in range(_ROUNDS):
        joint = likelihood * prior.of_medians(records.typical, today)
        by_form = np.add.reduceat(joint, grid().first_of_form, axis=1).astype(float)
        for _ in range(_FORM_ROUNDS):
            prior = replace(prior, form_weights=_form_weights(by_form * prior.of_forms(today), today))
        weights = prior.of_forms(today) / (by_form * prior.of_forms(today)).sum(axis=1, keepdims=True)
        joint *= weights.astype(np.float32)[:, grid().form]
        prior = _with_medians(prior, start, joint, records.typical, today)
    return prior


def _form_weights(joint: FloatArray, today: FloatArray) -> FloatArray:
    """The families are weighed first, and then the forms within each."""
    family, posterior = forms().family, joint / joint.sum(axis=1, keepdims=True)
    counts = np.array([posterior[np.isinf(today)].sum(axis=0), posterior[np.isfinite(today)].sum(axis=0)])
    in_family = np.bincount(family, counts.sum(axis=0))
    families = (in_family + START_WORTH * np.array(list(FAMILIES.values()))) / (len(joint) + START_WORTH)
    within = (counts.sum(axis=0) + START_WORTH * forms().start) / (in_family[family] + START_WORTH)
    counts += _PLANT_WORTH * families[family] * within
    return np.asarray(counts / counts.sum(axis=1, keepdims=True))


def _with_medians(
    prior: Prior, start: Prior, posterior: Table, typical: FloatArray, today: FloatArray
) -> Prior:
    """A weighted regression, in which a median far out in the tail counts for little."""
    serviced, centre, median = np.isfinite(today), prior.centre(today), grid().median.astype(np.float32)
    offset, spread = np.log(typical) - centre, prior.spreads[serviced.astype(int)]
    z = (median + offset.astype(np.float32)[:, None]) / spread.astype(np.float32)[:, None]
    powers = np.column_stack([np.ones_like(median), median, median**2])
    weight, first, second = ((4 * posterior / (3 + z * z)) @ powers).astype(float).T
    life, variance = np.log(typical) + first / weight, second / weight - (first / weight) ** 2

    interval = np.log(np.where(serviced, today, 1.0)) - prior.usual_interval
    design = np.column_stack([~serviced, serviced, serviced * interval]).astype(float)
    pull = np.array([1.0, START_WORTH / 2, START_WORTH / 2])
    line = np.linalg.solve(
        design.T @ (weight[:, None] * design) + np.diag(pull),
        design.T @ (weight * life) + pull * np.append(start.centres, start.slope),
    )
    squares = np.bincount(serviced, weight * ((life - design @ line) ** 2 + variance), 2)
    spreads = (squares + START_WORTH * start.spreads**2) / (np.bincount(serviced, minlength=2) + START_WORTH)
    return replace(prior, centres=line[:2], slope=float(line[2]), spreads=np.sqrt(spreads))
