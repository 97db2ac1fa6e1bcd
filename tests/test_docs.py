"""Every snippet of the README and the docs, and every example, runs and says what it shows."""

import doctest
import json
import re
import runpy
import shlex
import shutil

import pytest

import exactflip as ef
from exactflip import limits
from exactflip.cli import main
from tests.support import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
pages = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda p: p.name)
def test_python_snippets(page):
    test = doctest.DocTestParser().get_doctest(
        "".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_console_snippets(page, capsys):
    for snippet in re.split(
        r"^\$ exactflip ", "".join(blocks(page, "console")), flags=re.MULTILINE
    )[1:]:
        command, _, expected = snippet.partition("\n")
        assert main(shlex.split(command)) == (1 if "refuted" in expected else 0)
        pattern = ".*".join(map(re.escape, expected.split("...\n")))
        assert re.fullmatch(pattern, out := capsys.readouterr().out, re.DOTALL), out


def test_the_files_that_are_shown():
    assert ef.prove(blocks("docs/proofs.md", "text")[0])
    assert ef.recheck(json.loads(blocks("docs/certificates.md", "json")[0]))
    assert str(ef.load(blocks("docs/formats.md", "matlab")[0].encode()).A[1, 1]) == "-a"


@pages
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", text_of(page))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_page_of_limits_is_the_module():
    stated = [limit for limit in vars(limits).values() if isinstance(limit, limits.Limit)]
    rows = re.findall(r"^\| (the .*) \| ([\d,]+) \|$", text_of("docs/limits.md"), re.MULTILINE)
    assert rows == [(limit.what, f"{limit.most:,}") for limit in stated]


def test_every_public_name_is_documented():
    words = set(re.findall(r"\w+", text_of("docs/python.md")))
    W = ef.load("examples/arma.json")
    names = {name for thing in (ef, W, W.flip(), ef.dare(1, 1, 1, 1)) for name in dir(thing)}
    assert {name for name in names if not name.startswith("_")} - words == set()
    assert all(getattr(ef, name).__name__ == name for name in ef.__all__)


def test_the_daubechies_example(capsys):
    runpy.run_path("examples/daubechies.py")
    assert "The square of their sum: 2.0\n" in capsys.readouterr().out


def test_the_small_residual_example(capsys):
    runpy.run_path("examples/small_residual.py")
    digits, residual = re.search(
        r"digits: (\d+).*residual: (\S+)\.\n", capsys.readouterr().out, re.DOTALL
    ).groups()
    assert int(digits) < 8 and float(residual) < 1e-9
