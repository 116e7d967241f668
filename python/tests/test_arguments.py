"""No argument crashes. A panic of the native part is no `Exception`, so it fails these tests."""

import inspect
import io
import math

import numpy
import pgopt
import pytest

GAME = pgopt.parse("0 0 0 1,2; 1 2 1 0; 2 1 1 0;")
RESULT = pgopt.solve(GAME)
ODD_VALUES = [
    *(None, True, -1, 0, 3, 2**32, 2**64, -(2**200), 1.5, math.nan, math.inf),
    *("", "\0", "\ud800", ".", "(" * 9999, b"\xff", io.BytesIO(b"\x1f\x8b")),
    *([], [None], [[2**64]], [0, 0, 0], {}, {0: 2**64}, {-1: None}, range(10**18)),
    *(object(), print, numpy.zeros((3, 3)), numpy.array(1), GAME, RESULT),
]
EXPECTED = (pgopt.Error, TypeError, ValueError, KeyError, OSError, OverflowError, MemoryError)


def vary(function, *arguments):
    """Calls `function` with each odd value in each place, and returns how many were refused."""
    refused = 0
    for name in inspect.signature(function).parameters:
        for value in ODD_VALUES:
            bound = inspect.signature(function).bind(*arguments)
            bound.arguments[name] = value
            try:
                function(*bound.args, **bound.kwargs)
            except EXPECTED:
                refused += 1
    return refused


def test_functions_and_methods(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    RESULT.write("game.sol")
    arbiter = root / "examples/arbiter.ehoa"
    circuit = pgopt.synthesise(arbiter, effort=0).circuit
    calls = [
        (pgopt.Game, [0, 1, 2], [0, 1, 1], [[1], [2], [0]]),
        (pgopt.Game.from_edges, [0, 1, 2], [0, 1, 1], [(0, 1)]),
        (pgopt.Game.from_networkx, GAME.to_networkx()),
        (pgopt.read, root / "examples/twelve.pg"),
        (pgopt.parse, "0 0 0 0;"),
        (lambda family, size, seed: pgopt.generate(family, size, 2, 1, 2, seed=seed), "random", 5, 1),
        (pgopt.solve, GAME),
        (pgopt.verify, GAME, RESULT),
        (pgopt.Solution, GAME, {0: 0}, {0: 1}),
        (pgopt.read_solution, GAME, "game.sol"),
        (pgopt.synthesise, arbiter, "solve"),
        (pgopt.verify_circuit, arbiter, circuit),
        (pgopt.read_circuit, "missing"),
        *(
            (query, 0)
            for query in (
                GAME.owner,
                GAME.priority,
                GAME.successors,
                GAME.label,
                RESULT.winner,
                RESULT.strategy,
            )
        ),
        *((written.write, "out") for written in (GAME, RESULT, circuit)),
    ]
    for call in calls:
        assert vary(*call) > 10, call


@pytest.mark.parametrize(
    ("method", "arguments"),
    [
        ("id", [0]),
        ("owner", [0]),
        ("priority", [0]),
        ("successors", [0]),
        ("predecessors", [0]),
        ("attractor", [0, [1]]),
        ("sccs", []),
        ("award", [0, {0: 1, 1: None}]),
        ("remove_edges", [0, [2]]),
        ("set_priorities", [{1: 4}]),
    ],
)
def test_the_arena(method, arguments):
    signatures = []

    def call(*positional, **named):
        pgopt.register(lambda arena: [getattr(arena, method)(*positional, **named), None][1], name="odd")
        pgopt.solve(GAME, "odd,zielonka")

    pgopt.register(lambda arena: signatures.append(inspect.signature(getattr(arena, method))), name="odd")
    pgopt.solve(GAME, "odd")
    call.__signature__ = signatures[0]
    assert vary(call, *arguments) > 10
