"""Checks the arguments that say what a specification is."""

from __future__ import annotations

import errno
import operator
import os
import re
from collections.abc import Iterable, Mapping
from typing import Literal, Optional, Union

from . import _files, _native

Names = Optional[Union[str, Iterable[str]]]
Parameters = Optional[Mapping[str, int]]
Semantics = Optional[Literal["mealy", "moore"]]


class Text:
    """With a list of inputs or outputs, a `str` is an LTL formula and not a path."""

    def __init__(
        self,
        specification: _files.File,
        inputs: Names,
        outputs: Names,
        parameters: Parameters,
        semantics: Semantics,
    ) -> None:
        if semantics is not None and str(semantics).lower() not in ("mealy", "moore"):
            raise ValueError(f'semantics is "mealy" or "moore", not {semantics!r}')
        self.is_moore = None if semantics is None else semantics.lower() == "moore"
        self.inputs = _names("inputs", inputs)
        self.outputs = _names("outputs", outputs)
        self.parameters = [(name, operator.index(value)) for name, value in dict(parameters or {}).items()]
        if isinstance(specification, str) and (inputs is not None or outputs is not None):
            if _looks_like_a_file(specification, [*(self.inputs or []), *(self.outputs or [])]):
                hint = "pass a Path for a formula, and leave out inputs= and outputs= for TLSF or HOA"
                raise ValueError(f"{specification} is a file's name, but here a str is a formula; {hint}")
            self.source = _files.text_source("<formula>", specification)
        else:
            self.source = source_of(specification)
        if not all(isinstance(name, str) and -(2**63) <= value < 2**63 for name, value in self.parameters):
            raise ValueError("parameters maps names to integers of 64 bits")


def _looks_like_a_file(text: str, signals: list[str]) -> bool:
    """A missing `spec.ltl` would pass for a formula of one signal."""
    if "." in text and os.path.isfile(text):
        return True
    return text not in signals and re.fullmatch(r"[\w./-]+\.(ltl|tlsf|e?hoa|txt)", text) is not None


def source_of(file: _files.File) -> _files.Source:
    """Says what to do where text was given in place of a path."""
    if isinstance(file, str) and any(sign in file for sign in "\n(>") and not os.path.exists(file):
        hint = "No such file; text goes in an io.StringIO, and a formula needs inputs= or outputs="
        raise FileNotFoundError(errno.ENOENT, hint, file.partition("\n")[0])
    return _files.source_of(file)


def _names(role: str, names: Names) -> list[str] | None:
    if names is None:
        return None
    listed = _native.split_names(names) if isinstance(names, str) else list(names)
    if not all(isinstance(name, str) for name in listed):
        raise TypeError(f"{role} are named by strings")
    return [name for name in listed if name]
