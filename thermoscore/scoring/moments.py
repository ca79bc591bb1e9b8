"""Counts, means and sums of squares from which every metric follows, and which merge without loss."""

from dataclasses import dataclass

import numpy as np

from thermoscore.core.times import Floats, Ints, Mask

# Rows of `mean`; `squares` has the first four.
OBSERVED, MODELLED, LOG_RATIO, ERROR, ABSOLUTE_ERROR, RELATIVE_ERROR = range(6)
# Below this share of the mean, a standard deviation is rounding error.
_ROUNDING = 1e-13


def _rows(observed: Floats, modelled: Floats) -> Floats:
    error = modelled - observed
    size = np.abs(error)
    with np.errstate(all="ignore"):
        return np.array([observed, modelled, np.log(observed / modelled), error, size, size / observed])


def _sums(values: Floats, sizes: Ints) -> Floats:
    """Along the last axis, over successive groups of these sizes."""
    firsts = sizes.cumsum() - sizes
    if len(sizes) and sizes.all():
        return np.add.reduceat(values, firsts, axis=-1)
    totals = np.zeros((*values.shape[:-1], len(sizes)))
    if sizes.any():
        totals[..., sizes > 0] = np.add.reduceat(values, firsts[sizes > 0], axis=-1)
    return totals


@dataclass(frozen=True)
class Moments:
    """One column per group of samples. `squares` sums squared departures from the group's mean."""

    n: Floats
    mean: Floats
    squares: Floats

    @classmethod
    def of_samples(cls, observed: Floats, modelled: Floats) -> "Moments":
        """Each sample as a group of its own."""
        return cls(np.ones(len(observed)), _rows(observed, modelled), np.zeros((4, len(observed))))

    @classmethod
    def of_groups(cls, observed: Floats, modelled: Floats, bounds: Ints) -> "Moments":
        """As `of_samples(...).merged(bounds)` with bounds that take in all samples, in half the time."""
        rows, sizes = _rows(observed, modelled), np.diff(bounds)
        mean = _sums(rows, sizes) / np.maximum(sizes, 1)
        departure = rows[:4] - np.repeat(mean[:4], sizes, axis=1)
        return cls(sizes.astype(np.float64), mean, _sums(np.square(departure, out=departure), sizes))

    @classmethod
    def joined(cls, parts: list["Moments"]) -> "Moments":
        """The groups of all parts, side by side."""
        return cls(
            *(np.concatenate([getattr(part, name) for part in parts], axis=-1) for name in ("n", "mean", "squares"))
        )

    def __len__(self) -> int:
        return len(self.n)

    def __getitem__(self, groups: Mask | Ints | slice) -> "Moments":
        return Moments(self.n[groups], self.mean[:, groups], self.squares[:, groups])

    def merged(self, bounds: Ints | None = None) -> "Moments":
        """Groups `bounds[k]` up to `bounds[k + 1]` as one, for each k; without bounds, all as one."""
        bounds = np.array([0, len(self)]) if bounds is None else bounds
        part, sizes = self[bounds[0] : bounds[-1]], np.diff(bounds)
        n = _sums(part.n, sizes)
        mean = _sums(part.n * part.mean, sizes) / np.maximum(n, 1)
        departure = part.mean[:4] - np.repeat(mean[:4], sizes, axis=1)
        return Moments(n, mean, _sums(part.squares + part.n * departure**2, sizes))

    def resampled(self, counts: Floats) -> "Moments":
        """One group for each row of `counts`, which says how often to take each of ours."""
        centre = self.merged().mean
        departure = self.mean - centre
        terms = np.vstack([self.n, self.n * departure, self.squares + self.n * departure[:4] ** 2])
        # einsum, unlike BLAS, adds in the same order on any number of threads.
        sums = np.einsum("kg,rg->kr", terms, counts)
        n, shift = sums[0], sums[1:7] / sums[0]
        return Moments(n, centre + shift, np.maximum(sums[7:] - n * shift[:4] ** 2, 0))

    def average(self, row: int) -> Floats:
        """Each group's mean; NaN for an empty one."""
        return np.where(self.n > 0, self.mean[row], np.nan)

    def variance(self, row: int) -> Floats:
        """Divided by N. Undefined for a single sample, whose spread is not known to be 0."""
        variance = np.where(self.n > 1, self.squares[row] / np.maximum(self.n, 1), np.nan)
        return np.where(variance <= (_ROUNDING * self.mean[row]) ** 2, 0.0, variance)

    def mean_square(self, row: int) -> Floats:
        """Each group's mean of the squares; NaN for an empty one."""
        return self.squares[row] / np.maximum(self.n, 1) + self.average(row) ** 2
