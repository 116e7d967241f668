//! The tests that need data or programs from outside the repository. One that lacks them shows as ignored,
//! with the reason. Rust's own harness cannot decide that while it runs, so this is a program of its own.

mod browser;
#[path = "../suite/callers.rs"]
mod callers;
mod commands;
mod formulas;
mod games;
#[path = "../suite/manual.rs"]
mod manual;
#[path = "../suite/formulas/meaning.rs"]
#[allow(dead_code, reason = "the suite uses the rest")]
mod meaning;
mod needs;
#[path = "../suite/program.rs"]
#[allow(dead_code, reason = "the suite uses the rest")]
mod program;
mod solvers;
mod specifications;
#[path = "../suite/support.rs"]
#[allow(dead_code, reason = "the suite uses the rest")]
mod support;
#[path = "../suite/synthesis/helpers.rs"]
#[allow(dead_code, reason = "the suite uses the rest")]
mod synthesis;
mod verilog;

use libtest_mimic::{Arguments, Completion, Trial};

use needs::Need::{self, Formulas, Games, Program, Specifications};
use needs::Source;

/// The pages whose `text` blocks are all output of their commands.
const PAGES_WITH_OUTPUT: [&str; 2] = ["README.md", "tutorial.md"];

fn trial(name: &str, needs: &[Need], test: impl FnOnce() + Send + 'static) -> Trial {
    let lack = needs.iter().find_map(|need| need.lack());
    Trial::ignorable_test(name, move || {
        Ok(match lack {
            Some(reason) => Completion::ignored_with(reason),
            None => {
                test();
                Completion::Completed
            }
        })
    })
}

macro_rules! trial {
    ($needs:expr, $test:path) => {
        trial(stringify!($test), &$needs, $test)
    };
}

/// One trial on the repository's own inputs, and one on the corpus.
macro_rules! with_peer {
    ($peer:literal, $corpus:expr, $test:path) => {
        [
            trial(stringify!($test), &[Program($peer)], || $test(Source::Own)),
            trial(concat!(stringify!($test), "::on_the_corpus"), &[Program($peer), $corpus], || {
                $test(Source::Corpus)
            }),
        ]
    };
}

/// One trial for the commands of each page, and an ignored one for each block that needs a missing program.
fn manual_trials() -> Vec<Trial> {
    let mut trials = Vec::new();
    for (path, page) in manual::pages() {
        let name = path.file_name().unwrap().to_str().unwrap();
        let mut runnable = Vec::new();
        for (number, script) in (1..).zip(commands::scripts(&page)) {
            match commands::missing_program(&script) {
                Some(missing) => trials.push(trial(
                    &format!("commands::{name}::block_{number}"),
                    &[Program(missing)],
                    || unreachable!(),
                )),
                None => runnable.push(script),
            }
        }
        let shown = manual::blocks(&page, "text").into_iter().filter(|_| PAGES_WITH_OUTPUT.contains(&name));
        let shown: Vec<String> = shown.map(str::to_owned).collect();
        if !runnable.is_empty() {
            trials.push(trial(&format!("commands::{name}"), &[], move || commands::run(&runnable, &shown)));
        }
    }
    assert!(trials.len() >= 7);
    trials
}

fn main() -> std::process::ExitCode {
    let mut trials = vec![
        trial!(
            [Specifications],
            specifications::specifications_from_tlsf_get_their_verdicts_and_small_circuits
        ),
        trial!([Specifications], specifications::specifications_from_games_get_their_verdicts),
        trial!([Formulas], formulas::the_corpus_gets_its_verdicts),
        trial("formulas::syfco_reads_the_same_formula", &[Program("syfco"), Program("spot")], || {
            formulas::syfco_reads_the_same_formula(Source::Own)
        }),
        trial(
            "formulas::syfco_reads_the_same_formula::on_the_corpus",
            &[Program("syfco"), Program("spot"), Formulas],
            || formulas::syfco_reads_the_same_formula(Source::Corpus),
        ),
        trial!([Program("spot")], formulas::spot_binds_each_pair_of_operators_alike),
        trial!([Games], games::complete_pipelines_solve_the_corpus),
        trial!([Games], games::the_default_solves_the_large_games),
        trial!([Games], games::the_evidence_for_the_elevator_is_one_short_play),
        trial!([Games], games::partial_solvers_leave_the_listed_counts),
        trial!([Games], games::reduce_finishes_the_real_games),
        trial!([Games], games::the_families_equal_the_samples_up_to_numbering),
        trial!([Games], games::the_hard_families_equal_the_samples_up_to_numbering),
        trial!([Program("yosys")], verilog::yosys_reads_the_verilog_of_a_correct_circuit),
        trial!([Program("yosys")], verilog::the_reset_starts_the_circuit_again),
        trial!([Program("parallel")], commands::gnu_parallel_runs_the_shards),
        trial!([Program("chromium")], browser::buttons_keys_and_clicks_step_through_a_run),
        trial!([Program("chromium")], browser::a_node_of_a_large_game_can_be_found_and_followed),
        trial!([Program("chromium")], browser::the_panel_of_a_node_speaks_of_the_input_game),
        trial!([Program("chromium")], browser::a_count_of_a_pair_lists_all_its_games),
        trial!([Program("chromium")], browser::a_label_is_shown_as_text),
        trial!([Program("chromium")], browser::the_plots_of_a_report_save_as_svg),
        trial!([Program("chromium")], browser::a_report_of_counts_has_pairs_and_no_times),
    ];
    trials.extend(with_peer!("spot", Specifications, specifications::spot_accepts_the_circuits));
    trials.extend(with_peer!("spot", Formulas, formulas::spot_accepts_verdicts_and_circuits));
    trials.extend(with_peer!("berkeley-abc", Specifications, specifications::abc_reads_the_circuits));
    trials.extend(with_peer!("oink", Games, solvers::oink_takes_what_is_left));
    trials.extend(with_peer!("oink", Games, solvers::callers_of_oink_see_no_difference));
    trials.extend(with_peer!("pgsolver", Games, solvers::pgsolver_takes_what_is_left_and_calls_pgopt));
    trials.extend(with_peer!("pgsolver", Games, solvers::callers_of_pgsolver_see_no_difference));
    trials.extend(manual_trials());
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
