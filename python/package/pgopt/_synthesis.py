"""From a specification in LTL, TLSF or extended HOA to a checked circuit."""

from __future__ import annotations

import operator
import os
import re
import warnings
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from . import _files, _native
from ._settings import Settings
from ._solving import PassRecord
from ._specifications import Names, Parameters, Semantics, Text, source_of


class Circuit:
    """A controller or a counter-strategy of latches and and-gates, from `synthesise` or `read_circuit`.

    A copy or a pickle has what AIGER holds, so it lacks the names of an enumeration's values.
    """

    # The values of the latches after the steps so far, or `None` before the first.
    _latches: list[bool] | None = None

    def __init__(self, native: _native.Circuit) -> None:
        if not isinstance(native, _native.Circuit):
            raise TypeError("a Circuit comes from `synthesise` or `read_circuit`")
        self._native = native

    @property
    def latch_count(self) -> int:
        """The number of latches."""
        return self._native.latch_count()

    @property
    def gate_count(self) -> int:
        """The number of and-gates."""
        return self._native.gate_count()

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        """The names of the inputs, with `request_0` for TLSF's `request[0]`."""
        return tuple(map(_files.decode, self._native.port_names()[0]))

    @cached_property
    def outputs(self) -> tuple[str, ...]:
        """The names of the outputs."""
        return tuple(map(_files.decode, self._native.port_names()[1]))

    def step(self, inputs: Mapping[str, int]) -> dict[str, bool]:
        """Takes one step with a value for each input, and returns the outputs of that step.

        >>> delay = synthesise("G(request <-> X grant)", outputs=["grant"]).circuit
        >>> delay.step({"request": True}), delay.step({"request": False})
        ({'grant': False}, {'grant': True})
        """
        if not isinstance(inputs, Mapping):
            raise TypeError(f"expected a dictionary with a value for each input, not {type(inputs).__name__}")
        known = set(self.inputs)
        for name, value in inputs.items():
            if name not in known:
                raise ValueError(f"there is no input {name!r}; the circuit has {list(self.inputs)}")
            if value not in (0, 1):
                raise ValueError(f"the input {name!r} is true or false, not {value!r}")
        if missing := [name for name in self.inputs if name not in inputs]:
            raise ValueError(f"these inputs have no value: {missing}")
        outputs, self._latches = self._native.step(
            self._latches, [bool(inputs[name]) for name in self.inputs]
        )
        return dict(zip(self.outputs, outputs))

    def reset(self) -> None:
        """Makes the next `step` the first again. A copy or a pickle starts there too."""
        self._latches = None

    def to_verilog(self, module: str = "controller") -> str:
        """The circuit as a Verilog module, with a clock `clk` and a synchronous reset `rst`."""
        return self._native.verilog(module)

    def to_text(self) -> str:
        """The circuit in ASCII AIGER."""
        return _files.decode(self._native.aiger(False))

    def to_hoa(self) -> str:
        """The circuit as a Mealy machine in HOA, with a state for each value that its latches reach."""
        return _files.decode(self._native.hoa())

    def to_dot(self) -> str:
        """A drawing of that machine for Graphviz."""
        return self._native.dot()

    def write(self, path: _files.Path) -> None:
        """Writes AIGER to a file, in binary if its name ends in `.aig`, or Verilog for `.v` and `.sv`."""
        if _files.inner_suffix(path) in (".v", ".sv"):
            name = os.path.basename(os.fsdecode(path)).split(".")[0]
            _files.write(path, self.to_verilog(re.sub("[^A-Za-z0-9]", "_", name)).encode())
            return
        if _files.inner_suffix(path) in (".hoa", ".dot", ".vhd", ".vhdl", ".blif", ".kiss"):
            warnings.warn("the file gets AIGER; `to_hoa` and `to_dot` give the other forms", stacklevel=2)
        _files.write(path, self._native.aiger(_files.inner_suffix(path) == ".aig"))

    def __repr__(self) -> str:
        return f"<Circuit: {self.latch_count} latches, {self.gate_count} gates>"

    def __getstate__(self) -> bytes:
        return self._native.aiger(False)

    def __setstate__(self, state: bytes) -> None:
        self._native = _native.Circuit.read(("<circuit>", state))


class Synthesis(NamedTuple):
    """The verdict, the controller or counter-strategy if it was wanted, and what each game pass did."""

    realizable: bool
    circuit: Circuit | None
    records: list[PassRecord]

    def __bool__(self) -> bool:
        return self.realizable


class Proof(NamedTuple):
    """The verdict that a strategy proves, and notes on its ports that have no proposition of their name."""

    realizable: bool
    notes: list[str]


class Guarantee(NamedTuple):
    """The place of a guarantee, and its text."""

    file: str
    line: int
    column: int
    text: str


class Wanted(NamedTuple):
    """What the native module is to build and check."""

    controller: bool
    counter_strategy: bool
    effort: int
    verify: bool


def synthesise(
    specification: _files.File,
    passes: str | Iterable[str] = "solve",
    *,
    inputs: Names = None,
    outputs: Names = None,
    parameters: Parameters = None,
    semantics: Semantics = None,
    realizability: bool = False,
    counter_strategy: bool = False,
    effort: int = _native.DEFAULT_EFFORT,
    timeout: float | None = None,
    verify: bool = False,
    verify_each: bool = False,
    solver: str | None = None,
    threads: int = 0,
) -> Synthesis:
    """Builds a controller for a specification.

    >>> synthesise("G(request <-> X grant)", outputs=["grant"], verify=True).circuit
    <Circuit: 1 latches, 0 gates>

    A path or an open file has TLSF, whose `parameters` can be changed, or an automaton in extended HOA. With
    `inputs` or `outputs` the specification is an LTL formula: a `str`, or in an open file or a `Path`. One of
    the two lists is enough. With `semantics="moore"` the controller moves first in each step, whatever a TLSF
    file says.

    With `realizability` it gives only the verdict. With `counter_strategy`, the circuit of an unrealizable
    specification is the environment's winning strategy. The search for a small circuit takes time in
    proportion to `effort`. `verify` model-checks the winner's circuit, which backs either verdict. After
    `timeout` seconds it raises `TimeLimitError`. `passes` may name passes of synthesis too, and replaces the
    stages of which it names a pass. The rest is as for `solve`.
    """
    if not 0 <= operator.index(effort) < 2**32:
        raise ValueError(f"effort is from 0 to 2**32 - 1, not {effort}")
    if realizability and counter_strategy:
        raise ValueError("`realizability` builds no circuit, so it cannot give a `counter_strategy`")
    settings = Settings(passes, timeout, verify_each, solver, threads)
    realizable, circuit, records = _native.synthesise(
        Text(specification, inputs, outputs, parameters, semantics),
        settings,
        Wanted(not realizability, bool(counter_strategy), effort, bool(verify)),
        _files.warn,
    )
    return Synthesis(
        realizable, None if circuit is None else Circuit(circuit), [PassRecord(*record) for record in records]
    )


def unrealizable_core(
    specification: _files.File,
    passes: str | Iterable[str] = "solve",
    *,
    inputs: Names = None,
    outputs: Names = None,
    parameters: Parameters = None,
    semantics: Semantics = None,
    timeout: float | None = None,
    solver: str | None = None,
    threads: int = 0,
) -> list[Guarantee] | None:
    """A minimal set of a formula's guarantees that is unrealizable, or `None` if the formula is realizable.

    The arguments are as for `synthesise`.
    """
    settings = Settings(passes, timeout, solver=solver, threads=threads)
    core = _native.unrealizable_core(
        Text(specification, inputs, outputs, parameters, semantics), settings, _files.warn
    )
    return None if core is None else [Guarantee(*guarantee) for guarantee in core]


def read_circuit(file: _files.File) -> Circuit:
    """Reads a circuit in AIGER, ASCII or binary, from any tool."""
    return Circuit(_native.Circuit.read(_files.source_of(file)))


def verify_circuit(
    specification: _files.File,
    circuit: Circuit,
    *,
    inputs: Names = None,
    outputs: Names = None,
    parameters: Parameters = None,
    semantics: Semantics = None,
    timeout: float | None = None,
) -> None:
    """Model-checks a controller, and raises `WrongCircuitError` with the inputs of a losing run.

    The specification is given as for `synthesise`. `check_certificate` takes a counter-strategy too.
    """
    if not isinstance(circuit, Circuit):
        hint = "pass its `circuit`" if isinstance(circuit, Synthesis) else "`pgopt.read_circuit` reads a file"
        if circuit is None:
            hint = "an unrealizable specification has no controller"
        raise TypeError(f"expected a Circuit, not {type(circuit).__name__}; {hint}")
    source = Text(specification, inputs, outputs, parameters, semantics)
    _native.verify_circuit(source, circuit._native, Settings(timeout=timeout), _files.warn)


def check_certificate(
    specification: _files.File,
    strategy: Circuit | _files.File,
    *,
    inputs: Names = None,
    outputs: Names = None,
    parameters: Parameters = None,
    semantics: Semantics = None,
    timeout: float | None = None,
) -> Proof:
    """Model-checks a controller or a counter-strategy, and says which verdict it proves.

    `strategy` is a `Circuit`, or a file with a circuit in AIGER or a machine in HOA. A wrong one raises
    `WrongCircuitError`.
    """
    source = Text(specification, inputs, outputs, parameters, semantics)
    native = strategy._native if isinstance(strategy, Circuit) else source_of(strategy)
    return Proof(*_native.check_certificate(source, native, Settings(timeout=timeout), _files.warn))
