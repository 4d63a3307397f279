"""Where the decision diagrams of a circuit are made, so many steps at a time, by `conjunction.wat`."""

import atexit
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np

from xlreli.faulttree.circuit import Circuit

MAX_WORKING_NODES = 1 << 23

_NODE_BYTES, _PAGE_BYTES = 32, 1 << 16  # a node comes with its bucket and its place in the cache


class Made(NamedTuple):
    """Nodes without negation, the lowest level first. Numbers 0 and 1 are false and true."""

    leaves: np.ndarray  # the leaf that each node asks about
    high: np.ndarray
    low: np.ndarray
    roots: list[int]  # of the circuit's outputs


@cache
def _compiled() -> tuple[Any, Any]:
    import wasmtime

    config = wasmtime.Config()
    config.parallel_compilation = False
    engine = wasmtime.Engine(config)
    code = wasmtime.Module(engine, files(__package__).joinpath("conjunction.wat").read_text(encoding="utf-8"))
    for part in (engine, code):
        atexit.register(part.close)  # later, wasmtime is half unloaded and prints errors
    return engine, code


class Workshop:
    def __init__(self, circuit: Circuit) -> None:
        import wasmtime

        engine, code = _compiled()
        self._circuit = circuit
        self._store = wasmtime.Store(engine)
        self._parts: Any = wasmtime.Instance(self._store, code, []).exports(self._store)
        self._start = 16 * len(circuit)  # of the nodes
        self._capacity, self._nodes, self._steps = 0, 1, 0
        self.done = 1  # signals
        self._reserve(len(circuit.leaves))
        self._words(0, len(circuit), 3)[:, :2] = np.reshape(circuit.inputs, (-1, 2))

    @property
    def is_finished(self) -> bool:
        return self.done == len(self._circuit)

    @property
    def is_full(self) -> bool:
        return self._nodes == MAX_WORKING_NODES

    def work(self, steps: int) -> int:
        """Gives the steps taken, which are fewer only if it is finished or full."""
        left = steps
        self._reserve((self._steps + steps) // 4)  # for the cache, without which work is done over and over
        while left and not (self.is_finished or self.is_full):
            self._reserve(self._nodes + 1)
            sizes = len(self._circuit.leaves) - 1, len(self._circuit)
            self.done, self._nodes, left = self._parts["run"](self._store, *sizes, left)
        self._steps += steps - left
        return steps - left

    def close(self) -> None:
        self._store.close()

    def made(self) -> Made:
        """Each edge that the outputs lead to becomes a node, so that probabilities need no subtraction."""
        nodes, signals = self._words(self._start, self._nodes, 4), self._words(0, len(self._circuit), 3)
        outputs = np.array(self._circuit.outputs)
        roots = signals[outputs >> 1, 2] ^ (outputs & 1)
        reached = np.zeros(2 * self._nodes, dtype=np.int32)
        reached[:2], edges = 1, roots
        while len(edges := edges[reached[edges] == 0]):
            reached[edges] = marks = np.arange(1, len(edges) + 1)
            edges = edges[reached[edges] == marks]  # one of each
            edges = (nodes[edges >> 1, 1:3] ^ (edges & 1)[:, None]).ravel()
        edges = np.flatnonzero(reached)
        edges = edges[np.argsort(nodes[edges >> 1, 0].astype(np.uint16), kind="stable")]
        numbers = reached
        numbers[edges] = np.arange(len(edges))
        level, high, low, _next = nodes[edges >> 1].T
        leaves = np.array(self._circuit.leaves, dtype=np.int32)[level]
        return Made(leaves, numbers[high ^ (edges & 1)], numbers[low ^ (edges & 1)], numbers[roots].tolist())

    def _reserve(self, nodes: int) -> None:
        capacity = min(MAX_WORKING_NODES, 1 << max(8, (nodes - 1).bit_length()))
        if capacity > self._capacity:
            memory, pages = self._parts["memory"], (self._start + _NODE_BYTES * capacity) // _PAGE_BYTES + 1
            memory.grow(self._store, pages - memory.size(self._store))
            self._parts["reserve"](self._store, self._start, capacity)
            self._capacity = capacity

    def _words(self, start: int, rows: int, width: int) -> np.ndarray:
        """A view, which must not be kept: the memory can move."""
        memory = self._parts["memory"].get_buffer_ptr(self._store)
        return np.frombuffer(memory, np.int32, rows * width, start).reshape(rows, width)
