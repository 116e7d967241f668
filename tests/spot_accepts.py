"""Given a specification and a circuit, prints whether Spot finds every run of the circuit accepted."""

import lzma
import signal
import sys
from pathlib import Path

import spot

# Spot takes very long on a circuit with many inputs.
signal.alarm(10)
specification, circuit = sys.argv[1:]
text = Path(specification).read_bytes()
if specification.endswith(".xz"):
    text = lzma.decompress(text)
automaton = spot.automaton(text.decode())
runs = spot.aiger_circuit(circuit, automaton.get_dict()).as_automaton(False)
print(not runs.intersects(spot.complement(automaton)))
