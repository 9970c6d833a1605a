"""What a plan can do with a group."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

CHANGES = ("start", "shorten", "lengthen", "stop")
LESS_SERVICE = ("lengthen", "stop")
ACTIONS = {
    "start": "Start servicing",
    "shorten": "Service sooner",
    "lengthen": "Service later",
    "stop": "Stop servicing",
    "keep": "Keep as it is",
    "wait": "No change yet",
    "retired": "None in service",
}


def action_of(today: ArrayLike, planned: ArrayLike) -> NDArray[np.str_]:
    """The change from one interval to another. An infinite one is run to failure."""
    cases = [np.isinf(today), np.isinf(planned), np.less(planned, today)]
    return np.select(cases, ["start", "stop", "shorten"], "lengthen")
