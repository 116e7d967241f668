//! Matches the ports of a circuit or a machine with the propositions of a specification.

use foldhash::{HashMap, HashMapExt, HashSet};

use crate::support::diagnostic::shown;
use crate::synthesis::automaton::{Proposition, Side, Signal, set_by};
use crate::synthesis::formats::verilog::names::from_verilog;

/// The name of a port, if it has one.
pub(super) type Name<'a> = Option<&'a [u8]>;

/// The side whose signals match more of these port names, or `None` if the names fit both sides equally.
/// Loose matches are counted first, and exact matches break a tie.
pub(super) fn side_by_names(
    propositions: &[Proposition],
    inputs: &[Name<'_>],
    outputs: &[Name<'_>],
) -> Option<Side> {
    let matches = |side: Side, key: fn(&[u8]) -> Vec<u8>| {
        let count = |names: &[Name<'_>], setter: Side| {
            let keys: HashSet<Vec<u8>> = names.iter().flatten().map(|name| key(name)).collect();
            set_by(propositions, setter).filter(|(_, name)| keys.contains(&key(name))).count()
        };
        count(inputs, side.other()) + count(outputs, side)
    };
    let score = |side: Side| (matches(side, loose_key), matches(side, <[u8]>::to_vec));
    match score(Side::Controller).cmp(&score(Side::Environment)) {
        std::cmp::Ordering::Greater => Some(Side::Controller),
        std::cmp::Ordering::Less => Some(Side::Environment),
        std::cmp::Ordering::Equal => None,
    }
}

/// The proposition of each port, or `None` for an extra port. `kind` is "input" or "output", for messages.
///
/// Names match exactly, or else as Verilog spells them, or else without regard to case and blanks. Ports
/// without a name take the remaining propositions in order, if there is exactly one for each such port.
pub(super) fn connect<'a>(
    kind: &str,
    names: &[Name<'_>],
    propositions: impl Iterator<Item = (Signal, &'a [u8])>,
    notes: &mut Vec<String>,
) -> Result<Vec<Option<Signal>>, String> {
    let mut left: Vec<(Signal, &[u8])> = propositions.collect();
    let mut signals = vec![None; names.len()];
    for key in [<[u8]>::to_vec, from_verilog, loose_key] {
        let mut candidates: HashMap<Vec<u8>, Vec<(Signal, &[u8])>> = HashMap::new();
        for &(signal, name) in &left {
            candidates.entry(key(name)).or_default().push((signal, name));
        }
        let mut takers: HashMap<Signal, &[u8]> = HashMap::new();
        for (name, slot) in names.iter().zip(&mut signals) {
            let (Some(name), None) = (*name, *slot) else { continue };
            let (signal, proposition) = match candidates.get(&key(name)).map_or(&[][..], Vec::as_slice) {
                [] => continue,
                &[only] => only,
                [(_, one), (_, other), ..] => {
                    return Err(format!(
                        "its {kind} {} could be {} or {}",
                        shown(name),
                        shown(one),
                        shown(other)
                    ));
                }
            };
            match takers.insert(signal, name) {
                Some(other) if other == name => return Err(format!("it has two {kind}s {}", shown(name))),
                Some(other) => {
                    let [one, other, proposition] = [other, name, proposition].map(shown);
                    return Err(format!("both its {kind}s {one} and {other} could be {proposition}"));
                }
                None => *slot = Some(signal),
            }
        }
        left.retain(|(signal, _)| !takers.contains_key(signal));
    }

    let unnamed: Vec<usize> = (0..names.len()).filter(|&port| names[port].is_none()).collect();
    if unnamed.len() == left.len() {
        for (&port, &(signal, _)) in unnamed.iter().zip(&left) {
            signals[port] = Some(signal);
        }
        if unnamed.len() < names.len() {
            let taken = left.iter().map(|(_, name)| shown(name)).collect();
            notes.extend(
                listing(taken).map(|taken| format!("the {kind}s without a name are taken for {taken}")),
            );
        }
    } else if !names.is_empty() && unnamed.len() == names.len() {
        return Err(format!(
            "its {kind}s have no names, and there are {} of them, not {}",
            names.len(),
            left.len()
        ));
    }
    Ok(signals)
}

/// Adds notes that say how the ports without a proposition are treated.
pub(super) fn note_extra_ports(
    [inputs, outputs]: [(&[Name<'_>], &[Option<Signal>]); 2],
    notes: &mut Vec<String>,
) {
    let effects = [
        (
            inputs,
            "an input that the specification lacks is free, so the strategy must win whatever its value",
        ),
        (outputs, "an output that the specification lacks is ignored"),
    ];
    for ((names, signals), effect) in effects {
        let extra = (0..names.len()).filter(|&port| signals[port].is_none());
        let extra = extra.map(|port| names[port].map_or_else(|| format!("number {port}"), shown)).collect();
        notes.extend(listing(extra).map(|extra| format!("{effect}: {extra}")));
    }
}

/// The first few of `items`, or `None` if there are none.
pub(super) fn listing(mut items: Vec<String>) -> Option<String> {
    const MOST_SHOWN: usize = 8;
    if let more @ 1.. = items.len().saturating_sub(MOST_SHOWN) {
        items.truncate(MOST_SHOWN);
        items.push(format!("and {more} more"));
    }
    (!items.is_empty()).then(|| items.join(", "))
}

fn loose_key(name: &[u8]) -> Vec<u8> {
    let name = &from_verilog(name);
    match str::from_utf8(name) {
        Ok(text) => text.split_whitespace().collect::<String>().to_lowercase().into_bytes(),
        Err(_) => {
            name.iter().filter(|byte| !byte.is_ascii_whitespace()).map(u8::to_ascii_lowercase).collect()
        }
    }
}
