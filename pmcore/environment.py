"""What the operator set through environment variables."""

import math
import os

from pmcore.errors import InputError


def megabytes(variable: str, default: float) -> float:
    text = os.environ.get(variable) or default
    try:
        size = float(text)
    except ValueError:
        size = math.nan
    if not size >= 0:
        raise InputError(f'{variable} is "{text}". Set it to a number of megabytes, such as {default:g}.')
    return size
