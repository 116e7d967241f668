import io
import sys

import pgopt
import pytest
from pgopt import Player


def test_winners_moves_and_records(twelve):
    result = pgopt.solve(twelve, passes="selfloop,psolB,lift,zielonka", verify=True)
    assert result.regions == ({0, 1, 2, 4, 6, 8, 9, 10, 11}, {3, 5, 7})
    assert (result.winner(0), result.winner(3)) == (0, 1)
    assert result.winner(0) is Player.EVEN
    assert (result.strategy(7), result.strategy(0)) == (5, None)
    assert [record.name for record in result.records] == ["selfloop", "psolB", "lift", "zielonka"]
    assert sum(record.won_odd for record in result.records) == 3
    assert (len(result.left), result.undecided, result.timed_out) == (0, set(), False)
    with pytest.raises(KeyError):
        result.winner(12)


def test_the_game_that_is_left_keeps_its_ids_and_its_winners(random_games):
    partial_count = 0
    for game in random_games:
        whole = pgopt.solve(game)
        part = pgopt.solve(game, ["selfloop", "cycles"])
        assert set(part.left) == part.undecided
        assert all(part.winner(node) is None for node in part.left)
        assert pgopt.solve(part.left).regions == tuple(region & part.undecided for region in whole.regions)
        pgopt.verify(game, part, partial=True)
        if part.undecided:
            partial_count += 1
            with pytest.raises(pgopt.VerificationError, match="not decided"):
                pgopt.verify(game, part)
    assert partial_count > 5


def test_a_timeout_keeps_what_is_decided(hard):
    result = pgopt.solve(hard, "zielonka", timeout=0.05)
    assert result.timed_out
    assert len(result.left) > 0
    pgopt.verify(hard, result, partial=True)
    assert not pgopt.solve(pgopt.generate("ladder", 3), timeout=float("inf")).timed_out


def test_verify_rejects_each_trap(root):
    traps = list((root / "tests/fixtures/traps").glob("*.pg"))
    assert traps
    for path in traps:
        game = pgopt.read(path)
        with pytest.raises(pgopt.VerificationError):
            pgopt.verify(game, pgopt.read_solution(game, path.with_suffix(".wrong.sol")))
        pgopt.verify(game, pgopt.read_solution(game, io.StringIO(pgopt.solve(game).to_text())))


def test_verify_takes_an_answer_of_ones_own():
    game = pgopt.parse("0 0 0 1,2; 1 2 1 0; 2 1 1 0;")
    winners = dict.fromkeys(game, Player.EVEN)
    pgopt.verify(game, pgopt.Solution(game, winners, {0: 1}))
    for moves, cause in [({0: 2}, "cycle"), ({}, "no move"), ({0: 0}, "not an edge"), ({0: 9}, "node 9")]:
        with pytest.raises(pgopt.VerificationError, match=cause):
            pgopt.verify(game, pgopt.Solution(game, winners, moves))


def test_a_solution_can_be_rebuilt_from_its_answers(twelve):
    result = pgopt.solve(twelve, "psolB")
    winners, moves = ({node: query(node) for node in twelve} for query in (result.winner, result.strategy))
    assert pgopt.Solution(twelve, winners, moves).to_text() == result.to_text()


def test_verify_checks_against_the_game_that_it_is_given():
    result = pgopt.solve(pgopt.parse("0 2 0 0;"))
    pgopt.verify(pgopt.parse("0 4 0 0;"), result)
    for other in ("0 1 0 0;", "1 2 0 1;"):
        with pytest.raises(pgopt.VerificationError):
            pgopt.verify(pgopt.parse(other), result)


def test_a_bad_pipeline_is_explained(twelve):
    with pytest.raises(pgopt.PipelineError) as caught:
        pgopt.solve(twelve, "psolB,zielonak")
    assert (caught.value.column, caught.value.cause) == (
        7,
        "no pass is called `zielonak`; did you mean `zielonka`?",
    )


def test_an_outside_solver(twelve):
    assert pgopt.solve(twelve, "external", solver=f"'{sys.executable}' -m pgopt").regions[1] == {3, 5, 7}
    with pytest.raises(pgopt.PassError) as caught:
        pgopt.solve(twelve, "external", solver=f"'{sys.executable}' -c 'exit(4)'")
    assert caught.value.pass_name == "external"
