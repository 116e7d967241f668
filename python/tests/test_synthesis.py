import io
import pickle
import subprocess
import sys

import pgopt
import pytest

ECHO = """HOA: v1  Start: 0  AP: 2 "request" "grant"  controllable-AP: 1  Acceptance: 0 t
--BODY--  State: 0  [0 & 1 | !0 & !1] 0  --END--"""


def test_a_controller_is_built_written_and_checked(root, tmp_path):
    arbiter = root / "examples/arbiter.ehoa"
    realizable, circuit, records = pgopt.synthesise(arbiter, verify=True)
    assert (realizable, circuit.latch_count + circuit.gate_count) == (True, 6)
    assert records[-1].nodes_left == 0
    for name, start in [("a.aig", b"aig "), ("a.aag", b"aag ")]:
        circuit.write(tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
        pgopt.verify_circuit(arbiter, pgopt.read_circuit(tmp_path / name))
    assert pickle.loads(pickle.dumps(circuit)).to_text() == circuit.to_text()
    assert pgopt.solve(pgopt.read(arbiter)).winner(0) is pgopt.Player.EVEN


def test_verdicts_without_a_circuit():
    assert pgopt.synthesise(io.StringIO(ECHO), realizability=True)[:2] == (True, None)
    answer = pgopt.synthesise(io.StringIO(ECHO.replace("| !0 & !1", "")), verify=True)
    assert answer[:2] == (False, None)
    assert not answer


def test_a_wrong_circuit_comes_with_a_losing_run():
    never = pgopt.read_circuit(io.StringIO("aag 1 1 0 1 0\n2\n0\ni0 request\no0 grant\n"))
    with pytest.raises(pgopt.WrongCircuitError) as caught:
        pgopt.verify_circuit(io.StringIO(ECHO), never)
    assert caught.value.inputs == ["request"]
    assert [True] in caught.value.prefix + caught.value.loop


def test_errors_and_warnings(root):
    arbiter = root / "examples/arbiter.ehoa"
    with pytest.raises(pgopt.ParseError) as caught:
        pgopt.synthesise(io.StringIO(ECHO.replace("!1", "!2")))
    assert caught.value.line == 2
    with pytest.warns(pgopt.InputWarning, match="acc-name") as issued:
        pgopt.synthesise(io.StringIO(ECHO.replace("Start", "acc-name: none Start")))
    assert issued[0].filename == __file__
    with pytest.raises(pgopt.MismatchError, match="complete solver"):
        pgopt.synthesise(arbiter, "compress")
    with pytest.raises(pgopt.TimeLimitError):
        pgopt.synthesise(arbiter, timeout=0)
    with pytest.raises(pgopt.MismatchError):
        pgopt.verify_circuit(arbiter, pgopt.synthesise(io.StringIO(ECHO)).circuit)


def test_a_counter_strategy_proves_that_there_is_no_controller(root):
    samples = root / "tests/fixtures/specifications"
    foresight = samples / "foresight.ehoa"
    realizable, circuit, _ = pgopt.synthesise(foresight, counter_strategy=True, verify=True)
    assert not realizable and "o0 req" in circuit.to_text() and "req = 1" in circuit.to_dot()
    with pytest.raises(pgopt.MismatchError, match="counter-strategy"):
        pgopt.verify_circuit(foresight, circuit)
    for strategy in (circuit, io.StringIO(circuit.to_hoa()), samples / "foresight.counter.aag"):
        assert pgopt.check_certificate(foresight, strategy) == (False, [])
    with pytest.raises(pgopt.WrongCircuitError):
        pgopt.check_certificate(foresight, samples / "foresight.counter.wrong.aag")
    proof = pgopt.check_certificate(samples / "delay.ehoa", samples / "delay.extra-ports.aag")
    assert proof.realizable and "`clk`" in proof.notes[0]


@pytest.mark.skipif(sys.platform != "linux", reason="it needs a limit on address space")
def test_little_address_space_is_enough(root):
    script = "import pgopt; assert pgopt.synthesise('examples/arbiter.ehoa', verify=True)"
    subprocess.run(
        ["sh", "-c", 'ulimit -v 1000000; "$0" -c "$1"', sys.executable, script], cwd=root, check=True
    )


def test_a_formula_or_tlsf_gets_a_circuit_that_verifies(root, tmp_path):
    formula = "G(r -> F g) & G(s -> F h) & G!(g & h)"
    circuit = pgopt.synthesise(formula, outputs="g, h").circuit
    pgopt.verify_circuit(formula, circuit, inputs=["r", "s"])
    with pytest.raises(pgopt.WrongCircuitError, match="breaks the guarantee at <formula>:1:41: G g"):
        pgopt.verify_circuit(formula + " & G g", circuit, outputs=["g", "h"])
    (tmp_path / "formula.ltl").write_text(formula)
    assert pgopt.check_certificate(tmp_path / "formula.ltl", circuit, outputs=["g", "h"]).realizable

    arbiter = root / "examples/arbiter.tlsf"
    circuit = pgopt.synthesise(arbiter, parameters={"n": 3}).circuit
    assert " grant_2\n" in circuit.to_text()
    pgopt.verify_circuit(str(arbiter), circuit, parameters={"n": 3})
    with pytest.raises(pgopt.ParseError, match="no parameter `m`"):
        pgopt.synthesise(arbiter, parameters={"m": 3})
    with pytest.raises(pgopt.ParseError, match="neither as an input nor as an output"):
        pgopt.synthesise("G(a -> b)", inputs=["a"], outputs=[])


def test_text_and_paths_are_not_mistaken_for_each_other(root, tmp_path):
    with pytest.raises(ValueError, match="is a file"):
        pgopt.synthesise(str(root / "examples/arbiter.tlsf"), outputs=["g"])
    with pytest.raises(ValueError, match="is a file's name"):
        pgopt.synthesise("missing.ltl", inputs=["r"])
    with pytest.raises(FileNotFoundError, match="needs inputs= or outputs="):
        pgopt.synthesise("G(r -> F g)")
    circuit = pgopt.synthesise("G(r -> F g)", outputs=["g"]).circuit
    with pytest.raises(FileNotFoundError, match="StringIO"):
        pgopt.check_certificate("G(r -> F g)", circuit.to_hoa(), outputs=["g"])
    with pytest.warns(UserWarning, match="gets AIGER"):
        circuit.write(tmp_path / "machine.hoa")


def test_a_core_names_its_guarantees():
    core = pgopt.unrealizable_core("G(r -> g) & GF h & G(s -> !g)", outputs=["g", "h"])
    assert [(one.column, one.text) for one in core] == [(1, "G(r -> g)"), (20, "G(s -> !g)")]
    assert pgopt.unrealizable_core("G(r -> g)", outputs=["g"]) is None


def test_semantics_says_who_moves_first():
    assert pgopt.synthesise("G(a <-> b)", outputs="b", semantics="mealy", verify=True)
    assert not pgopt.synthesise("G(a <-> b)", outputs="b", semantics="moore", verify=True)
    with pytest.raises(ValueError, match="semantics"):
        pgopt.synthesise("G b", outputs="b", semantics="strict")


def test_a_name_with_a_comma_is_listed_in_quotes():
    assert pgopt.synthesise('G(a <-> X "b,c")', outputs='"b,c"', realizability=True)


def test_a_parameter_past_its_limit_is_a_limit_error_with_a_place(root):
    with pytest.raises(pgopt.LimitError, match="10000 signals") as caught:
        pgopt.synthesise(root / "examples/arbiter.tlsf", parameters={"n": 10**6})
    assert isinstance(caught.value, pgopt.ParseError) and caught.value.line > 1


def test_time_runs_out_while_a_formula_is_read():
    with pytest.raises(pgopt.TimeLimitError, match="while reading"):
        pgopt.synthesise("b & " * 10**5 + "b", outputs="b", timeout=0)


def test_a_circuit_has_named_ports_and_takes_steps(root):
    circuit = pgopt.synthesise(root / "examples/arbiter.tlsf", parameters={"n": 2}).circuit
    assert (circuit.inputs, circuit.outputs) == (("request_0", "request_1"), ("grant_0", "grant_1"))
    steps = [circuit.step({"request_0": True, "request_1": 1}) for _ in range(4)]
    assert all(not (step["grant_0"] and step["grant_1"]) for step in steps)
    assert all(any(step[grant] for step in steps) for grant in circuit.outputs)

    delay = pgopt.synthesise("o & G(i <-> X o)", outputs=["o"]).circuit
    assert [delay.step({"i": value})["o"] for value in (False, True, False)] == [True, False, True]
    assert pickle.loads(pickle.dumps(delay)).step({"i": False}) == {"o": True}
    delay.reset()
    assert delay.step({"i": False}) == {"o": True}
    for inputs, cause in [
        ({}, "no value"),
        ({"i": 0, "j": 0}, "no input 'j'"),
        ({"i": "0"}, "true or false"),
    ]:
        with pytest.raises(ValueError, match=cause):
            delay.step(inputs)
    assert delay.step({"i": True}) == {"o": False}


def test_a_circuit_is_written_as_verilog(tmp_path):
    circuit = pgopt.synthesise("G(i <-> X o)", outputs=["o"]).circuit
    circuit.write(tmp_path / "my-delay.v")
    assert (tmp_path / "my-delay.v").read_text() == circuit.to_verilog("my_delay")
    assert "module controller (" in circuit.to_verilog()


def test_a_controller_that_was_replaced_by_a_cooperative_one_gets_no_warning(recwarn):
    assert pgopt.synthesise("G F ready -> G(r -> F g)", outputs=["g", "ready"]) and not recwarn


def test_a_controller_that_breaks_its_assumptions_gets_a_warning():
    formula = "G F o -> G(p <-> X i)"
    with pytest.warns(pgopt.InputWarning, match="no run of the controller meets"):
        circuit = pgopt.synthesise(formula, outputs=["o", "p"]).circuit
    for check in (pgopt.verify_circuit, pgopt.check_certificate):
        with pytest.warns(pgopt.InputWarning, match="no run of the controller meets"):
            check(formula, circuit, outputs=["o", "p"])
