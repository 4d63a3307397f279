"""The Aralia trees, or those in the folders named, against SCRAM: CPU time from the XML file to the probability."""

import resource
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

ARALIA = Path(__file__).parents[2] / "shared" / "faulttrees"
PATIENCE = 25  # seconds of CPU time, after which SCRAM is stopped


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def scram(*arguments: object) -> tuple[bytes | None, float]:
    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (PATIENCE, PATIENCE))

    start = children_seconds()
    done = subprocess.run(["scram", *map(str, arguments)], capture_output=True, preexec_fn=limit)
    return None if done.returncode else done.stdout, children_seconds() - start


def theirs(path: Path) -> tuple[float | None, float]:
    """Cuts of order 1 only, so that listing them costs SCRAM next to nothing."""
    report, seconds = scram("--bdd", "--probability", "true", "--limit-order", 1, path)
    found = report and ElementTree.fromstring(report).find(".//sum-of-products")
    return None if found is None else float(found.get("probability")), seconds


def ours(path: Path) -> tuple[float | None, float]:
    """The first call also pays for importing xlreli."""
    start = time.process_time()
    from xlreli import LimitError, load_table
    from xlreli.udfs import FAULT_TREE

    try:
        found = FAULT_TREE(load_table(path))
    except LimitError:
        found = None
    return found, time.process_time() - start


def shown(probability: float | None) -> str:
    return "not solved" if probability is None else f"{probability:.6g}"


if __name__ == "__main__":
    paths = [path for folder in sys.argv[1:] or [ARALIA] for path in sorted(Path(folder).glob("*.xml"))]
    if not paths:
        sys.exit("name a folder of Open-PSA files")
    both, differing = [], []
    print(f"{'tree':12}{'xlreli':>14}{'s':>7}{'SCRAM':>14}{'s':>7}")
    for path in paths:
        (our_value, our_time), (their_value, their_time) = ours(path), theirs(path)
        print(
            f"{path.stem:12}{shown(our_value):>14}{our_time:7.2f}{shown(their_value):>14}{their_time:7.2f}", flush=True
        )
        if their_value is not None:
            both.append((our_time, their_time))
            differing += [path.stem] * (shown(our_value) != shown(their_value))
    our_total, their_total = map(sum, zip(*both, strict=True))
    starting = min(scram("--version")[1] for _ in range(5)) * len(both)
    print(
        f"The {len(both)} that SCRAM solves: {our_total:.2f} s against {their_total:.2f} s, "
        f"{their_total / our_total:.1f} times as fast (goal: 1 or more). SCRAM spends {starting:.2f} s on starting."
    )
    sys.exit(f"These differ: {', '.join(differing)}" if differing else 0)
