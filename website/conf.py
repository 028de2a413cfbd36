"""Sphinx's settings. `build.py` prepares the pages that they apply to."""

import symaccel

project = "symaccel"
release = symaccel.__version__

extensions = [
    "myst_nb",
    "sphinx.ext.mathjax",
    "sphinx_copybutton",
]

# The pages are written for a git host, so its anchors and its ```math blocks must work here too.
myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
smartquotes = False  # they would turn the -- of an option into a dash
highlight_language = "text"
mathjax_path = "mathjax/tex-svg.js"  # `browser.gather` puts it into the site

# The notebooks are shown with their stored output, which a slow test keeps fresh. A widget needs a
# running kernel, and a script from another server, so it is left out.
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
nb_ipywidgets_js: dict[str, object] = {}
nb_mime_priority_overrides = [
    ("html", "application/vnd.jupyter.widget-view+json", None),
    ("html", "text/markdown", 25),  # before HTML, in which formulas would not be set
]

html_theme = "furo"
html_title = f"symaccel {release}"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_copyright = False

copybutton_prompt_text = r">>> |\.\.\. "
copybutton_prompt_is_regexp = True
