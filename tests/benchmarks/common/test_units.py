"""Units that pint would read otherwise than people mean them."""

import math

import pytest

from benchmarks import InputError
from benchmarks.common import units
from benchmarks.common.display_units import DisplayUnits
from benchmarks.flexures.loading import ACCELERATION


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("7.85e-9 ton/mm^3", units.DENSITY),
        ("1 tons", units.MASS),
        ("1 mt", units.MASS),
        ("50 gr", units.MASS),
        ("7.85 gr/cm^3", units.DENSITY),
        ("1 ton_force", units.FORCE),
        ("5 mil", units.ANGLE),
        ("5 Grad", units.ANGLE),
        ("1 N*m/grad", units.ROTATIONAL_STIFFNESS),
        ("60 Mm", units.LENGTH),
        ("200000 mPa", units.STRESS),
        ("30 mpsi", units.STRESS),
    ],
)
def test_a_unit_with_two_meanings_is_refused(text, kind):
    with pytest.raises(InputError, match="could mean"):
        units.to_si(text, kind)


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("7.85e-9 tonne/mm^3", units.DENSITY, 7850),
        ("7.85e-9 t/mm^3", units.DENSITY, 7850),
        ("1 short_ton", units.MASS, 907.18474),
        ("7000 grain", units.MASS, 0.45359237),
        ("1 lbm", units.MASS, 0.45359237),
        ("100 gon", units.ANGLE, math.pi / 2),
        ("0.5 rev", units.ANGLE, math.pi),
        ("1 dNm", units.MOMENT, 0.1),
        ("1 cNm", units.MOMENT, 0.01),
        ("1 daN.m", units.MOMENT, 10),
        ("1 N/mil", units.STIFFNESS, 1 / 2.54e-5),
        ("-2 g", ACCELERATION, -19.6133),
        ("2 g", units.MASS, 0.002),
    ],
)
def test_a_unit_with_one_meaning_is_read(text, kind, value):
    assert units.to_si(text, kind) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("si", "text"), [("m", "2 µm"), ("m^2", "2e-06 m^2"), ("m^4", "2e-06 m^4"), ("kg", "2e-06 kg")]
)
def test_a_small_value_gets_a_prefix_only_where_that_keeps_its_size(si, text):
    assert DisplayUnits.of({si: (si, 1.0)}).text(2e-6, si) == text
