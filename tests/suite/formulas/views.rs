//! What people read of a circuit: Verilog, drawings and rejected runs. `tests/outside` gives the Verilog to
//! Yosys.

use crate::program::Folder;
use crate::support::{assert_snapshot, fixture};

fn with_design(name: &str) -> Folder {
    let folder = Folder::new();
    folder.write("design.tlsf", std::fs::read(fixture(&format!("designs/{name}.tlsf"))).unwrap());
    folder
}

#[test]
fn verilog_has_vectors_a_clock_and_a_reset() {
    let folder = with_design("shared-bus");
    assert_eq!(folder.output("synth design.tlsf --param n=3 -o shared-bus.v"), "REALIZABLE\n");
    assert_snapshot("verilog", &folder.read("shared-bus.v"));
    let run = folder.run("synth design.tlsf --param n=3 --emit verilog");
    assert_eq!(
        (run.out, &run.err[..]),
        (folder.read("shared-bus.v").replace("shared_bus", r"\design "), "REALIZABLE\n")
    );
    assert!(
        folder.run("synth design.tlsf --emit aiger -o other.v").err.contains("`--emit verilog` writes that")
    );
    assert!(folder.read("other.v").starts_with("aag "));
}

#[test]
fn verilog_gives_any_name_a_legal_identifier() {
    let formula = r#"G(X "input" <-> "a b") & G("1/x" <-> clk & "é" & m_0 & m_1 & m & state0 & v_1 & v_2)"#;
    let run = Folder::new().run(&format!("synth -f '{formula}' --outs input,1/x --emit verilog"));
    assert_eq!(run.err, "REALIZABLE\n");
    assert_snapshot("verilog-names", &run.out);
}

#[test]
fn enumerations_are_shown_by_name() {
    let folder = with_design("lights");
    folder.write("red.aag", "aag 2 2 0 2 0\n2\n4\n0\n0\ni0 side[0]\ni1 side[1]\no0 light[0]\no1 light[1]\n");
    let rejected = folder.run("verify design.tlsf red.aag");
    assert!(rejected.err.contains("  side=Car | light=Red\n"), "{rejected:?}");
    let drawing = folder.run("synth design.tlsf --emit dot").out;
    let label = r"light = Red if side == None\nlight = Yellow if side == Bus\nlight = Green if side == Car";
    assert!(drawing.contains(label), "{drawing}");
    let verilog = folder.run("synth design.tlsf --emit verilog").out;
    assert!(verilog.contains("[1:0] side,  // None = 2'b00, Car = 2'b01, Bus = 2'b1?\n"), "{verilog}");
}

/// The guarantee does not speak of `echo`, so the check does not follow it, but the run must show its true
/// values.
#[test]
fn a_rejected_run_shows_all_outputs() {
    let folder = Folder::new();
    folder.output("synth -f 'G(a <-> X echo) & !echo & G !o' --outs o,echo -o circuit.aag");
    let run = folder.run("verify -f 'X !a & X X G a & a -> F o' --ins a --outs o,echo circuit.aag");
    let steps = Vec::from_iter(run.err.lines().filter(|line| line.starts_with("  a=")));
    assert_eq!(steps[..2], ["  a=1 | o=0 echo=0", "  a=0 | o=0 echo=1"], "{run:?}");
}
