"""The network methods as formulas. `values` holds an expression for each link; a link with p = 0 keeps its own."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import sympy

from xlreli.common.budget import Budget
from xlreli.common.masks import members
from xlreli.errors import LimitError
from xlreli.network import exact
from xlreli.network.arithmetic import merge_parallel
from xlreli.network.elimination import Update, removal_cost, remove_node
from xlreli.network.model import Network
from xlreli.network.nested import expand
from xlreli.network.paths import minimal_paths
from xlreli.symbolic.algebra import SYMBOLS, Expression, parts, polynomial, symbol
from xlreli.symbolic.printers import MAX_CELL_CHARACTERS, too_long

MAX_NESTED_STEPS = 300_000
MAX_OPERATIONS = 5000
MAX_PATHS = 3000
MAX_DISJOINT_STEPS = 3_000_000
MAX_FACTORS = MAX_CELL_CHARACTERS // 2  # of all disjoint products together

Product = tuple[tuple[int, bool], ...]  # link positions, each with whether the link works


def link_symbols(network: Network) -> list[Expression]:
    return [symbol(position) for position in range(len(network.links))]


def nested_formula(network: Network, source: int, target: int, values: Sequence[Expression]) -> Expression:
    if source == target:
        return sympy.S.One
    try:
        return expand(merge_parallel(network, values, SYMBOLS), [(source, target)], SYMBOLS, MAX_NESTED_STEPS)[0]
    except LimitError:
        raise too_long() from None


def elimination_steps(
    network: Network, order: Iterable[int], values: Sequence[Expression], max_steps: int
) -> list[Update[Expression]]:
    """Every entry that changes as the nodes are removed. The n-th result goes on as the n-th symbol after the links."""
    direct = merge_parallel(network, values, SYMBOLS)
    budget = Budget(max_steps, too_long())
    steps: list[Update[Expression]] = []
    for node in order:
        budget.spend(removal_cost(direct, node))
        for step in remove_node(direct, node, SYMBOLS):
            direct[step.start][step.end] = direct[step.end][step.start] = symbol(len(values) + len(steps))
            steps.append(step)
    return steps


def _paths(network: Network, source: int, target: int) -> list[tuple[int, ...]]:
    every_link = replace(network, links=tuple(link._replace(p=0.5, q=0.5) for link in network.links))
    try:
        paths = minimal_paths(every_link, [source], target, max_sets=MAX_PATHS)
    except LimitError:
        raise too_long() from None
    if sum(map(len, paths)) > MAX_FACTORS:
        raise too_long()
    return paths


def success_function(network: Network, source: int, target: int, values: Sequence[Expression]) -> Expression:
    """The OR of the minimal paths. It is a function of logic: with probabilities in it, it is only an upper bound."""
    paths = _paths(network, source, target)
    return SYMBOLS.parallel([SYMBOLS.series(*(values[link] for link in path)) for path in paths])


def exact_formula(network: Network, source: int, target: int, values: Sequence[Expression]) -> Expression:
    """The exact reliability, factored."""
    try:
        diagram = exact.diagram(network, [source], target, MAX_OPERATIONS)
    except LimitError:
        raise too_long() from None
    made: list[Expression] = []
    known = {"link": values, "operation": made, "constant": (sympy.S.Zero, sympy.S.One)}
    for kind, arguments in diagram.operations:
        operands = [known[each.kind][each.number] for each in arguments]
        if kind == "choice":
            condition, works, fails = operands
            cases = SYMBOLS.series(condition, works), SYMBOLS.series(SYMBOLS.complement(condition), fails)
            made.append(SYMBOLS.sum(cases))
        else:
            made.append(SYMBOLS.series(*operands) if kind == "series" else SYMBOLS.parallel(operands))
    return known[diagram.root.kind][diagram.root.number]


def polynomial_formula(network: Network, source: int, target: int, values: Sequence[Expression]) -> Expression:
    """The exact reliability multiplied out in the links' values, which themselves stay whole."""
    symbols = link_symbols(network)
    expanded = polynomial(exact_formula(network, source, target, symbols))
    value_of = dict(zip(symbols, values, strict=True))
    made: dict[int, Expression] = {}
    for part in parts(expanded):
        operands = [made[id(operand)] for operand in part.args]
        made[id(part)] = part.func(*operands) if operands else value_of.get(part, part)
    return made[id(expanded)]


def disjoint_products(network: Network, source: int, target: int, max_factors: int = MAX_FACTORS) -> list[Product]:
    """The success function as products of which no two hold at once, the shortest first.

    Either the shortest path left works, or one of its links is the first to fail (Dotson and Gobien, 1979). This gives
    far fewer products than multiplying out the decision diagram.
    """
    found: list[Product] = []
    factors, work = Budget(max_factors, too_long()), Budget(MAX_DISJOINT_STEPS, too_long())
    paths = [sum(1 << link for link in path) for path in _paths(network, source, target)]
    pending: list[tuple[Product, list[int]]] = [((), paths)] if paths else []
    while pending:
        product, paths = pending.pop()  # each path is a mask of its links that are not yet known to work
        for link in members(min(paths, key=int.bit_count)):
            work.spend(len(paths))
            if others := [path for path in paths if not path >> link & 1]:
                pending.append(((*product, (link, False)), others))
            product, paths = (*product, (link, True)), [path & ~(1 << link) for path in paths]
        factors.spend(len(product))
        found.append(tuple(sorted(product)))
    return sorted(found, key=lambda product: (len(product), [(link, not works) for link, works in product]))


def product_formula(product: Product, values: Sequence[Expression]) -> Expression:
    return SYMBOLS.series(*(values[link] if works else SYMBOLS.complement(values[link]) for link, works in product))


def disjoint_formula(network: Network, source: int, target: int, values: Sequence[Expression]) -> Expression:
    return SYMBOLS.sum([product_formula(product, values) for product in disjoint_products(network, source, target)])
