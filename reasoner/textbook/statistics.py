"""What may be concluded from repeated times. It needs SciPy."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev

from scipy import stats

CONFIDENCE = 0.95


def mean_interval(sample: Sequence[float]) -> tuple[float, float, float]:
    """The mean, and the two ends of Student's confidence interval for it."""
    mean = fmean(sample)
    margin = float(stats.t.ppf((1 + CONFIDENCE) / 2, len(sample) - 1)) * stdev(sample) / math.sqrt(len(sample))
    return mean, mean - margin, mean + margin


def ratio_interval(upper: Sequence[float], lower: Sequence[float]) -> tuple[float, float, float] | None:
    """The geometric mean of paired ratios, with its interval. None where the clock was too coarse to see a run."""
    if min(*upper, *lower) <= 0:
        return None
    mean, low, high = mean_interval([math.log(one / other) for one, other in zip(upper, lower, strict=True)])
    return math.exp(mean), math.exp(low), math.exp(high)


def friedman(treatments: Sequence[Sequence[float]]) -> float:
    """The p-value of "all treatments are alike", from their ranks within each repeat."""
    if all(len(set(repeat)) == 1 for repeat in zip(*treatments, strict=True)):
        return 1.0
    return float(stats.friedmanchisquare(*treatments).pvalue)
