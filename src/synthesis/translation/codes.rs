//! Binary codes for an automaton's states that follow the formula's structure. A bit says that a component's
//! diagram depends on some atom or requires it, or that the memory is a certain leaf of the Zielonka tree.
//!
//! With such codes the next value of a bit depends on few others, however many states there are.

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use super::game::{FormulaGame, GameNode};
use crate::game::Player;
use crate::synthesis::diagrams::zielonka_tree::Memory;
use crate::synthesis::diagrams::{Diagram, Level};

const MOST_STATES: usize = 20_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Feature {
    /// The diagram at this place of the position depends on the variable.
    Has(usize, Level),
    /// The diagram at this place of the position is false unless the variable is true.
    Needs(usize, Level),
    Memory(Memory),
    /// A bit of a number that tells apart the states whose other features are the same.
    Serial(u32),
}

/// A distinct code for each of `states`, with 0 for the first. `None` if they are too many, or take over 31
/// bits.
pub(super) fn of(game: &mut FormulaGame, states: &[Result<GameNode, Player>]) -> Option<Vec<u32>> {
    let nodes: Vec<GameNode> = states.iter().copied().flatten().collect();
    if nodes.len() > MOST_STATES {
        return None;
    }
    // For each feature, the states that have it.
    let mut columns: IndexMap<Feature, Vec<usize>, RandomState> = IndexMap::default();
    let mut counts: HashMap<Vec<Feature>, u32> = HashMap::default();
    for (state, node) in nodes.iter().enumerate() {
        let mut features = vec![Feature::Memory(node.memory)];
        for (place, &diagram) in game.positions.get(node.position).to_vec().iter().enumerate() {
            let diagrams = &mut game.positions.atoms.diagrams;
            for level in diagrams.support(diagram).0 {
                let variable = diagrams.node(level, [Diagram::FALSE, Diagram::TRUE]).ok()?;
                features.push(Feature::Has(place, level));
                features.extend(
                    diagrams.implies(diagram, variable).ok()?.then_some(Feature::Needs(place, level)),
                );
            }
        }
        let count = counts.entry(features.clone()).or_default();
        features.extend((0..u32::BITS).filter(|bit| *count >> bit & 1 == 1).map(Feature::Serial));
        *count += 1;
        for feature in features {
            columns.entry(feature).or_default().push(state);
        }
    }
    // Each feature gives a bit, inverted if the first state has the feature. Constant and repeated bits are
    // left out.
    let mut codes = vec![0; nodes.len()];
    let mut bits = HashSet::default();
    for states in columns.values() {
        let mut bit = vec![states[0] == 0; nodes.len()];
        for &state in states {
            bit[state] = states[0] != 0;
        }
        if !bit.contains(&true) || bits.contains(&bit) {
            continue;
        } else if bits.len() == 31 {
            return None;
        }
        for (code, &is_set) in codes.iter_mut().zip(&bit) {
            *code |= u32::from(is_set) << bits.len();
        }
        bits.insert(bit);
    }
    // The sinks take any codes that are left.
    let (mut of_nodes, mut unused) = (codes.iter().copied(), (0..).filter(|code| !codes.contains(code)));
    states.iter().map(|state| if state.is_ok() { of_nodes.next() } else { unused.next() }).collect()
}
