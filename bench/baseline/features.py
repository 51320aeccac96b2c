"""The features of docs/pipeline.md in vectorised NumPy. Windows are the rows of x, and shared steps are computed once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.spatial.distance import pdist

Array = NDArray[np.float64]

THRESHOLD = 10.0
TOLERANCE = 0.2
AR_ORDER = 4
SAMPLES_AT_ONCE = 1 << 17  # The fastest power of two, where the figures in the docs were taken.


def dot(a: Array, b: Array) -> Array:
    return np.einsum("ij,ij->i", a, b)


def count(mask: NDArray[np.bool_]) -> NDArray[np.uint16]:
    # Several times faster than count_nonzero along an axis.
    return mask.view(np.uint8).sum(axis=1, dtype=np.uint16)


def ratio(above: Array, below: Array) -> Array:
    return np.divide(above, below, out=np.zeros_like(above), where=below != 0)


def crossings_and_turns(x: Array, d: Array, large: NDArray[np.bool_]) -> list[NDArray[np.uint16]]:
    return [count((x[:, 1:] * x[:, :-1] < 0) & large), count(d[:, 1:] * d[:, :-1] <= -THRESHOLD**2)]


def hudgins(x: Array) -> Array:
    d = x[:, 1:] - x[:, :-1]
    size = np.abs(d)
    return np.column_stack([np.abs(x).mean(axis=1), size.sum(axis=1), *crossings_and_turns(x, d, size >= THRESHOLD)])


class Tfad:
    """The 38 TFAD features, with all that depends only on the window's length worked out beforehand."""

    def __init__(self, length: int, rate: float) -> None:
        i = np.arange(1, length + 1)
        middle = (i >= 0.25 * length) & (i <= 0.75 * length)
        ramp = np.where(middle, 1, 4 * np.minimum(i, length - i) / length)
        self.weights = np.stack([np.ones(length), np.where(middle, 1, 0.5), ramp], axis=1)
        self.padded = 1 << (length - 1).bit_length()
        self.hz = f = fft.rfftfreq(self.padded, 1 / rate)
        self.scale = np.full(len(f), 2 / (length * self.padded))
        self.scale[[0, -1]] /= 2
        self.moments = np.stack([f**0, f, f**2, f**3, (f >= 30) & (f < 250), (f >= 250) & (f <= 500)], axis=1)
        self.reach = int(20 / f[1])
        self.toeplitz = np.abs(np.subtract.outer(np.arange(AR_ORDER), np.arange(AR_ORDER)))

    def __call__(self, x: Array) -> Array:
        square = x * x
        energy = square.sum(axis=1)
        return np.column_stack([*self.time_domain(x, square, energy), *self.frequency_domain(x), self.autoregression(x, energy)])

    def time_domain(self, x: Array, square: Array, energy: Array) -> list[NDArray[np.number]]:
        n = x.shape[1]
        size, d, cube = np.abs(x), x[:, 1:] - x[:, :-1], square * x
        change = np.abs(d)
        large, length = change >= THRESHOLD, change.sum(axis=1)
        total, stepped, ramped = (size @ self.weights).T
        with np.errstate(divide="ignore"):
            geometric = np.exp(np.log(size).mean(axis=1))
        crossings, turns = crossings_and_turns(x, d, large)
        least = x.min(axis=1, keepdims=True)
        width = (x.max(axis=1, keepdims=True) - least) / 5
        above = [count(x >= least + k * width) for k in range(1, 5)]
        return [
            total, total / n, stepped / n, ramped / n, energy, energy / (n - 1),
            np.abs(cube.mean(axis=1)), dot(square, square) / n, np.abs(dot(cube, square)) / n, np.sqrt(energy / n), geometric,
            length, length / n, np.sqrt(dot(d, d) / (n - 1)), crossings, count(size >= THRESHOLD) / n, count(large), turns,
            n - above[0], above[0] - above[1], above[1] - above[2], above[2] - above[3], above[3],
        ]

    def frequency_domain(self, x: Array) -> list[Array]:
        spectrum = fft.rfft(x, self.padded)
        power = (spectrum.real**2 + spectrum.imag**2) * self.scale
        total, first, second, third, low, high = (power @ self.moments).T
        running, peak, rows = power.cumsum(axis=1), power.argmax(axis=1), np.arange(len(x))
        start, end = np.maximum(peak - self.reach, 0), np.minimum(peak + self.reach, len(self.hz) - 1)
        near_peak = running[rows, end] - running[rows, start] + power[rows, start]
        mean = ratio(first, total)
        return [
            mean, self.hz[(running >= total[:, None] / 2).argmax(axis=1)], self.hz[peak], total / len(self.hz), total,
            first, second, third, ratio(low, high), ratio(near_peak, total), ratio(second, total) - mean**2,
        ]

    def autoregression(self, x: Array, energy: Array) -> Array:
        r = np.column_stack([energy, *(dot(x[:, lag:], x[:, :-lag]) for lag in range(1, AR_ORDER + 1))])
        return np.linalg.solve(r[:, self.toeplitz], r[:, 1:, None])[:, :, 0]


def standardised(x: Array) -> Array:
    return (x - x.mean()) / x.std(ddof=1)


def sampen_apen(x: Array) -> list[float]:
    """Both from one matrix of which samples are near each other."""
    z = standardised(x)
    distance = z[:, None] - z
    near = np.abs(distance, out=distance) <= TOLERANCE
    two = near[:-1, :-1] & near[1:, 1:]
    of_two, of_three = count(two).astype(float), count(two[:-1, :-1] & near[2:, 2:]).astype(float)
    pairs_of_two = of_two.sum() - 2 * of_two[-1] + 1 - len(of_three)
    pairs_of_three = of_three.sum() - len(of_three)
    sample = np.log(pairs_of_two / pairs_of_three) if pairs_of_three else 0.0
    return [sample, np.log(of_two / len(of_two)).mean() - np.log(of_three / len(of_three)).mean()]


def fuzzyen(x: Array) -> list[float]:
    z = standardised(x)

    def likeness(m: int) -> float:
        templates = np.lib.stride_tricks.sliding_window_view(z, m)[: len(z) - 2]
        distance = pdist(templates - templates.mean(axis=1, keepdims=True), "chebyshev")
        distance *= distance
        distance *= -1 / TOLERANCE
        return float(np.exp(distance, out=distance).sum())

    return [np.log(likeness(2) / likeness(3))]


def in_batch(features: Callable[[Array], Array], signal: Array, length: int, step: int) -> Array:
    """A row for each window of a signal of channels x samples, computed in pieces that stay in the cache."""
    windows = np.lib.stride_tricks.sliding_window_view(signal, length, axis=1)[:, ::step].swapaxes(0, 1)
    piece = max(1, SAMPLES_AT_ONCE // (len(signal) * length))
    rows = [features(windows[start : start + piece].reshape(-1, length)) for start in range(0, len(windows), piece)]
    return np.concatenate(rows).reshape(len(windows), -1)
