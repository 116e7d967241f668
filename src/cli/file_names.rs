//! Warns if the name of an output file suggests a different format from the one that is written.

use std::path::Path;

use super::output::has_extension;
use super::tell;

/// What pgopt can write.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Game,
    Solution,
    /// The file of `--map`.
    Map,
    Summary,
    Drawing,
    /// A page in HTML.
    Page,
    Circuit,
    Verilog,
    Machine,
    Formula,
    Json,
    /// The rows of `compare -o`.
    Results,
    Csv,
}

/// Each row has a description of the format, the extensions that promise it, and what pgopt writes in that
/// format. Extensions that say nothing, such as `txt` and `out`, are not listed.
const FORMATS: &[(&str, &[&str], &[Content])] = &[
    ("a game", &["pg", "gm"], &[Content::Game]),
    ("a solution", &["sol", "solution"], &[Content::Solution]),
    ("a map", &["map"], &[Content::Map]),
    ("a summary in plain text", &[], &[Content::Summary]),
    ("a drawing for Graphviz", &["dot", "gv"], &[Content::Drawing]),
    ("a page in HTML", &["html", "htm"], &[Content::Page]),
    ("a circuit in AIGER", &["aag", "aig", "aiger"], &[Content::Circuit]),
    ("a machine in HOA", &["hoa", "ehoa"], &[Content::Machine]),
    ("a formula in LTL", &["ltl"], &[Content::Formula]),
    ("JSON", &["json", "jsonl"], &[Content::Json, Content::Results]),
    ("a table in CSV", &["csv"], &[Content::Csv]),
    ("Verilog", &["v", "sv"], &[Content::Verilog]),
    ("VHDL", &["vhd", "vhdl"], &[]),
    ("BLIF", &["blif"], &[]),
    ("KISS", &["kiss", "kiss2"], &[]),
    ("SMV", &["smv"], &[]),
    ("TLSF", &["tlsf"], &[]),
    ("LaTeX", &["tex"], &[]),
    ("Markdown", &["md"], &[]),
    ("XML", &["xml", "graphml"], &[]),
    ("a spreadsheet", &["tsv", "xls", "xlsx", "ods"], &[]),
    ("a picture", &["pdf", "svg", "png", "jpg", "jpeg", "eps"], &[]),
    ("a zip archive", &["zip"], &[]),
];

pub(super) fn warn_of_misnomer(path: Option<&Path>, content: Content, is_quiet: bool) {
    warn_with_choices(path, content, &[], is_quiet);
}

/// Like [`warn_of_misnomer`]. `choices` lists the command's other formats, each with its flag.
pub(super) fn warn_with_choices(
    path: Option<&Path>,
    content: Content,
    choices: &[(Content, &str)],
    is_quiet: bool,
) {
    let named = FORMATS.iter().find(|(_, extensions, _)| has_extension(path, extensions));
    let (Some(path), Some((promised, _, fitting))) = (path, named) else { return };
    if is_quiet || fitting.contains(&content) {
        return;
    }
    let (written, ..) =
        FORMATS.iter().find(|(.., contents)| contents.contains(&content)).expect("each has a row");
    let choice = choices.iter().find(|(other, _)| fitting.contains(other));
    let hint = choice.map_or(String::new(), |(_, flag)| format!("; `{flag}` writes that"));
    tell(format_args!("warning: {} gets {written}, not {promised}{hint}", path.display()));
}
