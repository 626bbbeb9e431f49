"""The page of a run or of a skim."""

import html
from pathlib import Path

from . import _values


class Report:
    """A page that needs no other file and no server. A notebook shows it.

    Attributes:
        html: Its text.
    """

    __module__ = "modec"

    def __init__(self, page: Path) -> None:
        self.html = page.read_bytes().decode()

    def save(self, file: _values.File) -> Path:
        """Writes it to a file, and gives that."""
        path = _values.path(file)
        path.write_bytes(self.html.encode())
        return path

    def __repr__(self) -> str:
        return f"<modec.Report of {len(self.html) / 1e6:.1f} MB; save it to open it in a browser>"

    def _repr_html_(self) -> str:
        # A frame keeps its styles and its script apart from the notebook's.
        style = "width: 100%; height: 800px; border: 0"
        page = html.escape(self.html)
        return f'<iframe title="modec report" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'
