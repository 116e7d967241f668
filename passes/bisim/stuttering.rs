//! Refines classes of nodes to the coarsest stuttering bisimulation within them.
//!
//! A node's *signature* is the set of classes that it can enter after moving inside its own class. The set
//! includes its own class if a play can stay there for ever. Classes are split by signature until none
//! splits. A round starts only from the nodes that changed class in the last round, and their predecessors.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::fast::FixedState;
use indexmap::IndexSet;

use crate::engine::arena::{Arena, Stop};
use crate::game::Node;
use crate::game::graph::scc::Sccs;

/// Signatures may hold this many entries for each node and edge.
const MOST_ENTRIES: u64 = 32;
/// Entries allowed on top of that, so that no small game runs out.
const SPARE_ENTRIES: u64 = 1 << 20;

/// `classes` has a number below the number of live nodes for each of them.
///
/// On a long path inside a class, with another exit at each step, signatures take quadratic room. If they
/// grow that large, the result is the finer strong bisimulation, in which no move counts as inside a class.
pub(super) fn refine_by_stuttering(arena: &Arena, classes: &mut [u32]) -> Result<(), Stop> {
    let initial = classes.to_vec();
    if !refine(arena, classes, true)? {
        classes.copy_from_slice(&initial);
        refine(arena, classes, false)?;
    }
    Ok(())
}

/// Returns `false` if it gave up for lack of room.
fn refine(arena: &Arena, classes: &mut [u32], stutters: bool) -> Result<bool, Stop> {
    // A cycle inside a class is never split, so each such SCC, a *unit*, moves as one.
    let mut units = Sccs::new(arena.capacity());
    let initial = &*classes;
    units.search(arena.nodes(), |node| {
        arena.successors(node).filter(move |&next| stutters && initial[next] == initial[node])
    });
    let mut sizes = vec![0; arena.live_count()];
    for unit in units.iter() {
        sizes[classes[unit[0]] as usize] += 1;
    }
    let mut refinement = Refinement {
        arena,
        units: &units,
        classes,
        sizes,
        stutters,
        room: if stutters { MOST_ENTRIES * arena.size() + SPARE_ENTRIES } else { u64::MAX },
        signatures: IndexSet::default(),
        signature_of: vec![usize::MAX; units.len()],
        due: (0..units.len()).collect(),
        is_due: vec![true; units.len()],
    };
    while !refinement.due.is_empty() {
        let Some(mut changes) = refinement.update_signatures()? else { return Ok(false) };
        changes.sort_unstable_by_key(|change| u64::from(change.class) << 32 | change.signature as u64);
        for changes in changes.chunk_by(|left, right| left.class == right.class) {
            refinement.split(changes);
        }
    }
    Ok(true)
}

struct Refinement<'a> {
    arena: &'a Arena,
    units: &'a Sccs,
    classes: &'a mut [u32],
    /// The number of units in each class.
    sizes: Vec<usize>,
    stutters: bool,
    /// How many more entries `signatures` may take.
    room: u64,
    signatures: IndexSet<Vec<u32>, FixedState>,
    signature_of: Vec<usize>,
    /// The units to look at in the next round.
    due: Vec<usize>,
    is_due: Vec<bool>,
}

#[derive(PartialEq, Eq)]
struct Change {
    class: u32,
    signature: usize,
    unit: usize,
}

impl Refinement<'_> {
    fn update_signatures(&mut self) -> Result<Option<Vec<Change>>, Stop> {
        let arena = self.arena;
        let units = self.units;
        let mut changes = Vec::new();
        let mut entered = Vec::new();
        let mut inherited = Vec::new();
        // A unit inherits the signatures of its successors in the same class, so units are taken bottom up.
        // When a signature changes, the units that inherit it join this round as `heirs`.
        let mut listed = std::mem::take(&mut self.due);
        listed.sort_unstable_by_key(|&unit| Reverse(unit));
        let mut heirs: BinaryHeap<Reverse<usize>> = BinaryHeap::new();
        while let Some(unit) = listed
            .pop_if(|unit| heirs.peek().is_none_or(|heir| *unit < heir.0))
            .or_else(|| heirs.pop().map(|heir| heir.0))
        {
            arena.check_limits()?;
            self.is_due[unit] = false;
            let class = self.classes[units.get(unit)[0]];
            entered.clear();
            for next in units.get(unit).iter().flat_map(|&node| arena.successors(node)) {
                match units.component_of(next) {
                    other if self.stutters && other != unit && self.classes[next] == class => {
                        inherited.push(self.signature_of[other])
                    }
                    _ => entered.push(self.classes[next]),
                }
            }

            inherited.sort_unstable();
            inherited.dedup();
            for signature in inherited.drain(..) {
                entered.extend(&self.signatures[signature]);
            }
            arena.spend(entered.len());
            entered.sort_unstable();
            entered.dedup();
            let signature = self.signatures.get_index_of(&entered).unwrap_or_else(|| {
                self.room = self.room.saturating_sub(entered.len() as u64);
                self.signatures.insert_full(entered.clone()).0
            });
            if self.room == 0 {
                return Ok(None);
            }
            if std::mem::replace(&mut self.signature_of[unit], signature) != signature {
                changes.push(Change { class, signature, unit });
                for heir in units.get(unit).iter().flat_map(|&node| arena.predecessors(node)) {
                    let other = units.component_of(heir);
                    if self.stutters
                        && self.classes[heir] == class
                        && other != unit
                        && !std::mem::replace(&mut self.is_due[other], true)
                    {
                        heirs.push(Reverse(other));
                    }
                }
            }
        }
        Ok(Some(changes))
    }

    /// The units that did not change keep the class. If all changed, the largest group does.
    fn split(&mut self, changes: &[Change]) {
        let arena = self.arena;
        let units = self.units;
        let class = changes[0].class as usize;
        let groups = changes.chunk_by(|left, right| left.signature == right.signature);
        let staying =
            groups.clone().max_by_key(|group| group.len()).filter(|_| changes.len() == self.sizes[class]);
        for group in groups.filter(|&group| Some(&group[0]) != staying.map(|staying| &staying[0])) {
            self.sizes[class] -= group.len();
            self.sizes.push(group.len());
            for &node in group.iter().flat_map(|change| units.get(change.unit)) {
                self.classes[node] = self.sizes.len() as u32 - 1;
                for neighbour in arena.predecessors(node).chain([node]) {
                    self.make_due(neighbour);
                }
            }
        }
    }

    fn make_due(&mut self, node: Node) {
        let unit = self.units.component_of(node);
        if !std::mem::replace(&mut self.is_due[unit], true) {
            self.due.push(unit);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_stuttering_a_step_inside_a_class_counts() {
        let arena = Arena::new(&"0 0 0 1; 1 0 0 3; 2 0 0 3; 3 1 0 3;".parse().unwrap());
        for (stutters, is_0_like_1) in [(true, true), (false, false)] {
            let mut classes = [0, 0, 0, 1, 0];
            assert!(refine(&arena, &mut classes, stutters).unwrap());
            assert_eq!(
                (classes[0] == classes[1], classes[1] == classes[2], classes[2] == classes[3]),
                (is_0_like_1, true, false)
            );
        }
    }
}
