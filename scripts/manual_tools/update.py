"""Makes the docs' pictures, and the output that their pages show, again."""

import os
import shutil
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import benchmarks
from benchmarks.common.display_units import DisplayUnits
from benchmarks.plotting.picture import gif_of
from benchmarks.report.flexure_drawings import DRAWINGS, dimensioned
from benchmarks.viewing.frames import Selection

sys.path.insert(0, str(Path(__file__).parents[2] / "tests" / "support"))
from doc_pages import PAGES, PICTURES, own_pictures, run_page
from harness import EXAMPLES

_CHROMIUM = (
    "chromium --headless --disable-gpu --disable-quic --no-first-run --hide-scrollbars "
    "--disable-background-networking --disable-component-update --disable-sync"
)


def bending_pivot() -> bytes:
    """Return the README's picture: a pivot of four strips that turns, with its four-bar model."""
    leaf = {"length": "60 mm", "width": "20 mm", "thickness": "0.6 mm", "youngs_modulus": "200 GPa"}
    strips = {"strips": 2, "gap": "1 mm", "element": "spatial-beam"}
    case = benchmarks.make_case("cross-spring", **leaf, **strips, rotation="30 deg", steps=15)
    selection = Selection(
        benchmarks.compare(case), DisplayUnits(), linkage="jensen-howell-four-bar"
    )
    return gif_of(selection.path(15), (720, 580), font_size=20)


def photograph(page: Path, picture: Path) -> None:
    """Save the top of a page as Chromium shows it."""
    words = [*_CHROMIUM.split(), "--window-size=1200,1150", f"--screenshot={picture}"]
    words += ["--no-sandbox"] * (os.geteuid() == 0) + [f"--user-data-dir={Path.cwd() / 'profile'}"]
    subprocess.run([*words, page.resolve().as_uri()], check=True, capture_output=True, timeout=120)


def update_page(page: Path) -> None:
    """Run a page in an empty folder, and keep its output and its pictures."""
    text = page.read_text(encoding="utf-8")
    with TemporaryDirectory() as folder, chdir(folder):
        shutil.copytree(EXAMPLES, "examples")
        page.write_text(run_page(text), encoding="utf-8")
        for name in own_pictures(text):
            shutil.copy(name, PICTURES)
        for index in Path().glob("*/index.html"):
            if f"pictures/{(name := f'{index.parent}-page.png')}" in text:
                photograph(index, PICTURES / name)


def main() -> None:
    """Update everything."""
    for name in DRAWINGS:
        (PICTURES / f"{name}.png").write_bytes(dimensioned(name))
    (PICTURES / "bending.gif").write_bytes(bending_pivot())
    for page in PAGES:
        if "<!-- output -->" in page.read_text(encoding="utf-8"):
            update_page(page)


if __name__ == "__main__":
    main()
