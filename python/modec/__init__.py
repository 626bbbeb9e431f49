"""A routing compiler: say how people may travel, and get each one's exact best path.

Open a `Network`, and ask it for a `path`, a whole population's `route` or `assign`, or a `skim`. Tables come in from
pandas, Polars or pyarrow, and go out as pyarrow Tables. The results are those of the `modec` command.
"""

from ._errors import Error, InputError, InputNote, InputWarning, NoPathError
from ._language import Language, compile
from ._native import VERSION as __version__
from ._network import Network, demo
from ._report import Report
from ._run import Run, merge
from ._skims import SkimFile, merge_skims
from ._trip import Trip

__all__ = [
    "Error",
    "InputError",
    "InputNote",
    "InputWarning",
    "Language",
    "Network",
    "NoPathError",
    "Report",
    "Run",
    "SkimFile",
    "Trip",
    "__version__",
    "compile",
    "demo",
    "merge",
    "merge_skims",
]
