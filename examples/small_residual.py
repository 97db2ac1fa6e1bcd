"""A tiny residual is not accuracy: SciPy's X for a barely controllable mode near the circle."""

import numpy
import scipy.linalg

import exactflip as ef

A = numpy.array([[1 - 1e-12, 0.5], [0, 0.5]])
B = numpy.array([[1e-12], [0]])
Q, R = numpy.diag([1.0, 1.0]), numpy.eye(1)

# SciPy sees the doubles, so the reference must solve the equation of those very doubles.
reference = ef.dare(A, B, Q, R, floats="binary")
print(ef.compare(reference, scipy.linalg.solve_discrete_are(A, B, Q, R)))
