"""Optional libraries, imported only when they are needed."""

from importlib import import_module
from typing import Any

from exactflip.errors import MissingExtraError


def optional(module: str, install: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise MissingExtraError(f"this needs {module}; install it with: {install}") from None
