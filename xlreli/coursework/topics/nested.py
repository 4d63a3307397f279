"""Coursework on the nested matrices."""

from xlreli.common.masks import members
from xlreli.coursework.topic import Dice, Problem
from xlreli.coursework.topics.networks import (
    NUMBERS,
    TEXT,
    approximate_note,
    direct_probabilities,
    draw_network,
    network_topic,
    risk_note,
    state_network,
)
from xlreli.coursework.work import Work, short
from xlreli.i18n import N_, _
from xlreli.network.arithmetic import direct_links
from xlreli.network.comparison import Study
from xlreli.network.nested import Expansion, Term, term_value

_TERMS = 7


def _terms(study: Study) -> list[Term]:
    expansion = Expansion(direct_links(study.network))
    expansion.add(study.source, study.target)
    return expansion.terms


def _draw(dice: Dice) -> Problem:
    return draw_network(dice, 5, 8, lambda study: sum(bool(term.detours) for term in _terms(study)) == _TERMS)


def _solve(problem: Problem, work: Work) -> None:
    study = state_network(problem, work)
    names, terms = study.network.nodes, _terms(study)
    direct = direct_probabilities(study)
    worked = sorted(
        (position for position, term in enumerate(terms) if term.detours),
        key=lambda position: (terms[position].between.bit_count(), terms[position][:3]),
    )
    labels = [
        f"R({names[start]}; {names[end]} | {', '.join(names[node] for node in members(between))})"
        for start, end, between, _detours in (terms[position] for position in worked)
    ]
    block = work.table(
        _("The terms, from the innermost out"),
        " ".join(
            [
                _(
                    "After the bar stand the nodes that a route may pass through. The last term is the probability of"
                    " connection."
                ),
                approximate_note(),
                risk_note(),
            ]
        ),
        [_("Value")],
        [*labels, _("Risk of an outage")],
    )
    values = [direct[term.start].get(term.end, 0.0) for term in terms]
    shown = [{node: short(p) for node, p in row.items()} for row in direct]
    for row, position in enumerate(worked):
        working = term_value(terms[position], shown, list(map(short, values)), TEXT)
        values[position] = block.number(row, 0, term_value(terms[position], direct, values, NUMBERS), working)
    block.number(len(worked), 0, 1 - values[-1], f"1 − {short(values[-1])}")


TOPIC = network_topic(
    N_("Nested matrices"),
    N_(
        "W[s; t] is the probability of the direct link, or 0 if there is none, and x ∨ y = x + y − x·y. R(s; t | K) is "
        "W[s; t], joined by ∨ with W[s; k]·R(t; k | K without k) for each node k in K. Mind that the inner term starts "
        "from t. With no node left in K, R is just W."
    ),
    _draw,
    _solve,
)
