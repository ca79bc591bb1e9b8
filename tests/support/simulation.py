"""How often the 95% intervals hold the truth, for synthetic errors of known autocorrelation."""

import numpy as np
from scipy.signal import lfilter

from thermoscore.core.times import DAY, HOUR
from thermoscore.core.track import Track
from thermoscore.scoring.metrics import FORMULAS
from thermoscore.scoring.ranking import Estimates
from thermoscore.scoring.samples import Comparison
from thermoscore.scoring.uncertainty import unit_edges


def coverage(days, memory_h, trials, seed=0, worse=1.0):
    """Shares of trials in which mean_oc, std_oc and r are covered, and the gap between two models' spreads holds 0.

    The second model's errors are `worse` times as large as the first's.
    """
    rng, time = np.random.default_rng(seed), np.linspace(0, days * DAY, max(1200, 16 * days), endpoint=False)
    rho, observed = np.exp(-time[1] / HOUR / memory_h), np.exp(0.5 * np.sin(2 * np.pi * time / 5640))

    def error():
        noise = 0.2 * rng.standard_normal(len(time))
        return lfilter([1], [1, -rho], np.concatenate([noise[:1], np.sqrt(1 - rho**2) * noise[1:]]))

    r = np.sqrt(observed.var() / (np.mean(observed**2) * np.exp(0.2**2) - observed.mean() ** 2))
    truth, hits = {"mean_oc": np.exp(0.1), "std_oc": 0.2, "r": r}, []
    for _ in range(trials):
        models = {name: 1e-12 * observed * np.exp(-0.1 - size * error()) for name, size in (("a", 1), ("b", worse))}
        selection = Comparison(Track(time, time, time, time), 1e-12 * observed, models, time[1]).select(0, np.inf)
        groups = {name: selection.binned(name, unit_edges(0, days * DAY))[0] for name in models}
        estimates = Estimates.of(groups, {name: FORMULAS[name] for name in truth})
        covered = [s.ci_low < truth[s.metric] < s.ci_high for s in estimates.scores("", "") if s.model == "a"]
        low, high = estimates.standings(selection.coverage)[1].spread_gap
        hits.append([*covered, low <= 0 <= high])
    return np.mean(hits, axis=0)
