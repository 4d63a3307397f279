"""How much one answer may cost. Work is counted, not timed, so a network is solved or refused alike every time."""

from xlreli.errors import LimitError

MOST_WORK = 200_000_000  # a unit is one packed state carried over one link; all of it takes about 10 s
MOST_BYTES = 750_000_000  # of the arrays of one sweep
MOST_SLOTS = 120  # nodes on the frontier at once
MOST_MATRIX_NODES = 200

# A result from a sweep that dropped light states is at least this close, and so is its complement.
ABSOLUTE_ERROR = 1e-12
RELATIVE_ERROR = 1e-9


def too_wide() -> LimitError:
    return LimitError(
        "The network is too large or too densely meshed to solve exactly in about 10 seconds and 1 GB of memory; "
        "use RELIABILITY_BOUNDS or SIMULATE instead."
    )


def check_memory(size: int) -> None:
    if size > MOST_BYTES:
        raise too_wide()


class Budget:
    """The work, and the share of the allowed error, that one answer may still spend."""

    def __init__(self, share: float = 1.0, error_share: float = 1.0) -> None:
        self.work = share * MOST_WORK
        self.error = 0.0  # a bound on the relative error so far; rounding is counted only if this starts above 0
        self.error_share = error_share

    def spend(self, work: float) -> None:
        self.work -= work
        if self.work < 0:
            raise too_wide()
