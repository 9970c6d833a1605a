"""How likely the records are under a law."""

import numpy as np

from pmcore.arrays import FloatArray, Values, plain
from pmcore.laws import LifeLaw
from pmcore.life.data import LifeData
from pmcore.life.evidence import Evidence
from pmcore.life.paper import Line, Paper, on_paper


def log_likelihood(law: LifeLaw, data: LifeData | Evidence) -> Values:
    """The log-likelihood, for each law if the parameters are arrays; −∞ where the records cannot happen."""
    paper, line, location = on_paper(law)
    evidence = Evidence.of(data) if isinstance(data, LifeData) else data
    return plain(line_likelihood(paper, line, evidence, location))


@np.errstate(divide="ignore", over="ignore", invalid="ignore")
def line_likelihood(paper: Paper, line: Line, evidence: Evidence, location: Values = 0.0) -> FloatArray:
    """Σ ln h at the failures − Σ H over the exposure + Σ ln(the chance of failing within each interval)."""
    slope, centre, start = (np.asarray(value)[..., None] for value in (line.slope, line.centre, location))

    def cumulative_rate(age: FloatArray) -> FloatArray:
        return paper.cumulative_rate(slope * (paper.across(age - start) - centre))

    x = paper.across(evidence.failure_age - start)
    log_rate = paper.log_rate(slope * (x - centre)) + np.log(slope) - (x if paper.logarithmic else 0.0)
    total = (
        log_rate @ evidence.failure_count - cumulative_rate(evidence.exposure_age) @ evidence.exposure_count
    )
    if evidence.has_intervals:
        before = np.where(evidence.earliest > 0, cumulative_rate(evidence.earliest), 0.0)
        total = total + np.log(-np.expm1(before - cumulative_rate(evidence.latest))) @ evidence.interval_count
    return np.where(total < np.inf, total, -np.inf)
