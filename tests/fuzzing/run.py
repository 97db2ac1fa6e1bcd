"""Fuzz one parser with atheris: python -m tests.fuzzing.run TARGET CORPUS -max_total_time=180"""

import sys

import atheris

with atheris.instrument_imports(include=["exactflip"]):
    from tests.fuzzing.targets import survives

target = sys.argv.pop(1)
atheris.Setup(sys.argv, lambda data: survives(target, data.decode(errors="replace")))
atheris.Fuzz()
