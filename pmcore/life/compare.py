"""The same records under every law."""

import math
from contextlib import suppress

from pmcore.errors import InputError
from pmcore.life.data import LifeData
from pmcore.life.fit import fit_life
from pmcore.life.options import LAWS
from pmcore.life.result import LifeFit


def compare_laws(data: LifeData, method: str = "mle", *, mode: str | None = None) -> tuple[LifeFit, ...]:
    """A fit of each law that the records allow, best first: by AICc for likelihood fits, else by RMSE.

    Coria's form exists for the Weibull alone, so the likelihood that it approximates stands in for it. A law
    that can bend more than that with a location, such as a mixture, must beat one Weibull by BIC.
    """
    data = data if mode is None else data.of_mode(mode)
    method = "mle" if method == "coria" else method
    fits = []
    for law in LAWS:
        with suppress(InputError):
            fit = fit_life(data, law, method)
            if fit.location_fitted if law == "weibull3" else fit.free_parameters <= 2 or fit.bic_gain > 0:
                fits.append(fit)
    if not fits:
        fit_life(data, "weibull", method)  # raises the reason
    return tuple(sorted(fits, key=_score))


def _score(fit: LifeFit) -> float:
    score = fit.aicc if fit.method == "mle" else fit.rmse
    return math.inf if score is None else score
