"""The page's HTML, with its styles, scripts and blank figures inline, so that any server can serve it."""

import base64
import math
from functools import cache
from pathlib import Path

import bokeh
import jinja2

from pmdft_core.tables import MAX_BYTES

from . import parameters
from .export import BIBTEX, CITATION
from .plots.figure import blank_figures
from .plots.style import ON_DARK
from .presets import PRESETS

_WEB = Path(__file__).with_name("web")
# The parts that differ between visitors. Panel fills them in.
_SESSION_PARTS = {
    "library": '<script src="{{ root }}static/js/bokeh.min.js?v=' + bokeh.__version__ + '"></script>',
    "session": '{% for root in doc.roots %}<div hidden id="{{ root.elementid }}" data-root-id="{{ root.id }}"></div>'
    "{% endfor %}{{ plot_script }}",
}


@cache
def page_template() -> jinja2.Template:
    """Everything else is rendered here, once per process."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_WEB), autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    environment.filters["log10"] = math.log10
    environment.policies["json.dumps_kwargs"] = {"sort_keys": False}  # a model must precede the references to it
    html = environment.get_template("page.html").render(
        styles="\n".join(path.read_text(encoding="utf-8") for path in sorted(_WEB.glob("styles/*.css"))),
        modules={"imports": {f"pmdft/{path.stem}": _data_url(path) for path in sorted(_WEB.glob("scripts/*.js"))}},
        constants={
            "figures": blank_figures(),
            "onDark": ON_DARK,
            "functionalNames": parameters.FUNCTIONAL_NAMES,
            "maxBytes": MAX_BYTES,
            "maxExtraSpecies": parameters.MAX_EXTRA_SPECIES,
        },
        ranges=parameters.RANGES,
        presets=PRESETS.values(),
        citation=CITATION,
        bibtex=BIBTEX,
        **{name: f"{{% endraw %}}{source}{{% raw %}}" for name, source in _SESSION_PARTS.items()},
    )
    return jinja2.Template(f"{{% raw %}}{html}{{% endraw %}}")


def _data_url(script: Path) -> str:
    return f"data:text/javascript;charset=utf-8;base64,{base64.b64encode(script.read_bytes()).decode()}"
