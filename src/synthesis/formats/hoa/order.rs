//! Chooses the order of the propositions in the BDDs, from the aliases and the first labels.
//!
//! Tools write labels from BDDs in the order of `AP:`, so that order is kept as a rule. But if a label
//! relates many outputs each to an input of its own, its BDD is small only with each output next to its
//! input. Such pairs are found as *ties*. A tie is an alias or a subformula in parentheses that has only a
//! few propositions, among them an input and an output that no earlier tie has.

use std::vec::Drain;

use indexmap::IndexSet;

use super::expression::{Connective, expression};
use super::header::Header;
use super::labels::{Factor, factor};
use super::tokens::{blanks, string};

/// With fewer ties than this, any order is good enough.
const MANY_TIES: usize = 10;
const LARGEST_TIE: usize = 4;
/// Only the labels that start within this many bytes of the body are looked at.
const SAMPLED_BYTES: usize = 1 << 18;

/// The place of each proposition in the order of the BDDs. If there are many ties, their propositions come
/// first, tie by tie. A mistake in `body` is left for the reader of the body to report.
pub(super) fn places(header: &Header<'_>, body: &[u8]) -> Vec<usize> {
    let count = header.propositions.len();
    let mut groups = Vec::new();
    if count >= 2 * MANY_TIES {
        for alias in header.aliases.values() {
            let own = propositions_in(alias.text, count, &mut groups);
            groups.extend(own.map(|(_, own)| own));
        }
        let mut rest = body;
        while body.len() - rest.len() < SAMPLED_BYTES
            && let Some(after) = after_next_token(rest, count, &mut groups)
        {
            rest = after;
        }
    }
    let (mut order, mut tie_count) = (IndexSet::new(), 0);
    for group in groups {
        let has_new = |is_output| {
            group
                .iter()
                .any(|number| !order.contains(number) && header.propositions[*number].is_output == is_output)
        };
        if group.len() <= LARGEST_TIE && has_new(false) && has_new(true) {
            order.extend(group);
            tie_count += 1;
        }
    }
    if tie_count < MANY_TIES {
        order.clear();
    }
    order.extend(0..count);
    (0..count).filter_map(|number| order.get_index_of(&number)).collect()
}

fn after_next_token<'a>(
    input: &'a [u8],
    count: usize,
    groups: &mut Vec<IndexSet<usize>>,
) -> Option<&'a [u8]> {
    match blanks(input).ok()?.0 {
        [b'[', label @ ..] => Some(propositions_in(blanks(label).ok()?.0, count, groups)?.0),
        name @ [b'"', ..] => Some(string(name).ok()?.0),
        other => other.get(1..),
    }
}

/// Parses a label, and returns the propositions that stand outside all parentheses. For each pair of
/// parentheses, the propositions directly inside it are added to `groups`.
fn propositions_in<'a>(
    label: &'a [u8],
    count: usize,
    groups: &mut Vec<IndexSet<usize>>,
) -> Option<(&'a [u8], IndexSet<usize>)> {
    let atom = |input| match factor(input, count)? {
        (rest, Factor::Proposition(number)) => Ok((rest, vec![number as usize])),
        (rest, _) => Ok((rest, Vec::new())),
    };
    let apply = |connective, _, operands: Drain<'_, Vec<usize>>| {
        let mut numbers: Vec<usize> = operands.flatten().collect();
        if connective == Connective::Parentheses {
            groups.push(numbers.drain(..).collect());
        }
        Ok(numbers)
    };
    expression(label, atom, apply).ok().map(|(rest, numbers)| (rest, IndexSet::from_iter(numbers)))
}
