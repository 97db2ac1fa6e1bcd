"""The three figures: roots against the circle, the lattices of solutions, and the square."""

import cmath
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from math import copysign, exp, log, tau

from exactflip import limits
from exactflip.arithmetic.display import is_short_root, root_point
from exactflip.arithmetic.rationals import magnitude, power_of, to_float
from exactflip.arithmetic.roots import Root
from exactflip.errors import InputError
from exactflip.formats.writing import notation
from exactflip.formats.writing.scenes import MARK_RADIUS, Ink, Label, Mark, Point, Scene, Stroke
from exactflip.spectral.choices import Choices
from exactflip.spectral.flip import Flip
from exactflip.spectral.half import Half
from exactflip.spectral.model import Side

_INK: dict[Side, Ink] = {Side.ZERO: "zero", Side.POLE: "pole"}
_HALF_WIDTH, _LARGEST_RADIUS = 6.2, 2.6
# Beyond this modulus the circle would shrink to a dot, so the outside is drawn logarithmically.
_LINEAR_REACH = 3.2
_MOST_LABELS = 12


def _xy(z: complex) -> Point:
    return z.real, z.imag


def _polar(root: Root) -> tuple[float, float]:
    """The logarithm of the modulus, which no double overflows, and the angle."""
    x, y = root_point(root, 8)
    shift = magnitude(abs(x) + abs(y))
    z = complex(*(to_float(part * power_of(2, -shift)) for part in (x, y)))
    return (log(abs(z)) + shift * log(2), cmath.phase(z)) if z else (-1e9, 0.0)


def roots_scene(flip: Flip) -> Scene:
    """Zeros are rings and poles crosses. An arrow leads from each moved root, in grey, to its image."""
    if flip.model.field.symbols:
        raise InputError("roots with symbols cannot be drawn; substitute numbers first")
    halves = flip.halves.values()
    polar = {e.root: _polar(e.root) for half in halves for e in (*half.chosen, *half.afterwards)}
    farthest = max([0.3, *(size for size, _ in polar.values())])
    is_linear = farthest <= log(_LINEAR_REACH)
    unit = min(_LARGEST_RADIUS, _HALF_WIDTH / min(_LINEAR_REACH, exp(min(farthest, 9))))

    def place(root: Root) -> complex:
        size, angle = polar.get(root) or _polar(root)
        radius = exp(size) if is_linear or size < 0 else 1 + (_LINEAR_REACH - 1) * size / farthest
        return cmath.rect(unit * radius, angle)

    points = [unit * 1j**k for k in range(4)] + [place(root) for root in polar]
    left, right = min(z.real for z in points) - 0.6, max(z.real for z in points) + 0.6
    top = max(z.imag for z in points) + 0.4
    circle = tuple(_xy(cmath.rect(unit, tau * k / 120)) for k in range(121))
    scene = Scene(
        [
            Stroke(((left, 0), (right, 0)), "grey"),
            Stroke(((0, -top), (0, top)), "grey"),
            Stroke(circle),
        ]
    )
    for half in halves:
        _draw_side(
            scene,
            half,
            {root: place(root) for root in polar},
            has_labels=len(polar) <= _MOST_LABELS,
        )
    for k, side in enumerate(Side):
        scene.marks.append(
            Mark(
                (left + 0.2 + 1.5 * k, -top - 0.35),
                "ring" if side is Side.ZERO else "cross",
                _INK[side],
            )
        )
        scene.labels.append(
            Label((left + 0.45 + 1.5 * k, -top - 0.35), rf"\mathrm{{{side.value}}}", anchor="west")
        )
    caption = r"\mathrm{grey{:}\ before\ the\ flip}" * any(half.chosen for half in halves)
    scene.labels.append(Label((left + 3.1, -top - 0.35), caption or r"\ ", "grey", "west"))
    if not is_linear:
        scene.labels.append(
            Label(
                (left + 0.1, -top - 0.8),
                r"\mathrm{logarithmic\ outside\ the\ unit\ circle}",
                "grey",
                "west",
            )
        )
    return scene


def _draw_side(scene: Scene, half: Half, places: dict[Root, complex], *, has_labels: bool) -> None:
    """Zeros have their labels above the real axis and their arrows below; poles the reverse."""
    ink, up = _INK[half.side], 1 if half.side is Side.ZERO else -1
    labelled: list[complex] = []
    for moved, listed in ((True, half.chosen), (False, half.afterwards)):
        for e in listed:
            z = places[e.root]
            scene.marks.append(
                Mark(
                    _xy(z), "ring" if half.side is Side.ZERO else "cross", "grey" if moved else ink
                )
            )
            if moved:
                # The image of λ on the same ray is 1/λ̄.
                image = places[half.image(e.root.conjugate)]
                scene.strokes.append(Stroke(_arc(z, image, -up), ink, has_arrow=True))
            latex = (
                notation.root(e.root, 3).latex if is_short_root(e.root) or e.root.is_real else None
            )
            if has_labels and latex and e.root.leads and z not in labelled:
                row = sum(
                    abs(z - other) < 0.12 * len(notation.root(e.root, 3).text) for other in labelled
                )
                latex += (
                    rf"\,({e.multiplicity}{{\times}})" if e.multiplicity > 1 and not moved else ""
                )
                at = z + 1j * (up if e.root.is_real else 1) * (0.2 + 0.55 * row)
                scene.labels.append(
                    Label(
                        _xy(at),
                        latex,
                        "grey" if moved else ink,
                        "south" if at.imag > z.imag else "north",
                    )
                )
                labelled.append(z)


def _arc(start: complex, end: complex, up: int) -> tuple[Point, ...]:
    """A parabola that stops short of both marks, and bulges `up` when it lies on the real axis."""
    normal, is_real = (end - start) * 1j, abs(start.imag) < 1e-9
    bulge = normal * copysign(
        0.45 if is_real else 0.15, normal.imag * (up if is_real else start.imag)
    )
    path = [
        start + (end - start) * t + bulge * 2 * t * (1 - t) for t in (k / 60 for k in range(61))
    ]
    clear = [z for z in path if min(abs(z - start), abs(z - end)) > 1.6 * MARK_RADIUS]
    return tuple(map(_xy, clear if len(clear) > 1 else path))


def lattice_scene(flip: Flip) -> Scene:
    """For each side, the Riccati solutions ordered by their ranges, each named by the roots it flips."""
    scene, left = Scene(), 0.0
    for side, half in flip.halves.items():
        choices = Choices(flip.model, side, None, flip.plan.settings)
        if not choices.is_finite:
            raise InputError(f"the lattice of the {side.value}s is infinite, and cannot be drawn")
        limits.LATTICE.enforce(choices.count)
        left += _draw_lattice(scene, choices, half, left) + 1.2
    return scene


def _draw_lattice(scene: Scene, choices: Choices, half: Half, left: float) -> float:
    groups, ink = choices.groups, _INK[half.side]
    letter, solution = ("z", "P") if half.side is Side.ZERO else ("p", "Q")
    levels = defaultdict(list)
    for ways in sorted(product(*(range(group.ways) for group in groups)), reverse=True):
        levels[sum(ways)].append(ways)
    spacing = max(1.3, 0.33 * len(groups) + 0.3)
    width = max(4.0, spacing * max(map(len, levels.values())))
    places = {
        ways: complex(left + width / 2 + spacing * (i - (len(level) - 1) / 2), 1.4 * height)
        for height, level in levels.items()
        for i, ways in enumerate(level)
    }
    chosen = tuple(half.selection.choice.get(group.eigenvalue.root, 0) for group in groups)
    for ways, z in places.items():
        name = " ".join(
            f"{letter}_{{{k}}}" + f"^{{{way}}}" * (way > 1) for k, way in enumerate(ways, 1) if way
        )
        scene.labels.append(
            Label(
                _xy(z),
                name or f"{solution} = 0",
                ink if ways == chosen and name else "black",
                is_large=True,
            )
        )
        for above in _covers(ways):
            if above in places:
                scene.strokes.append(Stroke((_xy(z + 0.28j), _xy(places[above] - 0.28j)), "grey"))
    for k, group in enumerate(groups, 1):
        value = notation.roots([group.eigenvalue], 4)[0]
        assert not isinstance(value, str)
        scene.labels.append(
            Label((left + width / 2, -0.3 - 0.55 * k), f"{letter}_{{{k}}} = {value.latex}")
        )
    return width


def _covers(ways: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    return ((*ways[:k], way + 1, *ways[k + 1 :]) for k, way in enumerate(ways))


def square_scene(flip: Flip) -> Scene:
    """The commuting square: zeros flip along the rows, poles down the columns."""
    scene, width, height = Scene(), 5.0, 2.4
    corners = {"W_0": (0.0, height), "W_P": (width, height), "W_Q": (0.0, 0.0), "W": (width, 0.0)}
    scene.labels += [Label(at, name, is_large=True) for name, at in corners.items()]
    for y, name in ((height, "P"), (0.0, "P_Q")):
        scene.strokes.append(Stroke(((0.5, y), (width - 0.5, y)), "zero", has_arrow=True))
        scene.labels.append(
            Label(
                (width / 2, y + (0.15 if y else -0.15)),
                name,
                "zero",
                "south" if y else "north",
                True,
            )
        )
    for x, name in ((0.0, "Q"), (width, "Q_P")):
        scene.strokes.append(Stroke(((x, height - 0.4), (x, 0.4)), "pole", has_arrow=True))
        scene.labels.append(
            Label(
                (x + (0.15 if x else -0.15), height / 2),
                name,
                "pole",
                "west" if x else "east",
                True,
            )
        )
    for y, (side, half) in zip((0.62, 0.38), flip.halves.items(), strict=True):
        values = [
            part.latex for part in notation.roots(half.chosen, 3) if not isinstance(part, str)
        ]
        listed = r",\ ".join(values[:2] + [r"\ldots"] * (len(values) > 2)) or r"\mathrm{none}"
        scene.labels.append(
            Label((width / 2, height * y), rf"\mathrm{{{side.value}s{{:}}}}\ {listed}", _INK[side])
        )
    return scene


FIGURES = {"roots": roots_scene, "lattice": lattice_scene, "square": square_scene}
