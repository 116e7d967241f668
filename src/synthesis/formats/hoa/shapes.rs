//! Numbers the distinct labels and the distinct shapes (a state's list of labels), and checks each shape for
//! determinism once.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::header::Header;
use super::refuse_at;
use crate::support::diagnostic::shown;
use crate::support::overrun::Attempt;
use crate::support::tokens::{Refusal, refuse};
use crate::synthesis::automaton::{Edge, Proposition, proposition_of};
use crate::synthesis::bdd::{Bdd, Space};

/// The label that never holds.
const FALSE: u32 = 0;
/// Up to this many cubes are compared pair by pair.
const FEW_CUBES: usize = 16;

/// An edge as the file has it.
#[derive(Clone, Copy)]
pub(super) struct ParsedEdge<'a> {
    pub(super) label: u32,
    pub(super) edge: Edge,
    /// The rest of the text from this edge on, for messages.
    pub(super) place: &'a [u8],
}

/// A cube over the first 128 propositions in the order of the BDDs, as bit sets: which propositions it fixes,
/// and their values.
#[derive(Clone, Copy)]
struct Mask {
    fixed: u128,
    values: u128,
}

pub(super) struct Shapes<'s> {
    space: &'s Space,
    propositions: &'s [Proposition],
    places: &'s [usize],
    is_deterministic: bool,
    labels: IndexMap<Bdd, Option<Mask>, RandomState>,
    shapes: IndexMap<Vec<u32>, Vec<Bdd>, RandomState>,
    key: Vec<u32>,
}

impl<'s> Shapes<'s> {
    pub(super) fn new(space: &'s Space, header: &'s Header<'_>) -> Shapes<'s> {
        let labels = IndexMap::from_iter([(space.constant(false), None)]);
        Shapes {
            space,
            propositions: &header.propositions,
            places: &header.places,
            is_deterministic: header.is_deterministic,
            labels,
            shapes: IndexMap::from_iter([(Vec::new(), Vec::new())]),
            key: Vec::new(),
        }
    }

    pub(super) fn into_lists(self) -> Vec<Vec<Bdd>> {
        self.shapes.into_values().collect()
    }

    pub(super) fn label_number(&mut self, label: Bdd) -> u32 {
        let entry = self.labels.entry(label);
        let number = entry.index() as u32;
        entry.or_insert_with_key(|label| as_mask(self.space, label));
        number
    }

    /// Returns the number of a state's shape, and sorts `edges` into the order of that shape. Edges with a
    /// false label are dropped. In a specification, overlapping edges are joined if they have the same target
    /// and colours, and are an error otherwise. `place` locates the state for messages.
    pub(super) fn shape_number(
        &mut self,
        edges: &mut Vec<ParsedEdge<'_>>,
        place: &[u8],
    ) -> Result<u32, nom::Err<Refusal>> {
        edges.retain(|written| written.label != FALSE);
        if let Some(known) = self.known(edges) {
            return Ok(known);
        } else if self.is_deterministic && !refuse_at(place, self.are_disjoint(edges))? {
            refuse_at(place, self.join_equal_edges(edges))?;
            if let Some((later, message)) = refuse_at(place, self.first_overlap(edges))? {
                refuse::<()>(edges[later].place, message)?;
            } else if let Some(known) = self.known(edges) {
                return Ok(known);
            }
        }
        let labels = edges.iter().map(|written| self.label(written).clone()).collect();
        Ok(self.shapes.insert_full(self.key.clone(), labels).0 as u32)
    }

    /// Sorts `edges` by label, leaves their labels in `self.key`, and returns the number of that shape if it
    /// has come before.
    fn known(&mut self, edges: &mut [ParsedEdge<'_>]) -> Option<u32> {
        edges.sort_by_key(|written| written.label);
        self.key.clear();
        self.key.extend(edges.iter().map(|written| written.label));
        self.shapes.get_index_of(&self.key).map(|number| number as u32)
    }

    pub(super) fn label(&self, written: &ParsedEdge<'_>) -> &Bdd {
        self.labels.get_index(written.label as usize).expect("labels are never removed").0
    }

    /// Whether no two labels overlap. Cubes are compared as bit masks, since the BDD of their union is slow
    /// to build.
    fn are_disjoint(&self, edges: &[ParsedEdge<'_>]) -> Attempt<bool> {
        let mask = |written: &&ParsedEdge<'_>| self.labels[written.label as usize];
        let (cubes, others): (Vec<&ParsedEdge<'_>>, Vec<_>) =
            edges.iter().partition(|written| mask(written).is_some());
        let mut union = self.space.constant(false);
        for (position, written) in others.iter().chain(&cubes).enumerate() {
            if self.space.intersects(&union, self.label(written))? {
                return Ok(false);
            } else if position < others.len() && position + 1 < edges.len() {
                union = self.space.or(&union, self.label(written))?;
            }
        }
        are_disjoint_cubes(self.space, &mut cubes.iter().filter_map(mask).collect::<Vec<Mask>>())
    }

    /// Joins edges with the same target and colours, which may overlap since no run can tell them apart. The
    /// result is in the file's order.
    fn join_equal_edges<'a>(&mut self, edges: &mut Vec<ParsedEdge<'a>>) -> Attempt<()> {
        edges.sort_by_key(|written| std::cmp::Reverse(written.place.len()));
        let mut joined: IndexMap<Edge, (&'a [u8], Bdd)> = IndexMap::new();
        for written in edges.drain(..) {
            let (_, label) =
                joined.entry(written.edge).or_insert((written.place, self.space.constant(false)));
            *label = self.space.or(label, self.label(&written))?;
        }
        for (edge, (place, label)) in joined {
            edges.push(ParsedEdge { label: self.label_number(label), edge, place });
        }
        Ok(())
    }

    /// The first edge that can be taken when an earlier one can, and a message that says when.
    fn first_overlap(&self, edges: &[ParsedEdge<'_>]) -> Attempt<Option<(usize, String)>> {
        let space = self.space;
        let mut union = space.constant(false);
        for (position, later) in edges.iter().enumerate() {
            if space.intersects(&union, self.label(later))? {
                for earlier in edges {
                    let both = space.and(self.label(earlier), self.label(later))?;
                    if !space.is_false(&both) {
                        return Ok(Some((position, self.describe_overlap(earlier.edge.target, &both))));
                    }
                }
            }
            union = space.or(&union, self.label(later))?;
        }
        Ok(None)
    }

    fn describe_overlap(&self, other_target: u32, both: &Bdd) -> String {
        const MOST_SHOWN: usize = 8;
        let example = self.space.example(both);
        let mut values = Vec::new();
        for &(variable, value) in example.iter().take(MOST_SHOWN) {
            let number = self.places.iter().position(|&place| place == proposition_of(variable));
            values.extend(
                number.map(|number| format!("{} is {value}", shown(&self.propositions[number].name))),
            );
        }
        let when = match example.len() {
            0 => "always".to_owned(),
            1..=MOST_SHOWN => format!("when {}", values.join(", ")),
            _ => format!("when {}, and so on", values.join(", ")),
        };
        format!(
            "the automaton is nondeterministic: this edge and an earlier one to state {other_target} can both be taken {when}"
        )
    }
}

fn as_mask(space: &Space, label: &Bdd) -> Option<Mask> {
    let mut mask = Mask { fixed: 0, values: 0 };
    let mut rest = label.clone();
    while let Some((variable, [low, high])) = rest.split() {
        let bit = 1u128.checked_shl(proposition_of(variable) as u32)?;
        mask.fixed |= bit;
        if space.is_false(&low) {
            mask.values |= bit;
            rest = high;
        } else if space.is_false(&high) {
            rest = low;
        } else {
            return None;
        }
    }
    Some(mask)
}

/// Whether no two of the cubes overlap. Two cubes are disjoint if they differ in a proposition that all cubes
/// fix, so a long list is first grouped by those propositions, and only cubes within a group are compared.
fn are_disjoint_cubes(space: &Space, masks: &mut [Mask]) -> Attempt<bool> {
    let common = masks.iter().fold(u128::MAX, |common, mask| common & mask.fixed);
    if masks.len() > FEW_CUBES && masks.iter().any(|mask| (mask.values ^ masks[0].values) & common != 0) {
        masks.sort_unstable_by_key(|mask| mask.values & common);
        for group in masks.chunk_by_mut(|left, right| (left.values ^ right.values) & common == 0) {
            if !are_disjoint_cubes(space, group)? {
                return Ok(false);
            }
        }
        return Ok(true);
    }
    for (position, later) in masks.iter().enumerate() {
        space.spend(2 * position as u64)?;
        if masks[..position].iter().any(|mask| (mask.values ^ later.values) & mask.fixed & later.fixed == 0) {
            return Ok(false);
        }
    }
    Ok(true)
}
