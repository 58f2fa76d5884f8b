"""Sums and medians over groups of lines. A group is a code from 0 up, one for each line."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dms_core.model import Bools, Floats, Ints


def codes_of(*keys: ArrayLike) -> Ints:
    """The same code for lines that agree in every key. NaN is a value like any other."""
    codes = np.zeros(1, dtype=np.int64)
    for key in keys:
        own, values = pd.factorize(key)
        codes = pd.factorize(codes * (len(values) + 1) + own + 1)[0]
    return codes


def sums(codes: Ints, values: ArrayLike) -> Floats:
    """For each line, the sum over its group."""
    return np.bincount(codes, np.asarray(values)).astype(float)[codes]


def sizes(codes: Ints) -> Ints:
    """For each line, the number of lines in its group."""
    return np.bincount(codes)[codes]


def vary(codes: Ints, values: np.ndarray) -> Bools:
    """For each line, whether its group has more than one value. NaN is none."""
    known = values == values
    one = np.zeros(codes.max(initial=0) + 1, dtype=values.dtype)
    one[codes[known]] = values[known]
    return sums(codes, known & (values != one[codes])) > 0


def medians_of(codes: ArrayLike, values: ArrayLike, groups: int) -> Floats:
    """One for each group; NaN where it has no value."""
    known = np.isfinite(values)
    group, figures = np.asarray(codes)[known], np.asarray(values, dtype=float)[known]
    ordered = np.append(figures[np.lexsort((figures, group))], np.nan)
    size = np.bincount(group, minlength=groups)
    first = np.cumsum(size) - size
    return np.where(size > 0, (ordered[first + (size - 1) // 2] + ordered[first + size // 2]) / 2, np.nan)
