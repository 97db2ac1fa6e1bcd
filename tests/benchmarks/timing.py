"""One measurement in a process of its own, so that no cache and no peak carries over."""

import multiprocessing
import re
import time
import warnings
from dataclasses import dataclass
from pathlib import Path

from tests.benchmarks.models import dense

CAP = 100


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: float
    outcome: object = None
    is_capped: bool = False

    def __str__(self):
        return f"over {CAP} s" if self.is_capped else f"{self.seconds:.3g} s"

    @property
    def with_memory(self):
        return str(self) if self.is_capped else f"{self}, {self.megabytes:.0f} MB"


def _child(prepare, arguments, pipe):
    import exactflip as ef

    warnings.simplefilter("ignore")
    W = ef.System(*dense(3, seed=99))
    assert W.flip(W.zeros()[0]).D  # SymPy imports much on first use, and imports are not timed.
    work = prepare(*arguments)
    pipe.send("ready")
    start = time.perf_counter()
    outcome = work()
    seconds = time.perf_counter() - start
    # On Linux, where `getrusage` would report the peak of the parent process.
    megabytes = int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024
    pipe.send(Timing(seconds, megabytes, outcome if isinstance(outcome, str | float) else None))


def _once(prepare, arguments):
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_child, args=(prepare, arguments, theirs))
    process.start()
    theirs.close()
    ours.recv()
    timing = ours.recv() if ours.poll(CAP) else Timing(CAP, 0, is_capped=True)
    process.kill()
    process.join()
    return timing


def measure(prepare, *arguments):
    """`prepare(*arguments)` returns the work. Under ten seconds, the best of three runs."""
    timings = [_once(prepare, arguments)]
    if timings[0].seconds < 10:
        timings += [_once(prepare, arguments) for _ in range(2)]
    return min(timings, key=lambda timing: timing.seconds)
