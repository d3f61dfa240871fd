"""The pages of a user's own case, and a result in a notebook."""

import base64
import html
import re
import warnings
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from benchmarks import InputError, compare, define_model, load_case, refit
from benchmarks.common.display_units import DisplayUnits
from benchmarks.fitting.picture import refit_plots
from benchmarks.fitting.summary import RefitSummary
from benchmarks.pages.refit_page import save_refit
from benchmarks.pages.result_page import seen
from benchmarks.pages.storing import save_result
from browser import evaluate, needs_chromium
from harness import EXAMPLES, command, steel

MARKUP = "</script><img src=x onerror=alert(1)>$x^$"


def plots_of(text):
    return [base64.b64decode(svg).decode() for svg in re.findall(r"svg\+xml;base64,([^\"]+)", text)]


@pytest.fixture(scope="module")
def marked_up():
    """A result whose model, remarks and notes are named as a careless user might."""
    result = compare(steel("cantilever", force_y=2, steps=3))
    return replace(
        result,
        models={MARKUP: replace(result.models["howell-cantilever"], remarks=(MARKUP,))},
        linkages={MARKUP: result.linkages["howell-cantilever"]},
        notes=(MARKUP,),
    )


def test_the_page_has_the_answer_the_curves_and_the_case_that_makes_it_again(tmp_path):
    case = EXAMPLES / "cantilever.toml"
    assert "index.html" in command("compare", case, "--out", tmp_path).stdout
    text = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert not re.search(r"https?://|\bnan\b", re.sub(r"[A-Za-z0-9+/]{200,}", "", text))
    links = re.findall(r'(?:href|src)="(?!data:|#)([^"]+)"', text)
    assert links and all((tmp_path / link).is_file() for link in links)
    assert "Theory: shell elements move" in text and "<canvas" in text
    plots = "".join(plots_of(text))
    assert all(label in plots for label in ("howell-cantilever", "max_stress (MPa)", "divisions"))
    (tmp_path / "again.toml").write_text(html.unescape(re.search("<pre>(.*)</pre>", text, re.S)[1]))
    assert load_case(tmp_path / "again.toml").given == approx(load_case(case).given)


def test_an_edited_page_is_not_replaced(tmp_path):
    words = "solve", EXAMPLES / "cantilever.toml", "--no-theory-check", "--out", tmp_path
    (tmp_path / "index.html").write_text("mine")
    assert command(*words).exit_code == 2 and (tmp_path / "index.html").read_text() == "mine"


def test_a_solve_with_no_step_has_a_page_that_says_why(tmp_path):
    text = (EXAMPLES / "cantilever.toml").read_text().replace('force_y = "2 N"', "")
    (tmp_path / "column.toml").write_text(text.replace("-2 N", "-50 N"))
    assert command("solve", tmp_path / "column.toml", "--out", tmp_path / "out").exit_code == 1
    assert "buckles" in (tmp_path / "out" / "index.html").read_text(encoding="utf-8")


def test_a_users_text_stays_text(marked_up, tmp_path):
    save_result(marked_up, tmp_path)
    for text in ((tmp_path / "index.html").read_text(encoding="utf-8"), marked_up._repr_html_()):
        assert "<img src=x" not in text and html.escape(MARKUP) in text
        assert html.escape(MARKUP) in plots_of(text)[0]


@needs_chromium
@pytest.mark.slow
def test_the_page_works_in_a_browser_on_a_narrow_screen(marked_up, tmp_path):
    save_result(marked_up, tmp_path)
    script = """return [
        document.documentElement.scrollWidth - innerWidth,
        [...document.images].filter((image) => !image.naturalWidth).length,
        document.querySelector(".legend").textContent];"""
    overflow, broken, legend = evaluate(tmp_path / "index.html", script, width=400)
    assert overflow <= 0 and not broken and MARKUP in legend


@needs_chromium
@pytest.mark.slow
def test_every_table_of_a_pivot_fits_a_phone(tmp_path):
    save_result(compare(steel("cross-spring", rotation="15 deg"), theory_check=True), tmp_path)
    # Chromium's window cannot be as narrow as a phone.
    script = """document.body.style.width = "390px";
        const tables = [...document.querySelectorAll(".scroll")];
        return tables.map((one) => one.scrollWidth - one.clientWidth);"""
    overflows = evaluate(tmp_path / "index.html", script, width=500)
    assert len(overflows) > 3 and max(overflows) <= 0


def test_a_turn_that_shows_is_not_magnified_though_the_part_hardly_moves():
    def scale(rotation):
        keys = {"crossing": 0.127, "semi_angle": "60 deg", "rotation": rotation, "steps": 1}
        return seen(compare(steel("cross-spring", **keys)), DisplayUnits()).scale

    assert scale("10 deg") == 1 and scale("0.1 deg") == 100


def test_a_name_in_another_script_raises_no_warning(tmp_path):
    (tmp_path / "測定.csv").write_text("force_y [N],displacement_y [mm]\n0.5,0.86\n1,1.73\n")
    result = compare(steel("cantilever", force_y=1, steps=2), measured=tmp_path / "測定.csv")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        save_result(result, tmp_path / "out")
    text = (tmp_path / "out" / "index.html").read_text(encoding="utf-8")
    assert "測定.csv" in "".join(plots_of(text))


def test_plot_draws_the_path_in_the_cases_units_with_the_users_model_among_the_best():
    poor = define_model(lambda case: {"moment": 9 * case.rotation}, name="poor")
    result = compare(steel("cross-spring", rotation="15 deg", steps=3), models=poor)
    moment, stress = result.plot().axes
    lines = {line.get_label(): line for line in moment.lines}
    assert lines["beam elements"].get_xydata()[-1] == approx([15, 367.7], rel=1e-3)
    assert "poor" in lines and stress.get_ylabel() == "max_stress (MPa)"
    assert result.plot("moment", units="si")._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="Did you mean 'moment'"):
        result.plot("momnet")


def test_a_refit_has_a_page_with_its_formula_and_its_command(tmp_path):
    words = "refit", "jensen-howell-pin.k_theta", "--over", "n=1:2", "--points", "4"
    printed = re.search("Python: +(.*)", command(*words, "--out", tmp_path).stdout)[1]
    text = html.unescape((tmp_path / "index.html").read_text(encoding="utf-8"))
    assert printed in text and "flexverify refit jensen-howell-pin.k_theta --over n=1:2" in text


def test_the_page_of_a_refit_at_one_point_opens_with_its_value(tmp_path):
    command("refit", "jensen-howell-pin.k_theta", "--at", "n=1", "--out", tmp_path)
    text = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert re.search(r"<li>k_theta is 4\.44\d* ± \S+, against the published 4\.30\d*\.</li>", text)


def test_a_refit_is_shown_in_the_cases_units_and_its_formula_states_its_own(tmp_path):
    case = tmp_path / "leaf.toml"
    case.write_text(
        '[flexure]\ntype = "cantilever"\nlength = "2 in"\nwidth = "1 in"\nthickness = "0.1 in"\n'
        '[material]\nyoungs_modulus = "30000 ksi"\n[load]\nforce_y = "1 lbf"\nsteps = 1\n'
    )
    words = "refit", "max_stress", "--case", case, "--over", "length=2in:4in", "--points", 3
    printed = command(*words, "--out", tmp_path / "fit").stdout
    text = (tmp_path / "fit" / "index.html").read_text(encoding="utf-8")
    for place in (printed, text):
        assert "2 in ≤ length ≤ 4 in" in place and "max_stress in Pa and length in m" in place
    assert all(label in plots_of(text)[0] for label in ("length (in)", "max_stress (ksi)"))
    # 6 F L / w t² is 1.8 ksi at 3 in.
    assert float(re.search(r"^ +3 +(\S+) ±", printed, re.M)[1]) == approx(1.8, rel=1e-3)
    formula = re.search("Python: +(.*)", printed)[1]
    assert eval(formula, {"length": 0.0762}) == approx(1.8 * 6.894757e6, rel=1e-3)
    assert "50.8 mm ≤ length" in command(*words, "--units", "engineering").stdout


def test_a_joint_refit_names_every_coefficient_and_every_curve(tmp_path):
    def model(case, slope=1.0, shortening=0.01):
        return {"moment": slope * case.rotation, "displacement_x": -shortening * case.rotation**2}

    case = steel("cantilever", rotation=0.1, steps=2)
    over = {"length": ("40 mm", "80 mm"), "width": ("10 mm", "20 mm")}
    fit = refit("mine", models=define_model(model, name="mine"), case=case, over=over, points=3)
    summary = RefitSummary(replace(fit, notes=(MARKUP,), source=MARKUP), DisplayUnits())
    first, second = (np.abs(one.errors) for one in summary.fitted)
    assert [first[:9].max(), first[9:].max()] == approx([fit.fitted_error, fit.held_out_error])
    assert second[9:].max() == approx(fit.joint_errors["shortening"])
    assert all(formula.claim.endswith("at those fitted.") for formula in summary.formulas())
    curves = {line.label: line for line in refit_plots(summary)[0][0].lines}
    assert {"width 10 mm", "width 15 mm", "width 20 mm", "published"} <= curves.keys()
    widest, rigidity = curves["width 20 mm"], case["youngs_modulus"] * case["thickness"] ** 3 / 12
    assert [widest.x[0], widest.y[0]] == approx([40, rigidity * 0.02 / 0.04], rel=1e-3)
    save_refit(summary, tmp_path, MARKUP)
    text = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert "<h1>A fit of mine.slope and shortening</h1>" in text and "<img src=x" not in text
