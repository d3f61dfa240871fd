"""What Schotborgh et al. (2005) state, each set against our numbers."""

import numpy as np
from numpy.polynomial.polynomial import polyfit, polyroots
from numpy.typing import ArrayLike

from benchmarks.papers.schotborgh_2005.coefficients import POLYNOMIALS
from benchmarks.papers.schotborgh_2005.hinges import (
    CARTWHEEL,
    EXAMPLE_NUMBER,
    EXAMPLE_S,
    LEAF,
    NUMBERS,
    TYPES,
    Hinges,
    at_equal_stress,
    crossed_leaves,
)
from benchmarks.papers.unit_hinges import QUANTITIES, graph_of
from benchmarks.plotting.content import Finding, judged, misprint
from fea.arrays import Floats
from prbm import schotborgh

# The worked example of section 5, in SI.
THICKNESS, WIDTH, MODULUS, ROTATION, ALLOWED = 0.3e-3, 10e-3, 210e9, 0.035, 600e6
PRINTED = schotborgh.Properties(*np.array([3.0e8, 6.3e6, 2.3, ALLOWED / ROTATION]))
SLENDERNESSES = (5, 7, 10, 20)


def findings(hinges: Hinges) -> list[Finding]:
    """Return the findings, the paper's conclusions first."""
    return [
        *_conclusions(hinges),
        *_polynomials(hinges),
        *_fillets(hinges),
        *_example(hinges),
        *_plane_strain(hinges),
    ]


def example(hinges: Hinges, part: str = "values") -> schotborgh.Properties:
    """Return the worked example by finite elements: the ``values``, or their ``uncertainty``."""
    graph = graph_of([hinges.at(LEAF, EXAMPLE_S)], part)
    return schotborgh.Properties(*np.ravel(schotborgh.properties(graph, THICKNESS, WIDTH, MODULUS)))


def _spread(values: ArrayLike, form: str = ".2f") -> str:
    low, high = (format(value, form) for value in (np.min(values), np.max(values)))
    return low if low == high else f"{low} to {high}"


def _near(values: ArrayLike, stated: float, slack: float) -> Floats:
    return np.asarray(np.abs(np.divide(values, stated) - 1) <= slack)


def _conclusions(hinges: Hinges) -> list[Finding]:
    (notch, their_notch), (leaf, their_leaf), (cross, _) = map(at_equal_stress, TYPES)
    over_notch, over_leaf = (
        schotborgh.Graph(*np.divide(*pair)) for pair in ((leaf, notch), (cross, leaf))
    )
    twice = np.array([over_leaf.rotational, cross.rotational / notch.rotational])
    radii, bending, *_ = hinges.fillet_effects()
    along, across = crossed_leaves(float(np.interp(schotborgh.FILLET_RATIO, radii, bending)))
    others = [at_equal_stress(type, np.array(EXAMPLE_NUMBER))[0] for type in TYPES]
    rivals = max(g.axial.item() for g in others), max(g.transverse.item() for g in others)
    return [
        judged(
            "At equal rotation and stress, the leaf hinge is twice as stiff along x as the notch "
            "(say, within 10%).",
            _near(over_notch.axial, 2, 0.1),
            f"The ratio falls from {over_notch.axial[0]:.2f} to {over_notch.axial[-1]:.2f} as "
            f"σ/(ψE) goes from {NUMBERS[0]:g} to {NUMBERS[-1]:g}. The paper's own equations give "
            f"{_spread(their_leaf.axial / their_notch.axial)}: they count the notch's blocks and "
            "not the leaf's.",
        ),
        judged(
            "Along z the leaf hinge is 10% stiffer than the notch, for most shapes.",
            _near(over_notch.transverse, 1.1, 0.1),
            f"It is {_spread(over_notch.transverse - 1, '.0%')} stiffer. The paper's own equations "
            f"give ratios of {_spread(their_leaf.transverse / their_notch.transverse)}.",
        ),
        judged(
            "The cross hinge is stiffer than the leaf hinge along z, and much softer along x.",
            (over_leaf.transverse > 1) & (over_leaf.axial < 0.5),
            f"It has {_spread(over_leaf.transverse, '.1f')} times the stiffness along z, and "
            f"{_spread(over_leaf.axial)} times along x.",
        ),
        judged(
            "In rotation the leaf hinge is as stiff as the notch (say, within 20%).",
            _near(over_notch.rotational, 1, 0.2),
            f"At equal thickness it is {_spread(1 - over_notch.rotational, '.0%')} softer.",
        ),
        judged(
            "In rotation the cross hinge is twice as stiff as both (say, within 20%).",
            _near(twice, 2, 0.2),
            f"It is {_spread(twice[0], '.1f')} times the leaf hinge, and "
            f"{_spread(twice[1], '.1f')} times the notch.",
        ),
        judged(
            "The leaf hinge is to be preferred to the notch.",
            (over_notch.axial > 1) & (over_notch.transverse > 1) & (over_notch.rotational < 1),
            f"Over the whole range it has at least {over_notch.axial.min():.2f} times the "
            f"stiffness along x and {over_notch.transverse.min():.2f} along z, and at most "
            f"{over_notch.rotational.max():.2f} in rotation.",
        ),
        judged(
            "Two leaves that cross without touching (Fig. 10) are the stiffest along both x and z.",
            [along >= rivals[0], across >= rivals[1]],
            f"At σ/(ψE) = {EXAMPLE_NUMBER:g} and the same width in all, beams on rigid blocks give "
            f"{along / rivals[0]:.2f} times the best of the three hinges along x, and "
            f"{across / rivals[1]:.1f} times along z.",
        ),
    ]


def _polynomials(hinges: Hinges) -> list[Finding]:
    def follows(subject: str, numbers: tuple[int, ...], remark: str = "") -> Finding:
        close, said = [], []
        for polynomial in (POLYNOMIALS[number - 1] for number in numbers):
            s, error = hinges.errors(polynomial.hinge, QUANTITIES[polynomial.line])
            close += list(np.abs(error) < 0.05)
            worst = np.abs(error).argmax()
            said.append(f"Eq. {polynomial.equation}, {error[worst]:+.1%} at s = {s[worst]:.2g}")
        claim = f"{subject} (say, within 5%)."
        return judged(claim, close, f"The worst errors: {'; '.join(said)}. {remark}".strip())

    misses = {p.equation: hinges.refit(p)[1] for p in POLYNOMIALS}
    hardest = max(misses, key=lambda equation: misses[equation])
    grid, negative = np.linspace(0, 0.6, 9), []
    for polynomial in POLYNOMIALS:
        terms = polyfit(grid, np.asarray(polynomial.published(grid)), polynomial.degree)
        if terms[0] < 0:
            zero = min(x.real for x in polyroots(terms) if x.real > 0 and not x.imag)
            negative.append(f"Eq. {polynomial.equation} below s = {zero:.2g}")
    blocks = "The paper gives no size for the blocks, on which these depend strongly."
    return [
        follows("Eqs. 3–5 give the notch's rotational stiffness and stresses", (3, 4, 5)),
        follows("Eqs. 1 and 2 give the notch's stiffness along x and z", (1, 2), blocks),
        follows("Eqs. 8 and 9 give the cross hinge's rotational stiffness and stress", (8, 9)),
        follows("Eqs. 6 and 7 give the cross hinge's stiffness along x and z", (6, 7), blocks),
        judged(
            "Quadratics suffice for the notch and cubics for the cross hinge (say, within 5%).",
            [miss < 0.05 for miss in misses.values()],
            f"Of our nine re-fits of those degrees, {sum(m < 0.05 for m in misses.values())} are "
            f"that close to points left out. That of Eq. {hardest} is {misses[hardest]:.0%} off.",
        ),
        judged(
            "The graphs serve for the thinnest hinges.",
            not negative,
            f"Stiffness and stress per radian must vanish with s. Negative instead are: "
            f"{', '.join(negative) or 'none'}.",
        ),
    ]


def _fillets(hinges: Hinges) -> list[Finding]:
    best, cost = np.transpose([hinges.best_fillet(slenderness) for slenderness in SLENDERNESSES])
    listed = ", ".join(f"{r:.2f} h at L/h = {n}" for r, n in zip(best, SLENDERNESSES, strict=True))
    leaf, cross = (graph_of(hinges.graphs[type]) for type in (LEAF, CARTWHEEL))
    factor = leaf.stress / schotborgh.beam(hinges.s(LEAF), bending_factor=1).stress
    straight = factor * (1 - 2 * schotborgh.FILLET_RATIO * hinges.s(LEAF) ** 2)
    radii, bending, _, lost = hinges.fillet_effects()
    peak, short = (np.interp(schotborgh.FILLET_RATIO, radii, part) for part in (bending, lost))
    matching = (2 * schotborgh.FILLET_RATIO - short) / (peak / schotborgh.BENDING_FACTOR - 1)
    axial, across = (
        hinges.errors(LEAF, f"{name}_stiffness")[1] for name in ("axial", "transverse")
    )
    return [
        judged(
            "The best fillet radius is 0.7 h (say, within 0.1 h).",
            np.abs(best - schotborgh.FILLET_RATIO) <= 0.1,
            f"The stress per radian is least at {listed}. The optimum is flat: 0.7 h costs at most "
            f"{cost.max():.1%} on these.",
        ),
        judged(
            "That fillet raises the stress per radian by a factor of 1.16 (say, within 1%).",
            _near(factor, schotborgh.BENDING_FACTOR, 0.01),
            f"With L from block to block the factor is {_spread(factor, '.3f')}, so Eq. 14 is on "
            f"the unsafe side. With L the straight part it is {_spread(straight)} on these leaves, "
            f"and reaches 1.16 where that part is {matching:.0f} h long.",
        ),
        judged(
            "Under a force that fillet concentrates the stress by about 1.4 (say, within 5%), on "
            "the leaf and the cross hinge.",
            _near(np.r_[leaf.concentration, cross.concentration], 1.4, 0.05),
            f"On the leaf hinge it is {_spread(leaf.concentration)}. On the cross hinge it is "
            f"{_spread(cross.concentration)} times N/(√2 h t), since the arms also bend.",
        ),
        judged(
            "Beam formulas give the leaf hinge's stiffness along x and z (say, within 5%).",
            np.abs(np.r_[axial, across]) < 0.05,
            f"Eq. 11 is off by {_spread(across, '+.1%')}. Eq. 10 is off by "
            f"{_spread(axial, '+.0%')}: it leaves out the blocks, here 5 h long and 10 h high.",
        ),
    ]


def _example(hinges: Hinges) -> list[Finding]:
    found = example(hinges)
    stress, bar = (ROTATION * p.rotation_stress for p in (found, example(hinges, "uncertainty")))
    # At ν = −1 the shear term vanishes.
    sheared, plain = (
        MODULUS * WIDTH * schotborgh.beam(0.38, ratio).transverse
        for ratio in (schotborgh.POISSONS_RATIO, -1)
    )
    return [
        judged(
            "A leaf hinge of 0.3 × 2.1 × 10 mm has 2.3 N·m/rad, and stays within 600 MPa at 0.035 "
            "rad.",
            [_near(found.rotational_stiffness, 2.3, 0.025), stress <= ALLOWED],
            f"We find {found.rotational_stiffness:.3f} N·m/rad, and {stress / 1e6:.0f} ± "
            f"{bar / 1e6:.1f} MPa, which is {stress / ALLOWED - 1:.1%} too much.",
        ),
        misprint(
            "Eq. 11 gives that hinge 6.3e6 N/m along z.",
            not _near(sheared, 6.3e6, 0.01),
            f"At the paper's s = 0.38 it gives {sheared / 1e6:.2f}e6, and {plain / 1e6:.2f}e6 "
            "without its shear term. Finite elements give "
            f"{found.transverse_stiffness / 1e6:.2f}e6.",
        ),
    ]


def _plane_strain(hinges: Hinges) -> list[Finding]:
    ratios, nu = hinges.strain_ratios(), schotborgh.POISSONS_RATIO
    short = 1 - 1 / np.array(ratios[:3])
    along_edge = ratios.stress / np.sqrt(1 - nu + nu**2)
    return [
        judged(
            "Plane stress gives 5–10% less stiffness than plane strain.",
            (short >= 0.05) & (short <= 0.1),
            f"It gives {_spread(short, '.1%')} less.",
        ),
        judged(
            "Under a given moment, the choice between them does not change the stress.",
            _near(along_edge / ratios.rotational, 1, 0.01),
            f"The stress along the edge changes by a factor of "
            f"{_spread(along_edge / ratios.rotational, '.3f')}. But the graphs give it for a "
            f"rotation, and then the factor is {_spread(along_edge, '.3f')}; for von Mises, "
            f"{_spread(ratios.stress, '.3f')}.",
        ),
    ]
