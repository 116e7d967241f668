"""Runs a pipeline on a game."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from . import _native
from ._game import Game, unwrap, wrap
from ._settings import Settings
from ._solution import Solution


class PassRecord(NamedTuple):
    """What one run of one pass did. `within` names the passes that scheduled it, joined by `/`."""

    name: str
    within: str
    won_even: int
    won_odd: int
    merged: int
    dropped: int
    edges_removed: int
    priorities_changed: int
    fatal_attractors: int
    nodes_left: int
    seconds: float


class Result(Solution):
    """What `solve` found.

    It is a `Solution` whose strategies win in the input game, and has three more attributes.

    `left` is the game that is left, with the ids of the input. `records` says what each pass did, in order.
    `timed_out` says whether the time limit ended the run; what is decided is valid all the same.
    """

    left: Game
    records: list[PassRecord]
    timed_out: bool


def solve(
    game: Game,
    passes: str | Iterable[str] = "solve",
    *,
    timeout: float | None = None,
    verify: bool = False,
    verify_each: bool = False,
    solver: str | None = None,
    threads: int = 0,
) -> Result:
    """Runs a pipeline such as `"selfloop,psolB,lift,zielonka"` on `game`. The default decides every node.

    After `timeout` seconds it returns what is decided. `verify` checks the result, and `verify_each` checks
    after each pass and raises `UnsoundPassError` for the one at fault. `solver` is the command for the pass
    `external`. `threads` is the most to use, or 0 for one per core; the result is the same for any number.
    """
    settings = Settings(passes, timeout, verify_each, solver, threads)
    solution, left, records, timed_out = _native.solve(unwrap(game), settings)
    if verify:
        solution.verify(True)
    result = Result.__new__(Result)
    result._adopt(game, solution)
    result.left = wrap(left)
    result.records = [PassRecord(*record) for record in records]
    result.timed_out = timed_out
    return result
