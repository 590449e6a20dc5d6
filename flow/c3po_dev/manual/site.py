"""`make docs`: python -m c3po_dev.manual.site FOLDER

The site needs no server and no network. Any warning, such as for a broken link, fails the build.
"""

import shutil
import sys
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml
from sphinx.application import Sphinx

import c3po
from c3po_flow.cache import scratch

from .staging import stage

SETTINGS: dict[str, Any] = {
    "project": "c3po",
    "release": c3po.__version__,
    "extensions": ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", __spec__.name],
    "myst_enable_extensions": ["dollarmath"],
    "myst_heading_anchors": 4,
    "smartquotes_action": "D",  # dashes only, so that a quoted "name" can be copied
    "highlight_language": "none",
    "default_role": "py:obj",
    "autoclass_content": "both",
    "autodoc_default_options": {"exclude-members": "KIND, STATUS"},
    "autodoc_member_order": "bysource",
    "autodoc_typehints": "none",
    "napoleon_use_ivar": True,
    "napoleon_use_rtype": False,
    "html_theme": "furo",
    "html_title": "c3po",
    "html_math_renderer": "mathml",
    "html_static_path": [str(Path(__file__).with_name("static"))],
    "html_css_files": ["manual.css"],
    "html_copy_source": False,
    "html_show_copyright": False,
}


def _as_mathml(writer: Any, node: nodes.Element) -> None:
    writer.body.append(tex2mathml(node.astext(), as_block=isinstance(node, nodes.math_block)))
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    """Sphinx calls this. Browsers draw MathML themselves, where MathJax would need the network."""
    app.add_html_math_renderer("mathml", (_as_mathml, None), (_as_mathml, None))


def build(sources: Path, site: Path) -> bool:
    """Whether there was no warning."""
    with scratch() as trees:
        app = Sphinx(sources, None, site, trees, "html", dict(SETTINGS), None, warningiserror=True)
        app.build()
    return not app.statuscode


def main(site: Path) -> int:
    with scratch() as folder:
        stage(folder / "sources")
        if not build(folder / "sources", folder / "site"):
            print("c3po: error: the manual has warnings; mend those above", file=sys.stderr)
            return 1
        shutil.rmtree(site, ignore_errors=True)
        shutil.copytree(folder / "site", site)
    print(f"open {site / 'index.html'}")
    return 0


if __name__ == "__main__":
    raise SystemExit(main(Path(sys.argv[1])))
