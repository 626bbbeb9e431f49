"""Compiled mode expressions."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Literal, TypeAlias

from . import _native, _values
from ._errors import InputError
from ._watcher import Watcher, warn


class Language:
    """How someone may travel: a minimal automaton, with its preferences, weights and limits.

    `compile` makes one. A notebook shows its picture. In a table's `mode` column it stands for its text.
    """

    __module__ = "modec"

    def __init__(self, expression: str, modes: Path | None = None) -> None:
        self._source = (expression, modes)
        self._native = _native.compile(expression, modes, Watcher())

    @property
    def name(self) -> str:
        """The name or code that it was defined by, or else its text."""
        return self._native.name()

    def accepts(self, word: str) -> bool:
        """Whether it allows a path that spells a word, one letter a link, such as `"wpw"`."""
        return self._native.accepts("".join(str.split(word)))

    def compare(self, other: Language | str) -> tuple[str | None, str | None]:
        """A shortest word that only this language accepts, and one that only the other does.

        Both are `None` where they accept the same words.
        """
        theirs = other if isinstance(other, Language) else compile(other, modes=self._source[1])
        return self._native.compare(theirs._native)

    def emit(self, form: Literal["table", "json", "dot", "svg", "rust", "plan"] = "table") -> str:
        """What `modec compile --emit` prints."""
        return self._native.emit(form)

    def __str__(self) -> str:
        return self._source[0].strip()

    def __repr__(self) -> str:
        return f"modec.compile({str(self)!r})"

    def _repr_svg_(self) -> str:
        return self.emit("svg")

    def __reduce__(self) -> tuple[Callable[..., Language], tuple[str, Path | None]]:
        return Language, self._source


Mode: TypeAlias = Language | str | int


def compile(expression: str | int, *, modes: _values.File | None = None) -> Language:
    """Compiles a mode expression such as `"Transit & .* r .*"`, or takes a name or a code.

    Args:
        expression: In the mode language.
        modes: A `.modes` file, whose names and codes it may use.

    Raises:
        InputError: It does not compile. The text shows where.
    """
    language = Language(str(expression) if isinstance(expression, int) else expression, _values.optional_path(modes))
    warn(language._native.warnings())
    return language


def encode(mode: Mode) -> _native.Language | str:
    if isinstance(mode, Language):
        return mode._native
    if isinstance(mode, str) or hasattr(mode, "__index__"):
        return str(mode)
    raise TypeError(f"mode: expected a name, a code, an expression or a Language, found {mode!r}")


def cell_text(language: Language, modes: object) -> str:
    """Its text, which a job compiles again with its own `.modes` file."""
    if language._source[1] not in (None, modes):
        raise InputError(f"error: `{language}` was compiled with {language._source[1]}, so give that file as `modes`")
    return str(language)
