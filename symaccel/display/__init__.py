"""Results for a terminal, Jupyter, Markdown, LaTeX, CSV and JSON."""
