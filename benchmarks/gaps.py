"""The figures of docs/validation.md on the test of a campaign, from CCMC's published spreads."""

import numpy as np

from tests.support import storm_draws
from tests.support.cli import ROOT

if __name__ == "__main__":
    spreads = storm_draws.spreads_by_storm(ROOT.parent / "shared/data")
    print(f"{len(spreads)} storms have all twelve models.")
    print("| Storms | All intervals hold | Shuffled: 2, 5, 12 models | Equal pairs: at random | Consecutive |")
    for storms in (6, 10, 18, 30):
        holding = storm_draws.share_holding_the_truth(spreads, storms, draws=1000)
        shuffled = [storm_draws.false_alarms_when_shuffled(spreads, storms, models, 1000) for models in (2, 5, 12)]
        pairs = [storm_draws.false_alarms_of_pairs(spreads, storms, consecutive) for consecutive in (False, True)]
        cells = [
            f"{holding:.0%}",
            ", ".join(f"{share:.1%}" for share in shuffled),
            *(f"{share:.0%}" for share in pairs),
        ]
        print(f"| {storms} | {' | '.join(cells)} |", flush=True)

    answers = list(storm_draws.random_draws(spreads, storms=18, draws=1000))
    means = spreads.mean()
    for model in means.sort_values().index:
        found = np.mean([model in answer.gaps and answer.gaps[model].low > 1 for answer in answers])
        print(f"{model} has {means[model] / means.min() - 1:.0%} more spread than the best; found in {found:.0%}.")
