"""Print the tables of docs/performance.md.

usage: python -m tests.benchmarks.run [SECTION | FOLDER]...

The sections are peers, growth, default, other and accuracy; all run when none is named. A folder
of equations and spectra in JSON gives its slowest file. SYMPY_GROUND_TYPES=python switches
python-flint off.
"""

import sys
from pathlib import Path

from tests.benchmarks import work
from tests.benchmarks.timing import Timing, measure


def table(header, rows):
    print(f"\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def _beside(what, ours, peer, theirs):
    ratio = f"{'over ' * theirs.is_capped}{float(f'{theirs.seconds / ours.seconds:.2g}'):,g}×"
    return what, ours.with_memory, peer, theirs, "" if ours.is_capped else ratio


def _peers():
    one = 3, 1, 1
    yield _beside(
        "one zero and one pole of 3, all matrices",
        measure(work.flip, one),
        "plain SymPy",
        measure(work.plain_sympy, one),
    )
    for n, zeros, poles in ((6, 3, 0), (8, 2, 0), (7, 3, 0), (5, 2, 2)):
        assert work.pari_agrees((n, zeros, poles))
        name = "P_Q" if poles else "P"
        what = f"{name} for {zeros} of {n} zeros" + f" and {poles} of {n} poles" * bool(poles)
        yield _beside(
            what,
            measure(work.exact, (n, zeros, poles), [name]),
            "PARI/GP",
            measure(work.pari, (n, zeros, poles)),
        )
    yield (
        "P_Q for 3 of 6 zeros and 3 of 6 poles",
        measure(work.exact, (6, 3, 3), ["P_Q"]).with_memory,
        "",
        "",
        "",
    )
    total = measure(work.flip, (30, 30, 30), "PQ")
    for symmetric, peer in ((False, "Kronecker solve"), (True, "the same on one triangle")):
        yield _beside(
            "P and Q for all roots of 30", total, peer, measure(work.kronecker, 30, symmetric)
        )
    yield _beside(
        "100 digits, 10 and 10 of 20",
        measure(work.enclosed, 20, 100),
        "`mpmath.eig`",
        measure(work.eig, 20, 100),
    )


def peers():
    table(["work", "exactflip", "beside", "its time", "ratio"], _peers())


def _growth(states, digits):
    """Whatever is larger both ways than a run that reached the cap is not tried."""
    capped = []
    for n in states:
        row = [n]
        for d in digits:
            is_hopeless = any(d >= other for other in capped)
            timing = Timing(0, 0, is_capped=True) if is_hopeless else measure(work.enclosed, n, d)
            capped += [d] * timing.is_capped
            row.append("not tried" if is_hopeless else timing.with_memory)
        yield row


def growth():
    digits = 100, 300, 1000
    table(["states", *(f"{d:,} digits" for d in digits)], _growth((5, 10, 20, 35, 50), digits))
    print(f"\n4 states to 10,000 digits: {measure(work.enclosed, 4, 10_000).with_memory}")


def default():
    sizes = (
        (4, 2, 2),
        (6, 3, 0),
        (7, 3, 0),
        (7, 3, 7),
        (8, 2, 8),
        (9, 2, 0),
        (9, 2, 9),
        (10, 10, 10),
        (10, 5, 5),
    )
    rows = ((*size, (timing := measure(work.flip, size)).outcome, timing) for size in sizes)
    table(["states", "zeros", "poles", "arithmetic", "time"], rows)


def other():
    jobs = {
        "all 1,024 factors of 5 states": (work.listing, 5),
        "all 4,096 factors of 6 states": (work.listing, 6),
        "a dense DARE of 30 states to 100 digits": (work.riccati, 30, 100),
        "the textbook identities": (work.claims, "textbook"),
        "the paper's claims": (work.claims, "paper"),
        "100 exercises, 2 states and 2 outputs": (work.exercises, 2, 2, 100),
        "100 exercises, 3 states and 2 outputs": (work.exercises, 3, 2, 100),
    }
    table(
        ["work", "time"],
        ((name, (t := measure(*job)).outcome or t.with_memory) for name, job in jobs.items()),
    )


def hard_equations():
    from tests.benchmarks import accuracy  # SciPy stays out of the timed processes.

    table(["equation", "SciPy's digits", "its residual", "exactflip"], accuracy.rows())


def folder(path):
    files = [file for file in sorted(path.glob("*.json")) if file.name != "expected.json"]
    seconds, slowest = max((measure(work.problem_file, file).seconds, file.stem) for file in files)
    print(f"\n{len(files)} files; the slowest is {slowest}, at {seconds:.3g} s")


if __name__ == "__main__":
    sections = {
        "peers": peers,
        "growth": growth,
        "default": default,
        "other": other,
        "accuracy": hard_equations,
    }
    for name in sys.argv[1:] or sections:
        sections[name]() if name in sections else folder(Path(name))
