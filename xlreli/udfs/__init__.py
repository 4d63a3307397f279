"""The spreadsheet functions. ``xlreli.udfs.NAME(...)`` is what a cell calls.

A range is a list of rows, with None for a blank; a result is a scalar or a list of rows.
"""

from xlreli.udfs.adequacy import ADEQUACY, CAPACITY_CREDIT, CAPACITY_TABLE
from xlreli.udfs.check import REL_CHECK
from xlreli.udfs.exact import ALL_CONNECTED, IMPORTANCE, NETWORK_INDICES, RELIABILITY_BOUNDS
from xlreli.udfs.faulttree import FAULT_TREE, FAULT_TREE_CUTS, FAULT_TREE_IMPORTANCE
from xlreli.udfs.formulas import NESTED_FORMULA, RELIABILITY_FORMULA
from xlreli.udfs.gates import FF, K_OF_N, PA, PAR, PP, SER
from xlreli.udfs.grid import GRID_ADEQUACY, GRID_LOADS, GRID_OUTAGES
from xlreli.udfs.intervals import ELEMENT_STATES, MARKOV_INTERVAL
from xlreli.udfs.markov import MARKOV_FORMULA, MARKOV_INDICES, MARKOV_P
from xlreli.udfs.methods import COMPARE_METHODS, DECOMPOSE, DELTA_STAR, ELIMINATE_STEPS, STAR_DELTA, TRANSFORM
from xlreli.udfs.network import ELIMINATE, NESTED, RELIABILITY, UNRELIABILITY
from xlreli.udfs.repairable import AVAILABILITY, P_SURVIVE, RECORD_INDICES, SERIES_EQUIVALENT
from xlreli.udfs.risk import SUPPLY_RISK
from xlreli.udfs.sets import MIN_CUTS, MIN_PATHS
from xlreli.udfs.simulation import SIMULATE
from xlreli.udfs.supply import CUT_CLASS, SUPPLY_CUTS, SUPPLY_INDICES, SUPPLY_LOADS, SUPPLY_QUALITY
from xlreli.udfs.upgrades import SUPPLY_UPGRADES

__all__ = [
    "ADEQUACY",
    "ALL_CONNECTED",
    "AVAILABILITY",
    "CAPACITY_CREDIT",
    "CAPACITY_TABLE",
    "COMPARE_METHODS",
    "CUT_CLASS",
    "DECOMPOSE",
    "DELTA_STAR",
    "ELEMENT_STATES",
    "ELIMINATE",
    "ELIMINATE_STEPS",
    "FAULT_TREE",
    "FAULT_TREE_CUTS",
    "FAULT_TREE_IMPORTANCE",
    "FF",
    "GRID_ADEQUACY",
    "GRID_LOADS",
    "GRID_OUTAGES",
    "IMPORTANCE",
    "K_OF_N",
    "MARKOV_FORMULA",
    "MARKOV_INDICES",
    "MARKOV_INTERVAL",
    "MARKOV_P",
    "MIN_CUTS",
    "MIN_PATHS",
    "NESTED",
    "NESTED_FORMULA",
    "NETWORK_INDICES",
    "PA",
    "PAR",
    "PP",
    "P_SURVIVE",
    "RECORD_INDICES",
    "RELIABILITY",
    "RELIABILITY_BOUNDS",
    "RELIABILITY_FORMULA",
    "REL_CHECK",
    "SER",
    "SERIES_EQUIVALENT",
    "SIMULATE",
    "STAR_DELTA",
    "SUPPLY_CUTS",
    "SUPPLY_INDICES",
    "SUPPLY_LOADS",
    "SUPPLY_QUALITY",
    "SUPPLY_RISK",
    "SUPPLY_UPGRADES",
    "TRANSFORM",
    "UNRELIABILITY",
]
