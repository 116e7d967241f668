"""The passes that a pipeline can name."""

from __future__ import annotations

from typing import Callable, TypeVar, overload

from . import _native

Pass = Callable[[_native.Arena], None]
_P = TypeVar("_P", bound=Pass)

# By lower-case name, since pipelines ignore case.
_registered: dict[str, tuple[str, Pass]] = {}


@overload
def register(function: _P, *, name: str | None = None) -> _P: ...
@overload
def register(*, name: str | None = None) -> Callable[[_P], _P]: ...
def register(function: _P | None = None, *, name: str | None = None) -> _P | Callable[[_P], _P]:
    """Makes a function that takes an `Arena` a pass, which every later pipeline can name.

    It works as a decorator.

    The name is by default the function's. Registering it again replaces the pass, but a built-in one cannot
    be replaced.
    """
    if function is None:
        return lambda later: register(later, name=name)
    if not callable(function):
        raise TypeError(f"a pass is a function, not {type(function).__name__}; a name goes in `name=`")
    if name is None:
        name = getattr(function, "__name__", "")
    if not (isinstance(name, str) and name.isascii() and name.replace("-", "a").replace("_", "a").isalnum()):
        raise ValueError(f"the name of a pass consists of letters, digits, `-` and `_`, unlike {name!r}")
    if any(name.lower() == taken.lower() for taken, _ in _native.built_in_passes()):
        raise ValueError(f"`{name}` is a built-in pass; choose another with `name=`")
    _registered[name.lower()] = name, function
    return function


def passes() -> dict[str, str]:
    """The name and the description of each pass, the registered ones too."""
    described = dict(_native.built_in_passes())
    for name, function in registered():
        described[name] = (function.__doc__ or "").strip().partition("\n")[0]
    return described


def registered() -> list[tuple[str, Pass]]:
    return list(_registered.values())
