//! PGSolver's flags, and the pipeline that they stand for.

use std::path::PathBuf;

use clap::Args;
use clap::builder::PossibleValuesParser;

use super::solvers::Solvers;

pub(super) const SOLVERS: Solvers = Solvers(&[
    ("zielonka", &["recursive"]),
    (
        "promote",
        &[
            "prioprom",
            "priopromuniv",
            "priopromplus",
            "priopromplusuniv",
            "priopromdel",
            "priopromdeluniv",
            "priopromrec",
            "priopromrecuniv",
        ],
    ),
    (
        "improve",
        &["stratimprove", "optstratimprov", "policyiter", "stratimprdisc", "stratimprlocal", "stratimprloc2"],
    ),
    (
        "solve",
        &[
            "bigstep",
            "dominiondec",
            "external_solver",
            "external_solver_univ",
            "fpiter",
            "genetic",
            "guessstrategy",
            "modelchecker",
            "satsolve",
            "smallprog",
            "stratimprsat",
            "succinctsmallprog",
            "viasat",
        ],
    ),
]);
pub(super) const LOCAL_SOLVERS: [&str; 3] = ["modelchecker", "stratimprloc2", "stratimprlocal"];

/// PGSolver's flags of several letters behind one dash, with their long forms.
const SHORT_FORMS: [(&str, &str); 13] = [
    ("-global", "--globallysolve"),
    ("-local", "--locallysolve"),
    ("-jh", "--justheatCPU"),
    ("-ve", "--verify"),
    ("-ps", "--parsesolution"),
    ("-dgo", "--disableglobalopt"),
    ("-dlo", "--disablelocalopt"),
    ("-dsd", "--disablesccdecomposition"),
    ("-dsg", "--disablespecialgames"),
    ("-cs", "--changesat"),
    ("-pg", "--printsolvedgame"),
    ("-gen", "--generator"),
    ("-help", "--help"),
];

#[derive(Args)]
#[command(args_override_self = true)]
pub(in crate::cli) struct PgsolverArgs {
    /// The game; standard input if there is none
    pub(super) game: Option<PathBuf>,
    /// -global: solve with one of PGSolver's solvers
    #[arg(long = "globallysolve", value_name = "SOLVER", value_parser = PossibleValuesParser::new(SOLVERS.names()), hide_possible_values = true)]
    global: Option<String>,
    /// -local: print only who wins the game's start node, or else NODE
    #[arg(long = "locallysolve", num_args = 2, value_names = ["SOLVER", "NODE"], action = clap::ArgAction::Set, overrides_with = "global")]
    local: Vec<String>,
    /// List the pass that runs for each solver
    #[arg(long)]
    pub(super) solverinfo: bool,
    /// 0 prints no log and no regions; 1 to 3 are the same
    #[arg(short, value_name = "LEVEL")]
    verbosity: Option<u8>,
    /// Print only the solution, in the `paritysol` format
    #[arg(long)]
    pub(super) printsolonly: bool,
    /// -jh: print no regions and strategies
    #[arg(long = "justheatCPU")]
    pub(super) is_brief: bool,
    /// -ve: verify the solution
    #[arg(long)]
    pub(super) verify: bool,
    /// -ps: if no solver is named, take the solution from this file
    #[arg(long = "parsesolution", value_name = "FILE")]
    solution: Option<PathBuf>,
    /// Draw the solved game for Graphviz
    #[arg(short, value_name = "FILE")]
    pub(super) dot: Option<PathBuf>,
    /// -dgo: leave out `selfloop`
    #[arg(long)]
    disableglobalopt: bool,
    /// -dlo: leave out `compress`
    #[arg(long)]
    disablelocalopt: bool,
    /// -dsg: leave out `uniform`
    #[arg(long)]
    disablespecialgames: bool,
    /// -dsd: leave out `scc`
    #[arg(long)]
    disablesccdecomposition: bool,
    /// Has no effect
    #[arg(short = 'x', long = "args", value_name = "ARGS", allow_hyphen_values = true)]
    solver_arguments: Option<String>,
    /// -cs: has no effect
    #[arg(long, value_name = "NAME")]
    changesat: Option<String>,
    /// Taken only to be refused
    #[arg(long, hide = true)]
    printsolvedgame: bool,
    /// Taken only to be refused
    #[arg(long, hide = true, num_args = 2, allow_hyphen_values = true)]
    generator: Vec<String>,
}

impl PgsolverArgs {
    pub(super) fn require_supported(&self) -> Result<(), String> {
        if self.printsolvedgame {
            Err("-pg is not supported; --printsolonly prints the strategies".to_owned())
        } else if !self.generator.is_empty() {
            Err("-gen is not supported; pipe `pgopt gen` into this command".to_owned())
        } else {
            Ok(())
        }
    }

    /// The node of `-local`, if that is given.
    pub(super) fn local_node(&self) -> Result<Option<u64>, String> {
        let [solver, node] = self.local.as_slice() else { return Ok(None) };
        if !LOCAL_SOLVERS.contains(&solver.as_str()) {
            return Err(format!(
                "-local: no solver is called `{solver}`; there are {}",
                LOCAL_SOLVERS.join(", ")
            ));
        }
        node.parse().map(Some).map_err(|_| format!("-local: `{node}` is not the id of a node"))
    }

    pub(super) fn solver(&self) -> Option<&str> {
        self.local.first().or(self.global.as_ref()).map(String::as_str)
    }

    /// The file that stands in place of solving.
    pub(super) fn given_solution(&self) -> Option<&PathBuf> {
        self.solution.as_ref().filter(|_| self.solver().is_none())
    }

    pub(super) fn is_quiet(&self) -> bool {
        self.verbosity.map_or(self.printsolonly, |level| level == 0)
    }

    /// The pass for the chosen solver, if there is one.
    pub(super) fn matching_pass(&self) -> Option<&'static str> {
        SOLVERS.matching_pass(self.solver()?)
    }

    pub(super) fn pipeline(&self) -> String {
        let Some(solver) = self.matching_pass() else { return "solve".to_owned() };
        let unless = |is_disabled: bool, pass: &'static str| if is_disabled { "" } else { pass };
        let first = unless(self.disableglobalopt, "selfloop,");
        let inner =
            [unless(self.disablespecialgames, "uniform,"), unless(self.disablelocalopt, "compress,"), solver]
                .concat();
        if self.disablesccdecomposition { format!("{first}{inner}") } else { format!("{first}scc({inner})") }
    }

    /// The flags that were given but change nothing.
    pub(super) fn idle_flags(&self) -> Vec<&'static str> {
        let mut flags = vec![("-x", self.solver_arguments.is_some()), ("-cs", self.changesat.is_some())];
        if self.matching_pass().is_none() {
            flags.extend([
                ("-dgo", self.disableglobalopt),
                ("-dlo", self.disablelocalopt),
                ("-dsg", self.disablespecialgames),
                ("-dsd", self.disablesccdecomposition),
            ]);
        }
        flags.into_iter().filter(|&(_, is_given)| is_given).map(|(flag, _)| flag).collect()
    }
}

pub(super) fn respell(argument: &str) -> Option<String> {
    SHORT_FORMS.iter().find(|&&(short, _)| short == argument).map(|&(_, long)| long.to_owned())
}
