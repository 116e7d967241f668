"""The passes that a pipeline can name."""

from __future__ import annotations

import re
from typing import Callable, NamedTuple, TypeVar, overload

from . import _native
from ._parameters import Parameter, parameters_of

Pass = Callable[..., None]
_P = TypeVar("_P", bound=Pass)


class Registered(NamedTuple):
    """A pass, for the native module."""

    name: str
    description: str
    function: Pass
    parameters: list[Parameter]
    is_complete: bool


# The names that cannot be registered. The list does not grow with the built-in passes, so that a new one
# breaks no program that has a pass of its name.
_RESERVED = re.compile(
    "deadend|selfloop|uniform|cycles|solitaire|psol|psolb|psolq|lift|fatal|compress|propagate|lower|contract|"
    "bisim|reachable|zielonka|promote|tangle|improve|quasi|external|repeat|scc|budget|escalate|race|reduce|solve"
)
# By lower-case name, since pipelines ignore case.
_registered: dict[str, Registered] = {}


@overload
def register(function: _P, *, name: str | None = None, complete: bool = False) -> _P: ...
@overload
def register(*, name: str | None = None, complete: bool = False) -> Callable[[_P], _P]: ...
def register(
    function: _P | None = None, *, name: str | None = None, complete: bool = False
) -> _P | Callable[[_P], _P]:
    """Makes a function that takes an `Arena` a pass, which every later pipeline can name.

    It works as a decorator.

    The name is by default the function's. Registering it again replaces the pass. The names of the main
    built-in passes, such as `psolB` and `lift`, are refused. Any other built-in pass of that name, such as
    `cores` or `split`, is hidden from then on, except inside `reduce` and `solve`.
    `complete` says that the pass decides every node.

    Further parameters are the options of the pass, and one named `inner` gets the text of the pipeline in
    parentheses. So `def probe(arena, inner="psolB", max_rounds=3, eager=False)` can be run as
    `probe[max-rounds=5,eager](psolQ)`. An option is a `bool`, `int`, `float` or `str`, by its annotation or
    else by its default.
    """
    if function is None:
        return lambda later: register(later, name=name, complete=complete)
    if not callable(function):
        raise TypeError(f"a pass is a function, not {type(function).__name__}; a name goes in `name=`")
    if name is None:
        name = getattr(function, "__name__", "")
    if not (isinstance(name, str) and name.isascii() and name.replace("-", "a").replace("_", "a").isalnum()):
        raise ValueError(f"the name of a pass consists of letters, digits, `-` and `_`, unlike {name!r}")
    if _RESERVED.fullmatch(name.lower()):
        raise ValueError(f"`{name}` is a built-in pass; choose another with `name=`")
    description = (function.__doc__ or "").strip().partition("\n")[0]
    parameters = parameters_of(function)
    _registered[name.lower()] = Registered(name, description, function, parameters, bool(complete))
    return function


def passes() -> dict[str, str]:
    """The name and the description of each pass on games, the registered ones too."""
    described = dict(_native.built_in_passes())
    for entry in registered():
        described[entry.name] = entry.description
    return described


def registered() -> list[Registered]:
    return list(_registered.values())
