"""SciPy's correct digits on equations that are hard in floating point."""

import warnings

import numpy
import scipy.linalg

import exactflip as ef

I2 = numpy.eye(2)
HARD = {
    "DARE, a barely controllable mode 10⁻¹² from the circle": (
        "dare",
        [[1 - 1e-12, 0.5], [0, 0.5]],
        [[1e-12], [0]],
        I2,
        [[1]],
    ),
    "DARE, a closed-loop pole on the circle": (
        "dare",
        [[1, 1], [0, 0.5]],
        [[0], [1]],
        [[0, 0], [0, 1]],
        [[1]],
    ),
    "DARE, entries 10¹⁸ apart": ("dare", [[0.5, 1e9], [1e-9, 0.25]], [[1], [1]], I2, [[1]]),
    "DARE, singular R and nilpotent A": ("dare", [[0, 3], [0, 0]], [[1], [1]], I2, [[0]]),
    "CARE, closed-loop poles on the axis": ("care", [[1, 2], [0, 1]], I2, [[-1, -2], [-2, -1]], I2),
    "CARE, R within 10⁻¹² of singular": (
        "care",
        [[1, 2], [0, -3]],
        I2,
        I2,
        [[1 + 1e-12, 1], [1, 1]],
    ),
    "CARE, nearly uncontrollable": ("care", [[1, 0], [0, 1 + 1e-7]], [[1], [1]], I2, [[1]]),
}
SCIPY = {"dare": scipy.linalg.solve_discrete_are, "care": scipy.linalg.solve_continuous_are}


def rows():
    for name, (kind, *data) in HARD.items():
        data = [numpy.array(M, float) for M in data]
        reference = getattr(ef, kind)(*data, floats="binary")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                comparison = ef.compare(reference, SCIPY[kind](*data))
            theirs = ("exact" if comparison.is_exact else comparison.digits), comparison.residual
        except (numpy.linalg.LinAlgError, ValueError):
            theirs = "fails", ""
        yield name, *theirs, f"{reference.arithmetic}, {reference.stability}"
