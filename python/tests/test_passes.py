import contextlib
import random
import subprocess
import sys
import threading
import time
import traceback

import networkx
import pgopt
import pytest
from pgopt import Player

# Even wins it, but only by moving from 0 to 1.
CHOICE = pgopt.parse("0 0 0 1,2; 1 2 1 0; 2 1 1 0;")


@pgopt.register
def buchi(arena):
    """The paper's psolB."""
    for priority in sorted({arena.priority(node) for node in arena}):
        targets = [node for node in arena if arena.priority(node) == priority]
        while targets:
            region = arena.attractor(priority % 2, targets, max_priority=priority)
            if all(region[node] is not None for node in targets):
                arena.award(priority % 2, region)
                return buchi(arena)
            targets = [node for node in targets if region[node] is not None]


def run(function, game=CHOICE, passes="trial", **options):
    pgopt.register(function, name="trial")
    return pgopt.solve(game, passes, **options)


@pytest.mark.parametrize(
    "pipeline", ["{}", "scc({})", "lift({})", "fatal({})", "repeat(contract,{},compress)"]
)
def test_psol_b_in_python_decides_what_the_built_in_one_does(pipeline, random_games, twelve):
    for game in [twelve, *random_games]:
        ours = pgopt.solve(game, pipeline.format("buchi"), verify_each=True)
        assert ours.regions == pgopt.solve(game, pipeline.format("psolB")).regions


def test_a_pass_has_a_record_and_a_description(twelve):
    records = pgopt.solve(twelve, "Buchi,zielonka").records
    assert [(record.name, record.nodes_left) for record in records] == [("buchi", 3), ("zielonka", 0)]
    assert pgopt.passes()["buchi"] == "The paper's psolB."
    assert "psolB" in pgopt.passes()


def test_queries_agree_with_networkx(random_games):
    for game in random_games:
        graph = game.to_networkx()

        def check(arena, graph=graph):
            assert arena.nodes() == list(graph)
            for node, attributes in graph.nodes(data=True):
                assert (arena.priority(node), arena.owner(node)) == (
                    attributes["priority"],
                    attributes["owner"],
                )
                assert set(arena.successors(node)) == set(graph.successors(node))
                assert set(arena.predecessors(node)) == set(graph.predecessors(node))
            for nodes in (None, arena.nodes()[::2]):
                part = graph if nodes is None else graph.subgraph(nodes)
                components = arena.sccs(nodes)
                assert sorted(map(sorted, components)) == sorted(
                    map(sorted, networkx.strongly_connected_components(part))
                )
                place = {node: at for at, component in enumerate(components) for node in component}
                assert all(place[source] >= place[target] for source, target in part.edges)

        run(check, game)


@pytest.mark.parametrize(
    "pipeline", ["trial", "lift(trial)", "scc(zielonka(trial))", "fatal(trial)", "race(compress,trial)"]
)
def test_ids_lead_back_to_the_input_from_any_subgame(pipeline, random_games):
    seen = []
    for plain in random_games:
        successors = [[7 * target + 3 for target in plain.successors(node)] for node in plain]
        game = pgopt.Game(
            list(plain), map(plain.owner, plain), successors, ids=[7 * node + 3 for node in plain]
        )
        # Each priority occurs once, so it tells the node.
        run(
            lambda arena: seen.extend((arena.id(node), arena.priority(node)) for node in arena),
            game,
            f"selfloop,cycles,{pipeline}",
        )
    assert len(seen) > 50
    assert all(node == 7 * priority + 3 for node, priority in seen)


def test_attractors_and_tops():
    def check(arena):
        assert arena.attractor(Player.EVEN, [1]) == {1: 0, 0: 1, 2: 0}
        assert arena.attractor(Player.ODD, [1]) == {1: None}
        assert arena.attractor(Player.EVEN, [1], through=[0]) == {1: 0, 0: 1}
        assert arena.attractor(Player.EVEN, [0], max_priority=1) == {0: 2, 2: 0}
        assert sorted(arena.cycle_tops()) == [1, 2]

    run(check)


def test_edges_and_priorities_change():
    def change(arena):
        arena.remove_edges(0, [2])
        arena.set_priorities({1: 8})

    left = run(change, verify_each=True).left
    assert (left.successors(0), left.priority(1)) == ([1], 8)
    game = pgopt.parse("0 0 0 1,2; 1 2 1 0; 2 0 1 1,3; 3 3 1 0;")
    assert (
        run(lambda arena: arena.remove_edges(0, [2], {2: 3}), game, "trial,solve", verify_each=True).strategy(
            0
        )
        == 1
    )


@pytest.mark.parametrize(
    "wrong",
    [
        lambda arena: arena.award(Player.EVEN, {0: 2, 2: None}),
        lambda arena: arena.award(Player.ODD, {1: 0, 0: None}),
        lambda arena: arena.remove_edges(0, [1]),
        lambda arena: arena.set_priorities({1: 1}),
    ],
)
def test_verify_each_names_a_wrong_pass(wrong):
    with pytest.raises(pgopt.UnsoundPassError) as caught:
        run(wrong, passes="compress,trial,zielonka", verify_each=True)
    assert caught.value.pass_name == "trial"


def test_a_refused_change_fails_the_run_at_its_line_even_if_it_is_caught():
    def careless(arena):
        arena.remove_edges(0, [1, 2])

    def stubborn(arena):
        with contextlib.suppress(BaseException):
            careless(arena)

    with pytest.raises(pgopt.PassError, match="last edge") as caught:
        run(careless)
    assert "arena.remove_edges(0, [1, 2])" in "".join(traceback.format_tb(caught.tb))
    with pytest.raises(pgopt.PassError, match="last edge"):
        run(stubborn)


@pytest.mark.parametrize("pipeline", ["trial", "lift(trial)", "race(trial,zielonka)", "race(uniform,trial)"])
def test_an_exception_reaches_the_caller(pipeline, hard):
    with pytest.raises(ZeroDivisionError):
        run(lambda arena: 1 / 0, hard, pipeline)


@pytest.mark.parametrize(
    "pipeline",
    ["budget[work=1](spin),boom", "race(spin,boom)", "race(spin,spin,boom)", "race(spin,boom,spin),spin"],
)
def test_an_exception_is_not_lost_behind_a_pass_that_was_stopped(pipeline, twelve):
    def spin(arena):
        while True:
            arena.sccs()

    pgopt.register(spin)
    pgopt.register(lambda arena: 1 / 0, name="boom")
    with pytest.raises(ZeroDivisionError):
        pgopt.solve(twelve, pipeline)


def test_a_time_limit_ends_a_race_between_passes_that_share_a_lock(twelve):
    lock = threading.Lock()

    def hog(arena):
        with lock:
            while True:
                arena.sccs()

    pgopt.register(hog)
    assert pgopt.solve(twelve, "race(hog,hog)", timeout=1).timed_out


def test_a_returned_region_is_not_silently_lost():
    with pytest.raises(TypeError, match="award"):
        run(lambda arena: {0: 1})


def test_nodes_that_left_and_an_arena_that_is_kept():
    kept = []

    def keep(arena):
        kept.append(arena)
        assert (0 in arena, 1 in arena, len(arena), arena.attractor(0, [0])) == (False, True, 2, {})
        for node in (0, 3, -1):
            with pytest.raises(KeyError):
                arena.successors(node)

    run(keep, pgopt.parse("0 2 0 0; 1 1 1 0,2; 2 2 0 1;"), "selfloop,trial")
    with pytest.raises(RuntimeError, match="has ended"):
        kept[0].nodes()


def test_an_endless_pass_yields_to_limits_and_to_a_race():
    def endless(arena):
        while True:
            arena.sccs()

    assert run(endless, timeout=0.05).timed_out
    assert not run(endless, passes="budget[work=100](trial),zielonka").undecided
    for threads in (1, 2):
        game = pgopt.generate("random", 300, 300, 2, 3)
        assert not run(endless, game, "race(trial,trial,zielonka)", threads=threads).undecided


@pytest.mark.parametrize("look", [lambda arena: arena.check_limits(), lambda arena: arena.attractor(0, [0])])
def test_the_first_look_after_the_time_limit_ends_a_slow_pass(look):
    late_looks = []

    def slow(arena):
        time.sleep(0.3)
        look(arena)
        late_looks.append(True)

    assert run(slow, timeout=0.2).timed_out
    assert not late_looks


def test_a_pass_may_solve_other_games():
    def nested(arena):
        answer = pgopt.solve(CHOICE, "buchi,zielonka")
        arena.award(Player.EVEN, {node: answer.strategy(arena.id(node)) for node in arena})

    assert run(nested, verify=True).strategy(0) == 1


@pytest.mark.parametrize("name", ["", "a,b", "ä", "psolb", "solve"])
def test_names_that_no_pipeline_could_use_are_refused(name):
    with pytest.raises(ValueError, match="pass"):
        pgopt.register(buchi, name=name)


@pytest.mark.parametrize("seed", range(300))
def test_no_wrong_pass_crashes_the_library(seed):
    dice = random.Random(seed)

    def vandal(arena):
        for _ in range(dice.randrange(4)):
            if not (nodes := arena.nodes()):
                return
            node = dice.choice(nodes)
            moves = {node: dice.choice(nodes if seed % 4 == 0 else arena.successors(node)) for node in nodes}
            if dice.random() < 0.3:
                arena.award(dice.randrange(2), arena.attractor(0, [node]) if dice.random() < 0.5 else moves)
            elif dice.random() < 0.3:
                arena.set_priorities({node: dice.choice([0, 1, 5, 2**31 - 1])})
            elif len(arena.successors(node)) > 1:
                arena.remove_edges(node, arena.successors(node)[:1], moves)

    holders = ["trial", "lift(trial)", "scc(trial)", "zielonka(trial)", "fatal(trial)", "race(trial,promote)"]
    others = ["contract", "bisim", "lift", "psol", "compress", "selfloop", "reduce", "tangle", "improve"]
    passes = [dice.choice(dice.choice([holders, others])) for _ in range(5)]
    game = pgopt.generate("random", dice.randrange(4, 25), 8, dice.randrange(1, 3), 3, seed=seed)
    try:
        result = run(vandal, game, passes, verify=True, verify_each=seed % 3 == 0, threads=1)
    except (pgopt.VerificationError, pgopt.PassError):
        return
    truth = pgopt.solve(game)
    assert all(result.regions[player] <= truth.regions[player] for player in Player)


def test_a_pass_may_take_the_name_of_a_lesser_built_in_one():
    # A process of its own keeps the name free for the other tests.
    program = (
        "import pgopt; pgopt.register(lambda arena, level: print('mine', level), name='cores');"
        "game = pgopt.generate('ladder', 3); pgopt.solve(game, 'cores[level=2]');"
        "assert not pgopt.solve(game, 'reduce').undecided"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "mine 2\n"
