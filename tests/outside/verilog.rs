//! Takes Verilog through Yosys, and gives the result back to the model checker.

use crate::needs::program;
use crate::program::{Folder, finish};
use crate::support::{fixture, root};

/// Turns `top.v` into `top.aag`. `reset` says what becomes of the port `rst`.
fn through_yosys(folder: &Folder, reset: &str) {
    let script = format!(
        "read_verilog top.v; proc; {reset} synth -flatten; dffunmap; aigmap; write_aiger -ascii -symbols top.aag"
    );
    let run = finish(folder.command(program("yosys").to_str().unwrap()).args(["-q", "-p", &script]));
    assert!(run.status == 0 && run.err.is_empty(), "{run:?}\n{}", folder.read("top.v"));
}

pub fn yosys_reads_the_verilog_of_a_correct_circuit() {
    let folder = Folder::new();
    let design = |name: &str| format!("'{}'", fixture(&format!("designs/{name}.tlsf")).display());
    let odd_names =
        r#"G(X "input" <-> "a b") & G("1/*x" <-> clk & "é" & "`m[0]" & "`m[1]" & state0 & "$w0" & "A B")"#;
    for question in [
        format!("'{}' --param n=3", root().join("examples/lift.tlsf").display()),
        format!("'{}'", root().join("examples/arbiter.ehoa").display()),
        design("adder"),
        design("channels") + " --param n=1",
        design("counter"),
        design("handshakes") + " --semantics moore",
        design("lights"),
        format!("-f '{odd_names}' --outs 'input,1/*x'"),
        "-f 'G(o <-> X i)' --outs o".to_owned(),
    ] {
        let verdict = folder.output(&format!("synth {question} --effort 1 --counter-strategy -o top.v"));
        through_yosys(&folder, "delete -port top/rst; setundef -undriven -zero;");
        let run = folder.run(&format!("verify {question} top.aag"));
        assert!(
            run.status == 0 && run.out.ends_with(&format!(" {}.\n", verdict.trim_end())),
            "{question}: {run:?}"
        );
    }
}

pub fn the_reset_starts_the_circuit_again() {
    let folder = Folder::new();
    folder.output("synth -f 'o & !p & G(X o <-> i) & G(X p <-> o)' --outs o,p -o top.v");
    through_yosys(&folder, "");
    let with_reset = "o & !p & G(X o <-> i | rst) & G(X p <-> o & !rst)";
    assert_eq!(folder.run(&format!("verify -f '{with_reset}' --outs o,p top.aag")).status, 0);
}
