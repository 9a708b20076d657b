"""The Shapley value by sampling, with a standard error for each player.

Samples are drawn in rounds, each sized from the error of those before it. The rule to stop sees
only whole rounds, so the result cannot depend on who computed which chunk, or when.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from gridtally.arrays import FloatArray
from gridtally.games.chunks import CHUNK_EFFORT
from gridtally.games.coalitions import slices
from gridtally.games.orders import OrderSampler
from gridtally.games.slopes import SlopeSampler

# With fewer, a standard error is itself too uncertain to stop on.
MIN_SAMPLES = 16
_MAX_SAMPLES_IN_CHUNK = 32
_MAX_GROWTH = 8  # of one round over all before it, in case an early error was a fluke
_HEADROOM = 1.05  # so that a round seldom ends just short of the target


@dataclass(frozen=True, eq=False)
class Estimate:
    value: FloatArray  # (players, measures)
    std_error: FloatArray
    samples: int

    def error(self, measure: int) -> float:
        return relative_error(self.value[:, measure], self.std_error[:, measure])


def relative_error(value: FloatArray, std_error: FloatArray) -> float:
    """The summed standard errors over the summed absolute values."""
    size = np.abs(value).sum()
    return float(std_error.sum() / size) if size else 0.0


def sampled_shapley(
    sampler: OrderSampler | SlopeSampler,
    seed: int,
    target_error: float,
    max_samples: int,
    measure: int = 0,
    known: FloatArray | float = 0.0,
) -> Estimate:
    """Samples until `measure` meets the target. `known` is a part of the values that is exact."""
    game, coalitions = sampler.game, sampler.coalitions
    step = min(max(CHUNK_EFFORT // (coalitions * game.effort), 1), _MAX_SAMPLES_IN_CHUNK)
    compute, wanted = partial(_moments, sampler, seed), MIN_SAMPLES
    while True:
        samples = min(math.ceil(wanted / step) * step, max_samples)
        parts = slices(samples, step)
        moments = game.run([game.chunk(sampler.kind, part, compute, coalitions) for part in parts])
        mean, std_error = _pooled(np.array(moments), np.array([len(part) for part in parts]))
        estimate = Estimate(mean + np.atleast_2d(known)[:, : mean.shape[1]], std_error, samples)
        shortfall = estimate.error(measure) / target_error
        if shortfall <= 1 or samples == max_samples:
            return estimate
        wanted = math.ceil(samples * min(_HEADROOM * shortfall**2, _MAX_GROWTH))


def _moments(sampler: OrderSampler | SlopeSampler, seed: int, numbers: range) -> FloatArray:
    """(2, players, measures): these samples' mean, and their summed squared distance from it."""
    samples = sampler.samples(seed, numbers)
    mean = samples.mean(axis=0)
    return np.stack([mean, ((samples - mean) ** 2).sum(axis=0)])


def _pooled(moments: FloatArray, counts: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The mean of all chunks' samples, and its standard error."""
    means, total = moments[:, 0], counts.sum()
    mean = np.average(means, axis=0, weights=counts)
    squares = moments[:, 1].sum(axis=0) + np.tensordot(counts, (means - mean) ** 2, axes=1)
    return mean, np.sqrt(squares / (total - 1) / total)
