//! Searches a long list of successors from where the last search ended.
//!
//! This is the watched literal of SAT solvers. Escapes only vanish while a region grows, so a search that
//! goes on from the last one passes each edge at most twice. Unlike a counter, a watch needs no reset.

use crate::game::ir::Node;

/// A list of up to this length is scanned from its start, and a longer one from its watch.
pub(super) const SCANNED_AFRESH: usize = 8;

/// Whether `is_wanted` accepts any of `nodes`. The search starts at position `watch`, wraps round, and stores
/// the position of a hit in `watch`.
#[inline(always)]
pub(crate) fn find_from(watch: &mut u32, nodes: &[Node], mut is_wanted: impl FnMut(&Node) -> bool) -> bool {
    let (before, after) = nodes.split_at(nodes.len().min(*watch as usize));
    let found = after.iter().position(&mut is_wanted).map(|offset| before.len() + offset);
    let Some(position) = found.or_else(|| before.iter().position(is_wanted)) else { return false };
    *watch = position as u32;
    true
}
