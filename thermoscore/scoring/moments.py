"""Counts, means and sums of squares from which every metric follows, and which merge without loss."""

from dataclasses import dataclass

import numpy as np

from thermoscore.core.times import Floats, Ints, Mask

# The quantities, by their row: O, C, ln(O/C), C - O, |C - O| and |C - O| / O.
_QUANTITIES = 6
OBSERVED, MODELLED, LOG_RATIO, ERROR, ABSOLUTE_ERROR, RELATIVE_ERROR = range(_QUANTITIES)
# No metric needs the variance of the last two.
_WITH_SQUARES = 4
# Below this share of the mean, a standard deviation is rounding error.
_ROUNDING = 1e-13


def _quantities(observed: Floats, modelled: Floats) -> Floats:
    """Compute the six quantities at each of n samples, as an array of shape (6, n)."""
    error = modelled - observed
    size = np.abs(error)
    with np.errstate(all="ignore"):
        return np.array([observed, modelled, np.log(observed / modelled), error, size, size / observed])


def _group_sums(values: Floats, sizes: Ints) -> Floats:
    """Sum along the last axis, over successive groups of these sizes. An empty group sums to 0."""
    firsts = sizes.cumsum() - sizes
    if len(sizes) and sizes.all():
        return np.add.reduceat(values, firsts, axis=-1)
    # reduceat would give an empty group the next group's first value.
    totals = np.zeros((*values.shape[:-1], len(sizes)))
    if sizes.any():
        totals[..., sizes > 0] = np.add.reduceat(values, firsts[sizes > 0], axis=-1)
    return totals


def _departures(values: Floats, group_means: Floats, sizes: Ints) -> Floats:
    """Subtract from each column the mean of its group, for the quantities that have squares."""
    return values[:_WITH_SQUARES] - np.repeat(group_means[:_WITH_SQUARES], sizes, axis=1)


@dataclass(frozen=True)
class Moments:
    """The moments of g groups of samples, one column for each group.

    Attributes:
        n: The number of samples, of shape (g,).
        mean: The mean of each quantity from OBSERVED to RELATIVE_ERROR, of shape (6, g); 0 in an empty group.
        squares: The sum of the squared departures from that mean, from OBSERVED to ERROR, of shape (4, g).
    """

    n: Floats
    mean: Floats
    squares: Floats

    @classmethod
    def of_samples(cls, observed: Floats, modelled: Floats) -> "Moments":
        """Make each sample a group of its own. The densities are in kg/m³, of shape (n,)."""
        count = len(observed)
        return cls(n=np.ones(count), mean=_quantities(observed, modelled), squares=np.zeros((_WITH_SQUARES, count)))

    @classmethod
    def of_groups(cls, observed: Floats, modelled: Floats, bounds: Ints) -> "Moments":
        """Group the samples as `of_samples(...).merged(bounds)` would, in half the time. `bounds` must span all."""
        quantities = _quantities(observed, modelled)
        sizes = np.diff(bounds)
        mean = _group_sums(quantities, sizes) / np.maximum(sizes, 1)
        departure = _departures(quantities, mean, sizes)
        squares = _group_sums(np.square(departure, out=departure), sizes)
        return cls(n=sizes.astype(np.float64), mean=mean, squares=squares)

    @classmethod
    def joined(cls, parts: list["Moments"]) -> "Moments":
        """Put the groups of all parts side by side."""
        return cls(
            n=np.concatenate([part.n for part in parts]),
            mean=np.concatenate([part.mean for part in parts], axis=1),
            squares=np.concatenate([part.squares for part in parts], axis=1),
        )

    def __len__(self) -> int:
        return len(self.n)

    def __getitem__(self, groups: Mask | Ints | slice) -> "Moments":
        return Moments(n=self.n[groups], mean=self.mean[:, groups], squares=self.squares[:, groups])

    def merged(self, bounds: Ints | None = None) -> "Moments":
        """Merge the groups from `bounds[k]` up to `bounds[k + 1]`, for each k. Without bounds, merge all into one."""
        if bounds is None:
            bounds = np.array([0, len(self)])
        part = self[bounds[0] : bounds[-1]]
        sizes = np.diff(bounds)
        n = _group_sums(part.n, sizes)
        mean = _group_sums(part.n * part.mean, sizes) / np.maximum(n, 1)
        departure = _departures(part.mean, mean, sizes)
        return Moments(n=n, mean=mean, squares=_group_sums(part.squares + part.n * departure**2, sizes))

    def resampled(self, counts: Floats) -> "Moments":
        """Merge the g groups in r ways. `counts`, of shape (r, g), says how often each way takes each group."""
        # Sums about the overall mean lose no digits.
        centre = self.merged().mean
        departure = self.mean - centre
        terms = np.vstack([self.n, self.n * departure, self.squares + self.n * departure[:_WITH_SQUARES] ** 2])
        # einsum, unlike BLAS, adds in the same order on any number of threads.
        sums = np.einsum("kg,rg->kr", terms, counts)
        n = sums[0]
        shift = sums[1 : 1 + _QUANTITIES] / n
        squares_about_centre = sums[1 + _QUANTITIES :]
        squares = squares_about_centre - n * shift[:_WITH_SQUARES] ** 2
        return Moments(n=n, mean=centre + shift, squares=np.maximum(squares, 0))

    def average(self, row: int) -> Floats:
        """Return each group's mean of one quantity; NaN for an empty group."""
        return np.where(self.n > 0, self.mean[row], np.nan)

    def variance(self, row: int) -> Floats:
        """Compute each group's variance, divided by N. It is NaN for one sample, whose spread is not known to be 0."""
        variance = np.where(self.n > 1, self.squares[row] / np.maximum(self.n, 1), np.nan)
        return np.where(variance <= (_ROUNDING * self.mean[row]) ** 2, 0.0, variance)

    def mean_square(self, row: int) -> Floats:
        """Compute each group's mean of the squares of one quantity; NaN for an empty group."""
        return self.squares[row] / np.maximum(self.n, 1) + self.average(row) ** 2
