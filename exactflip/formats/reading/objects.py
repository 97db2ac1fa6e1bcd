"""The models of python-control, SciPy and statsmodels, in and out.

Each is recognised by its class, so none of these libraries is imported for reading.
"""

from typing import Any

from exactflip.arithmetic.entries import Reader
from exactflip.arithmetic.field import Scalar
from exactflip.errors import InputError
from exactflip.extras import optional
from exactflip.spectral.factor import SpectralFactor

CONTINUOUS = "this is a continuous-time system, and flips are in discrete time; discretize it first"


def read_object(given: Any, reader: Reader) -> dict[str, Any]:
    """The keys that describe a foreign model. Its polynomials run from the highest power of z."""
    lineage = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(given).__mro__}
    if ("statsmodels", "ArmaProcess") in lineage:
        return {"ar": given.ar, "ma": given.ma}
    if ("scipy", "lti") in lineage:
        raise InputError(CONTINUOUS)
    if lineage & {("control", "StateSpace"), ("scipy", "StateSpace")}:
        return {
            "A": given.A,
            "B": given.B,
            "C": given.C,
            "D": given.D,
            "dt": given.dt or given.dt is None,
        }
    if ("control", "TransferFunction") in lineage:
        rows = zip(given.num, given.den, strict=True)
        W = [[_quotient(reader, *entry) for entry in zip(*row, strict=True)] for row in rows]
        return {"W": W, "dt": given.dt or given.dt is None}
    if ("scipy", "TransferFunction") in lineage:
        if given.num.ndim > 1:
            raise InputError("this system has one input and several outputs, but W must be square")
        return {"W": _quotient(reader, given.num, given.den)}
    if ("scipy", "ZerosPolesGain") in lineage:
        top, bottom = (_from_roots(reader, roots) for roots in (given.zeros, given.poles))
        return {"W": reader.multiply([reader.scalar(given.gain), top, reader.power(bottom, -1)])}
    raise InputError(
        f"cannot read a model from a {type(given).__name__}; give a path, a dict, or a system of "
        "python-control, SciPy or statsmodels"
    )


def _quotient(reader: Reader, numerator: Any, denominator: Any) -> Scalar:
    reader.declare_variable()
    top, bottom = (
        reader.add(
            reader.scalar(c) * reader.power(reader.names["z"], k) for k, c in enumerate(p[::-1])
        )
        for p in (numerator, denominator)
    )
    return reader.multiply([top, reader.power(bottom, -1)])


def _from_roots(reader: Reader, roots: Any) -> Scalar:
    reader.declare_variable()
    z, points = reader.names["z"], [(reader.scalar(r.real), reader.scalar(r.imag)) for r in roots]
    if sorted(points) != sorted((x, -y) for x, y in points):
        raise InputError("the complex zeros and poles must come in exactly conjugate pairs")
    return reader.multiply((z - x) ** 2 + y * y if y else z - x for x, y in points if y >= 0)


def to_control(factor: SpectralFactor, dt: float | bool = True) -> Any:
    """A python-control `StateSpace` with the nearest doubles."""
    return optional("control", "pip install control").ss(*map(factor.to_numpy, "ABCD"), dt)


def to_scipy(factor: SpectralFactor, dt: float | bool = True) -> Any:
    """A `scipy.signal.dlti` in state space, with the nearest doubles."""
    return optional("scipy.signal", "pip install scipy").dlti(*map(factor.to_numpy, "ABCD"), dt=dt)


def to_statsmodels(factor: SpectralFactor) -> tuple[Any, float]:
    """An `ArmaProcess`, and the variance of its noise, which that class does not hold."""
    process = optional("statsmodels.tsa.arima_process", "pip install statsmodels").ArmaProcess
    if factor.model.outputs != 1:
        raise InputError("an ArmaProcess has one output")
    # The rows of H's coefficients run up the powers of z, so backwards they run up the lags.
    ma, ar = (row[row.nonzero()[0][0] :][::-1] for row in factor.doubles("transfer"))
    return process(ar, ma), float(factor.to_numpy("Sigma")[0, 0])
