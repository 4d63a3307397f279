"""The adequacy of a grid by brute force: every state of every element, and a linear program for each."""

import math
import random
from collections import defaultdict
from functools import cache
from itertools import product

import numpy as np
from scipy.optimize import linprog

from xlreli.adequacy.model import Branch, Demand, Generator, GridCase, PowerSystem

NO_LOSS = 1e-6


class State:
    """The variables are the MW shed by each load, the output at each bus, the flows, the angles and one to spare."""

    def __init__(self, case, live, capacity, level):
        system = case.system
        branches, buses, self.count = [system.branches[each] for each in live], len(system.buses), len(system.demands)
        self.loads = np.array([level * demand.load_mw for demand in system.demands])
        self.worth = np.array([demand.worth for demand in system.demands])
        self.bounds = [(0, each) for each in (*self.loads, *capacity)]
        self.bounds += [(-each.capacity_mw, each.capacity_mw) for each in branches] + [(None, None)] * (buses + 1)
        self.equations = np.zeros((buses + len(branches), len(self.bounds)))
        self.sides = np.zeros(len(self.equations))
        for index, demand in enumerate(system.demands):
            self.equations[demand.bus, index] = 1
            self.sides[demand.bus] += self.loads[index]
        self.equations[:buses, self.count : self.count + buses] = np.eye(buses)
        angle = self.count + buses + len(branches)
        for index, branch in enumerate(branches):
            flow = self.count + buses + index
            self.equations[[branch.start, branch.end], flow] = -1, 1
            if case.model == "dc":
                self.equations[buses + index, [flow, angle + branch.start, angle + branch.end]] = (
                    branch.reactance,
                    -1,
                    1,
                )
        self.kept = []  # rows that bound sums, each with its limit

    def row(self, loads, spare=0.0):
        row = np.zeros(len(self.bounds))
        row[loads], row[-1] = 1, spare
        return row

    def least(self, costs, more=()):
        rows, limits = zip(*self.kept, *more, (np.zeros(len(costs)), 0), strict=True)
        found = linprog(costs, rows, limits, self.equations, self.sides, self.bounds)
        assert found.success, found.message
        return found.fun

    def total(self):
        return self.least(self.row(np.arange(self.count)))

    def by_load(self):
        """The least total; then the least of each worth, from the highest; then the least worst share, and so on."""
        if (total := self.total()) < NO_LOSS:
            return np.zeros(self.count)
        self.kept.append((self.row(np.arange(self.count)), total + 1e-10))
        for worth in sorted(set(self.worth), reverse=True):
            row = self.row(np.flatnonzero(self.worth == worth))
            self.kept.append((row, self.least(row) + 1e-10))
        shed, waiting = np.zeros(self.count), list(range(self.count))
        while waiting:
            share = self.least(self.row([], 1), [(self.row([each], -self.loads[each]), 0) for each in waiting])
            within = {each: (self.row([each]), share * self.loads[each] + 1e-10) for each in waiting}
            slack = {each: limit - self.least(row, within.values()) for each, (row, limit) in within.items()}
            for each in [each for each in waiting if slack[each] <= min(slack.values()) + 1e-7]:
                shed[each] = share * self.loads[each]
                self.kept.append(within[each])
                waiting.remove(each)
        return shed


def states(system):
    """The branches that are in and the capacity at each bus, with the probability of both."""
    fleets = defaultdict(float)
    units = [unit for unit in system.generators for _ in range(unit.alike)]
    outputs = [[(0, u.q), (u.derated_mw, u.derated_q), (u.capacity_mw, 1 - u.q - u.derated_q)] for u in units]
    for chosen in product(*outputs):
        capacity = [0.0] * len(system.buses)
        for unit, (mw, _) in zip(units, chosen, strict=True):
            capacity[unit.bus] += mw
        fleets[tuple(capacity)] += math.prod(chance for _, chance in chosen)
    for works in product((True, False), repeat=len(system.branches)):
        chance = math.prod(1 - each.q if on else each.q for each, on in zip(system.branches, works, strict=True))
        live = tuple(index for index, on in enumerate(works) if on)
        yield from ((live, capacity, chance * own) for capacity, own in fleets.items() if chance * own)


def brute_force(case, by_bus=False):
    """LOLP and EPNS: of the system under the key None, and if asked for, of each bus."""
    found, levels = defaultdict(lambda: np.zeros(2)), [1.0] if case.curve is None else case.curve.tolist()

    @cache
    def shed(live, capacity, level):
        state = State(case, live, capacity, level)
        if not by_bus:
            return {None: state.total()}
        parts = defaultdict(float)
        for demand, mw in zip(case.system.demands, state.by_load(), strict=True):
            parts[demand.bus] += mw
            parts[None] += mw
        return parts

    for (live, capacity, chance), level in product(states(case.system), levels):
        for bus, mw in shed(live, capacity, level).items():
            found[bus] += chance / len(levels) * np.array([1, mw]) * (mw > NO_LOSS)
    return found


def random_case(seed, failing_branches=4, failing_units=3):
    """Round figures, which make ties, or ragged ones; with twins, islands, rigid ties and series capacitors."""
    dice = random.Random(seed)
    buses, is_round = dice.randint(2, 6), dice.random() < 0.5

    def power(low, high):
        return 10.0 * dice.randint(low, high) if is_round else round(dice.uniform(10 * low, 10 * high), 3)

    ends = [(dice.randrange(bus), bus) for bus in range(1, buses) if dice.random() < 0.95]
    ends += [dice.sample(range(buses), 2) for _ in range(dice.randint(1, 4))]
    dice.shuffle(ends)
    branches = []
    for start, end in ends:
        reactance = dice.choice([0.1, 0.2, 0.6, dice.uniform(0.01, 1), dice.uniform(0.01, 1)] * 4 + [0.0, -0.0137])
        rating = math.inf if dice.random() < 0.1 else power(1, 7)
        q = dice.choice([0.001, 0.05, 0.3] * 5 + [1.0])
        for _ in range(dice.choice([1, 1, 1, 2])):
            fails = len(branches) < failing_branches
            branches.append(Branch(f"L{len(branches) + 1}", start, end, q * fails, rating, reactance))
    units = []
    for number in range(dice.randint(1, 4)):
        unit = Generator(f"G{number + 1}", power(3, 12), 0.0, bus=dice.randrange(buses))
        if number < failing_units:
            unit = unit._replace(q=dice.choice([0.02, 0.1]), alike=dice.choice([1, 1, 2]))
        if number == 0 and dice.random() < 0.3:
            unit = unit._replace(derated_mw=unit.capacity_mw / 2, derated_q=0.2)
        units.append(unit)
    worths = dice.choice([[0], [1, 2], [1, 2, 3, 4, 5]])
    demands = [
        Demand(f"D{n}", dice.randrange(buses), power(1, 5), dice.choice(worths)) for n in range(dice.randint(1, 4))
    ]
    system = PowerSystem(tuple("ABCDEF"[:buses]), tuple(branches), tuple(units), tuple(demands))
    curve = dice.choice([None, np.array([0.5, 1, 1]), np.array([dice.uniform(0.3, 1.3) for _ in range(3)])])
    return GridCase(system, curve, dice.choice(["dc", "dc", "flow"]))
