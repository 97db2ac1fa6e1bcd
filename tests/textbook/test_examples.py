import pytest

import exactflip as ef
from exactflip.textbook.generator import KINDS
from tests.support import EXAMPLES, R


def largest(solution):
    matrices = (getattr(solution, name) for name in solution.names if name not in ("ar", "ma"))
    return max(max(abs(x.p), x.q) for M in matrices for x in M)


@pytest.mark.parametrize(("states", "outputs"), [(1, 1), (1, 3), (2, 2), (3, 1), (3, 2), (4, 3)])
def test_every_number_is_small_and_rational(states, outputs):
    exercise = ef.example(states, outputs, seed=1)
    assert exercise.model.C.shape == (outputs, states)
    assert exercise.zeros and exercise.poles and exercise.solution.P_Q != exercise.solution.P
    assert largest(exercise.solution) < 1000
    assert ef.verify(exercise.model, exercise.zeros, exercise.poles).verdict == "proved"


def test_two_outputs_are_coupled():
    for seed in range(3):
        W = ef.example(2, 2, seed).model
        assert W.C * W.B * W.C * W.A * W.B != W.C * W.A * W.B * W.C * W.B


def test_a_seed_means_the_same_everywhere():
    expected = [["0", "1", "-1"], ["1", "1", "0"]]
    assert ef.example(3, 2, seed=7).model.C.tolist() == [list(map(R, row)) for row in expected]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("states", [2, 3])
def test_each_kind_is_what_it_says(kind, states):
    exercise = ef.example(states, seed=2, kind=kind)
    W, F = exercise.model, exercise.solution
    is_of_its_kind = {
        "real": lambda: all(e.value.is_Rational for e in (*W.zeros(), *W.poles())),
        "complex": lambda: not F.flipped_zeros[0].value.is_real,
        "jordan": lambda: (2,) in [e.blocks for e in W.zeros()],
        "irrational": lambda: F.field_degree == 2,
        "unstable": lambda: F.flipped_poles[0].side == "outside",
        "continuum": lambda: not W.factors().finite,
        "arma": lambda: W.outputs == 1 and len(F.ma) == states + 1,
        "dare": lambda: F.stability == "stabilizing",
    }
    assert is_of_its_kind[kind]()
    assert kind == "irrational" or largest(F) < 1000


@pytest.mark.parametrize(
    "request_",
    [
        {"states": 1, "kind": "jordan"},
        {"outputs": 1, "kind": "continuum"},
        {"states": 50},
        {"states": 0},
        {"kind": "?"},
    ],
)
def test_an_impossible_request_is_refused(request_):
    with pytest.raises(ef.InputError):
        ef.example(**request_)


def test_a_sheet_has_distinct_exercises_and_separate_answers():
    sheet = ef.examples(6, 1, 1)
    assert len({str(exercise) for exercise in sheet}) == 6
    assert ef.render(sheet, "latex").count(r"\clearpage") == 6


def test_a_worked_solution_shows_the_hand_computation():
    text = ef.render(ef.System("1/2", 1, "-5/2", 1).flip("all", "all"), steps=True)
    for line in (
        "Γ = 3",
        "Λ = 3",
        f"Y = {R(25, 32)}",
        "X = -4/3",
        "PP⁺QPP⁺ + P⁺ = 1/32",
        "P_Q = 32",
        "W(1)W(1)ᵀ = 16",
    ):
        assert line in text


@pytest.mark.parametrize(
    ("name", "choice"),
    [
        ("two-outputs.m", {"zeros": "inside", "poles": "-0.59"}),
        ("arma.json", {"zeros": "outside"}),
        ("symbolic.json", {"zeros": "all", "poles": "all"}),
        ("continuum.json", {"zero_kernel": [1, 2], "poles": "1/3"}),
    ],
)
def test_steps_for_the_users_own_model(name, choice):
    assert "7. Check" in ef.render(ef.load(EXAMPLES / name).flip(**choice), steps=True)
