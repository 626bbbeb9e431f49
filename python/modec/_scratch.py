"""Where a job writes when the user has named no place."""

import os
import shutil
import tempfile
import weakref
from pathlib import Path


class Scratch:
    """A temporary folder, which is removed with the last reference to this, or when Python ends."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="modec-")).absolute()
        self.remove = weakref.finalize(self, _remove, self.path, os.getpid())


def _remove(path: Path, owner: int) -> None:
    # A forked process has copies of its parent's objects.
    if os.getpid() == owner:
        shutil.rmtree(path, ignore_errors=True)
