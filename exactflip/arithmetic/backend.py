"""The optional python-flint, used exactly when SymPy itself runs on it.

`SYMPY_GROUND_TYPES=python` therefore switches it off for both.
"""

from importlib import import_module
from typing import Any

from sympy.external.gmpy import GROUND_TYPES

flint: Any = import_module("flint") if GROUND_TYPES == "flint" else None
