//! Warns of likely mistakes in a formula that has only one list of signals, where every other name silently
//! goes to the other side.

use foldhash::HashSet;

use super::reader::Lists;
use crate::support::diagnostic::{Fault, shown};
use crate::synthesis::formats::refusals::fault;
use crate::synthesis::logic::problem::Problem;

pub(crate) fn likely_typos(problem: &Problem, lists: &Lists<'_>) -> Vec<Fault> {
    let (listed_are_outputs, other_side) = match (lists.inputs, lists.outputs) {
        (Some(_), None) => (false, "outputs"),
        (None, Some(_)) => (true, "inputs"),
        _ => return Vec::new(),
    };
    let (mut unused, mut unlisted) = (Vec::new(), Vec::new());
    for (signal, is_used) in problem.signals.iter().zip(problem.occurrences()) {
        if signal.is_output != listed_are_outputs {
            unlisted.push(&signal.name[..]);
        } else if !is_used {
            unused.push(&signal.name[..]);
        }
    }
    let mut faults = Vec::from_iter(split_name(&problem.text, &unlisted));
    if let (Some(name), Some(example)) = (unused.first(), unlisted.first()) {
        let element = unlisted
            .iter()
            .find(|other| other.strip_prefix(*name).is_some_and(|index| index.starts_with(b"[")));
        let (name, example) = (shown(name), shown(element.unwrap_or(example)));
        let message = format!(
            "{name} is listed but is not in the formula; signals that are not listed, such as {example}, are {other_side}"
        );
        faults.push(fault(0, message));
    }
    faults
}

/// Warns of a word that was read as an operator before a signal, but is probably one name. For example,
/// `Fault` is read as `F ault`, which is suspect if `ault` never stands alone in the text.
fn split_name(text: &[u8], unlisted: &[&[u8]]) -> Option<Fault> {
    let words: HashSet<&[u8]> = text.split(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_').collect();
    for &name in unlisted.iter().filter(|name| name.len() > 1 && !words.contains(*name)) {
        for operator in ["F", "G", "X", "U", "W", "R", "V", "M"] {
            let word = [operator.as_bytes(), name].concat();
            if words.contains(&word[..]) {
                let message = format!(
                    "{} is read as `{operator}` before the signal {}; if it is one name, list it or quote it",
                    shown(&word),
                    shown(name)
                );
                return Some(fault(memchr::memmem::find(text, &word)?, message));
            }
        }
    }
    None
}
