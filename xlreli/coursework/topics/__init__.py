"""The topics, by the name that the command line and the keys use."""

from xlreli.coursework.topic import Topic
from xlreli.coursework.topics import (
    adequacy,
    decomposition,
    elimination,
    intervals,
    markov,
    nested,
    sets,
    substation,
    transformation,
)

TOPICS: dict[str, Topic] = {
    "nested": nested.TOPIC,
    "elimination": elimination.TOPIC,
    "transformation": transformation.TOPIC,
    "paths-cuts": sets.TOPIC,
    "decomposition": decomposition.TOPIC,
    "markov": markov.TOPIC,
    "intervals": intervals.TOPIC,
    "substation": substation.TOPIC,
    "adequacy": adequacy.TOPIC,
}
