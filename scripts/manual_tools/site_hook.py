"""For MkDocs: adds the README as the first page, the generated reference, and the menu."""

import re
import sys
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files

sys.path.insert(0, str(Path(__file__).parent))
import reference

_ROOT = Path(__file__).parents[2]
_STYLE = """
.wy-nav-content { max-width: 62rem; }
.rst-content table.docutils :is(td, th) { white-space: normal; }
.rst-content :is(p, li) code { white-space: normal; }
.rst-content code { color: #1c2430; }
@media (max-width: 36rem) { .rst-content table.docutils :is(td, th) { padding: .3rem; } }
"""
_SECTIONS = {
    "how-to": "How to",
    "flexures": "Flexures",
    "theory": "Theory",
    "reference": "Reference",
}


def on_files(files: Files, config: Any) -> Files:
    """Add the pages that are not in docs/. The menu takes the README's order."""
    readme = re.sub(r'(\]\(|src=")docs/', r"\1", (_ROOT / "README.md").read_text(encoding="utf-8"))
    for path, text in {"index.md": readme, "manual.css": _STYLE, **reference.pages()}.items():
        files.append(File.generated(config, path, content=text))
    for example in filter(Path.is_file, (_ROOT / "examples").iterdir()):
        files.append(File.generated(config, f"examples/{example.name}", abs_src_path=str(example)))
    paths = [file.src_uri for file in files.documentation_pages()]
    paths.sort(key=lambda path: readme.rfind(path) % (len(readme) + 1))
    config.nav = [{"Overview": "index.md"}, "tutorial.md"]
    for folder, title in _SECTIONS.items():
        config.nav.append({title: [path for path in paths if path.startswith(f"{folder}/")]})
    return files


def on_page_markdown(markdown: str, **context: Any) -> str:
    """Lead the links that leave docs/ to their places in the site."""
    return markdown.replace("../README.md", "index.md").replace("../examples/", "examples/")
