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
    ("fpj", &["fpiter"]),
    ("spm", &["smallprog"]),
    (
        "solve",
        &[
            "bigstep",
            "dominiondec",
            "external_solver",
            "external_solver_univ",
            "genetic",
            "guessstrategy",
            "modelchecker",
            "satsolve",
            "stratimprsat",
            "succinctsmallprog",
            "viasat",
        ],
    ),
]);
pub(super) const LOCAL_SOLVERS: [&str; 3] = ["modelchecker", "stratimprloc2", "stratimprlocal"];

/// Before version 4, each solver had two flags of its own, as in `--recursive` and `-re`. Callers still use
/// them.
const SOLVER_ABBREVIATIONS: [(&str, &str); 28] = [
    ("-bs", "bigstep"),
    ("-dd", "dominiondec"),
    ("-dp", "priopromdel"),
    ("-dpuniv", "priopromdeluniv"),
    ("-es", "external_solver"),
    ("-esuniv", "external_solver_univ"),
    ("-fi", "fpiter"),
    ("-gn", "genetic"),
    ("-gs", "guessstrategy"),
    ("-is", "stratimprsat"),
    ("-mc", "modelchecker"),
    ("-os", "optstratimprov"),
    ("-pi", "policyiter"),
    ("-pp", "prioprom"),
    ("-pp+", "priopromplus"),
    ("-pp+univ", "priopromplusuniv"),
    ("-ppuniv", "priopromuniv"),
    ("-re", "recursive"),
    ("-rr", "priopromrec"),
    ("-rruniv", "priopromrecuniv"),
    ("-si", "stratimprove"),
    ("-sid", "stratimprdisc"),
    ("-sl", "stratimprlocal"),
    ("-sl2", "stratimprloc2"),
    ("-sp", "smallprog"),
    ("-ss", "satsolve"),
    ("-sspm", "succinctsmallprog"),
    ("-vs", "viasat"),
];

/// Flags of earlier versions that tune PGSolver's own methods, each with its short form.
const IDLE_FLAGS: [(&str, &str); 7] = [
    ("-sc", "--sanitycheck"),
    ("-dul", "--disableuselesscycles"),
    ("-duf", "--disableusefulcycles"),
    ("-pp", "--enableprioprop"),
    ("-dcp", "--disablepriocomp"),
    ("-dpa", "--disablesingleparity"),
    ("-dpl", "--disablesingleplayer"),
];

/// PGSolver's generators whose games `pgopt gen` makes with the same numbering, with their names there.
const GENERATORS: [(&str, &str); 5] = [
    ("cliquegame", "clique"),
    ("laddergame", "ladder"),
    ("modelcheckerladder", "mcladder"),
    ("randomgame", "random"),
    ("recursiveladder", "recladder"),
];

/// PGSolver's flags of several letters behind one dash, and those of earlier versions, as clap takes them.
const SPELLINGS: [(&str, &str); 19] = [
    ("--quiet", "-v0"),
    ("--verbose", "-v2"),
    ("--debug", "-v3"),
    ("--verify2", "--verify"),
    ("--verify3", "--verify"),
    ("-nosolve", "--nosolve"),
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
    /// -global: solve with one of PGSolver's solvers; each is a flag too, as in --recursive or -re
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
    /// -nosolve: leave all nodes undecided
    #[arg(long, overrides_with_all = ["global", "local"])]
    pub(super) nosolve: bool,
    /// Draw the solved game for Graphviz, as PGSolver does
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
    /// -pg: print the game without the edges that its winning strategies leave out
    #[arg(long)]
    pub(super) printsolvedgame: bool,
    /// -gen: generate the game, with cliquegame, laddergame, modelcheckerladder, randomgame or
    /// recursiveladder
    #[arg(long, num_args = 2, value_names = ["GENERATOR", "ARGS"], action = clap::ArgAction::Set, allow_hyphen_values = true)]
    pub(super) generator: Vec<String>,
    /// Stands for each of `IDLE_FLAGS`
    #[arg(long, hide = true)]
    idle: Vec<String>,
}

impl PgsolverArgs {
    /// The arguments of `pgopt gen` for `-gen`, if that is given.
    pub(super) fn generated_game(&self) -> Result<Option<String>, String> {
        let [generator, arguments] = self.generator.as_slice() else { return Ok(None) };
        let Some((_, family)) = GENERATORS.iter().find(|(name, _)| name == generator) else {
            let known = GENERATORS.map(|(name, _)| name).join(", ");
            return Err(format!("-gen: pgopt cannot make the very game of `{generator}`; it has {known}"));
        };
        let mut words: Vec<&str> = arguments.split_whitespace().collect();
        // Any fifth argument of `randomgame` forbids self-loops.
        match (*family, words.len()) {
            ("random", 4) => words.push("--self-loops"),
            ("random", 5) => words.truncate(4),
            _ => {}
        }
        Ok(Some(format!("{family} {}", words.join(" "))))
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

    /// The file to read the solution from, which counts only if no solver is named.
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
    pub(super) fn idle_flags(&self) -> Vec<&str> {
        let mut flags = vec![("-x", self.solver_arguments.is_some()), ("-cs", self.changesat.is_some())];
        flags.extend(self.idle.iter().map(|flag| (flag.as_str(), true)));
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
    let meaning =
        |table: &[(&str, &'static str)]| table.iter().find(|pair| pair.0 == argument).map(|pair| pair.1);
    let named_solver = SOLVERS.names().find(|&name| argument.strip_prefix("--") == Some(name));
    if let Some(solver) = meaning(&SOLVER_ABBREVIATIONS).or(named_solver) {
        Some(format!("--globallysolve={solver}"))
    } else if IDLE_FLAGS.iter().any(|&(short, long)| argument == short || argument == long) {
        Some(format!("--idle={argument}"))
    } else {
        meaning(&SPELLINGS).map(str::to_owned)
    }
}
