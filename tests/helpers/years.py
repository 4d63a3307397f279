"""Years of a scheme, simulated from the oracle's walk through each outage, with nothing from xlreli.supply."""

import numpy as np

from tests.helpers.feeder_oracle import Feeder


class Years(Feeder):
    def __init__(self, rows, momentary_min=5, repair_includes_switching=False):
        super().__init__(rows, momentary_min, repair_includes_switching)
        self.outages, self.repair_h = [], 0
        self.run()

    def permanent(self, name):
        self.repair_h = self.rows[name]["repair_h"]
        super().permanent(name)

    def temporary(self, name):
        self.repair_h = 0
        super().temporary(name)

    def planned(self, name):
        self.repair_h = self.rows[name]["maintenance_h"]
        super().planned(name)

    def count(self, rate, part, blinked, stages):
        """Whoever is off in the last stage waits for the repair, and so gains or loses what it runs early or late."""
        before = {load: dict(sums) for load, sums in self.figures.items()}
        super().count(1, part, blinked, stages)
        everyone = sum(self.rows[load]["customers"] for load in self.loads)
        usual, per_hour = np.zeros(3), np.zeros(3)
        for load, sums in self.figures.items():
            often, long, hours = (
                sums[key] - before[load].get(key, 0) for key in (f"SAIFI_{part}", f"SAIDI_{part}", "hours")
            )
            share, mw = self.rows[load]["customers"] / everyone, self.rows[load]["load_mw"] or 0
            last = stages[-1][2][load] if stages else 0
            usual += [share * often, share * long, mw * hours]
            per_hour += [0, share * min(last, often), mw * last]
        if rate and usual.max() > 1e-12:
            self.outages.append((rate, usual, per_hour, self.repair_h))

    def simulated(self, years, seed=0):
        """By index, a figure for each year."""
        rng, totals = np.random.default_rng(seed), np.zeros((3, years))
        for rate, usual, per_hour, repair_h in self.outages:
            when = rng.integers(years, size=rng.poisson(rate * years))
            late = rng.exponential(repair_h, len(when)) - repair_h
            for row in range(3):
                totals[row] += np.bincount(when, usual[row] + per_hour[row] * late, years)
        return dict(zip(("SAIFI", "SAIDI", "ENS"), totals, strict=True))
