//! Node definitions in the order of a file, and how they become a game.

use std::sync::Arc;

use super::numbers::Numbers;
use super::priorities::{self, Parity, Scale};
use super::{Adjacency, Game, Labels, Node, Player};
use crate::support::limits;

/// Up to this length, comparing all pairs finds repeats faster than sorting does.
const SHORT_LIST: usize = 32;

/// A successor that no definition has as its id.
#[derive(Debug)]
pub(crate) struct Undefined {
    pub(crate) definition: usize,
    pub(crate) id: u64,
    pub(crate) successor: u64,
}

/// The nodes of a file as parallel arrays. Ids come in any order and may repeat. In the usual case, ids
/// `0, 1, 2...`, the arrays are moved into the game as they are.
#[derive(Clone, Debug, Default)]
pub(crate) struct Definitions {
    /// The first `counted` definitions have their position as their id; `ids` holds the ids of the others.
    counted: usize,
    ids: Numbers,
    priorities: Numbers,
    owners: Vec<Player>,
    /// Where each definition's successors start.
    starts: Vec<u32>,
    successors: Numbers,
    labels: Labels,
}

impl Definitions {
    pub(crate) fn len(&self) -> usize {
        self.owners.len()
    }

    /// Adds a definition. It may reorder `successors`, to drop the repeated ones.
    pub(crate) fn push(
        &mut self,
        id: u64,
        priority: i64,
        owner: Player,
        successors: &mut [u64],
        label: &[u8],
    ) {
        self.labels.set(self.len(), label);
        self.ids.push(id);
        self.priorities.push(priority as u64);
        self.owners.push(owner);
        self.starts.push(self.successors.len() as u32);
        let distinct = drop_repeats(successors);
        for &successor in &successors[..distinct] {
            self.successors.push(successor);
        }
    }

    /// The reader's fast path appends successors below `u32::MAX` to this list, and then calls `complete`.
    #[inline]
    pub(crate) fn narrow_successors(&mut self) -> &mut Vec<u32> {
        &mut self.successors.narrow
    }

    /// Adds a definition whose successors are the narrow ones from `start` on. `are_distinct` rules out
    /// repeats.
    #[inline]
    pub(crate) fn complete(
        &mut self,
        (id, priority, owner): (u32, u32, Player),
        start: usize,
        are_distinct: bool,
        label: &[u8],
    ) {
        if !are_distinct {
            let distinct = drop_repeats(&mut self.successors.narrow[start..]);
            self.successors.narrow.truncate(start + distinct);
        }
        self.labels.set(self.len(), label);
        self.ids.narrow.push(id);
        self.priorities.narrow.push(priority);
        self.owners.push(owner);
        self.starts.push(start as u32);
    }

    /// Does some of the work of `into_game` now, so that the threads that parse share it.
    pub(crate) fn measure(&mut self) {
        self.priorities.measure();
        self.successors.measure();
    }

    /// Moves the definitions of `later` here.
    pub(crate) fn append(&mut self, later: &mut Definitions) {
        let offset = self.successors.len() as u32;
        self.labels.append(self.len(), &mut later.labels);
        self.ids.append(&mut later.ids);
        self.priorities.append(&mut later.priorities);
        self.owners.append(&mut later.owners);
        self.starts.extend(later.starts.drain(..).map(|start| start.wrapping_add(offset)));
        self.successors.append(&mut later.successors);
        self.count_ids();
    }

    /// Reserves room for `factor` times the current size. That is only an estimate, so a failed allocation is
    /// ignored.
    pub(crate) fn reserve_times(&mut self, factor: f64) {
        let nodes = (self.len() as f64 * factor) as usize;
        let edges = (self.successors.len() as f64 * factor) as usize;
        limits::with_fallible_allocation(|| {
            let _ = self.priorities.narrow.try_reserve_exact(nodes);
            let _ = self.owners.try_reserve_exact(nodes);
            let _ = self.starts.try_reserve_exact(nodes);
            let _ = self.successors.narrow.try_reserve_exact(edges);
        });
    }

    /// Says which limit the definitions so far are past, if any.
    pub(crate) fn check_size(&self) -> Result<(), String> {
        limits::check_game_size(self.len() as u128, self.successors.len() as u128)
    }

    /// The highest id in `ids`, where a wide one counts as `u32::MAX`. The first `counted` definitions are
    /// left out.
    pub(crate) fn highest_narrow_id(&self) -> u32 {
        self.ids.narrow.iter().copied().max().unwrap_or(0)
    }

    /// The successors and `others` that no definition has as its id, ascending and each once.
    pub(crate) fn undefined(&self, others: impl Iterator<Item = u64>) -> Vec<u64> {
        let mut defined: Vec<u64> = self.ids.iter().collect();
        defined.sort_unstable();
        let is_undefined = |id: &u64| *id >= self.counted as u64 && defined.binary_search(id).is_err();
        let mut undefined: Vec<u64> = self.successors.iter().chain(others).filter(is_undefined).collect();
        undefined.sort_unstable();
        undefined.dedup();
        undefined
    }

    /// The game, and the definitions that replaced a different one of the same id.
    pub(crate) fn into_game(mut self, parity: Parity) -> Result<(Game, Vec<usize>), Undefined> {
        self.count_ids();
        let first_id = if self.counted > 0 { Some(0) } else { self.ids.iter().next() };
        self.starts.push(self.successors.len() as u32);
        let (priorities, scale) = self.take_priorities(parity);
        let (mut game, redefinitions) = if self.counted == self.len() && self.successors.all_below(self.len())
        {
            let targets = self.successors.narrow.into_iter().map(Node).collect();
            let mut game = Game::new(priorities, self.owners, Adjacency::from_parts(self.starts, targets));
            game.labels = self.labels;
            (game, Vec::new())
        } else if let Some(game) = self.permuted(&priorities) {
            (game, Vec::new())
        } else {
            self.renumbered(&priorities)?
        };
        game.scale = scale;
        game.first_listed = first_id.and_then(|id| game.node(id));
        Ok((game, redefinitions))
    }

    /// Replaces `ids` by a higher `counted`, if those ids continue the sequence `0, 1, 2...`.
    fn count_ids(&mut self) {
        let in_order = || {
            let pairs = self.ids.narrow.iter().zip(self.counted as u32..);
            pairs.fold(true, |equal, (&id, position)| equal & (id == position))
        };
        if self.ids.narrow.first() == Some(&(self.counted as u32)) && in_order() {
            self.counted += self.ids.len();
            self.ids.narrow.clear();
        }
    }

    fn take_priorities(&mut self, parity: Parity) -> (Vec<u32>, Scale) {
        let written = std::mem::take(&mut self.priorities);
        if parity == Parity::Max && written.all_below(priorities::HIGHEST as usize + 1) {
            return (written.narrow, Scale::default());
        }
        priorities::normalise(&written.iter().map(|bits| bits as i64).collect::<Vec<i64>>(), parity)
    }

    /// The next most usual case: the ids have no gaps or repeats and all successors are among them, but they
    /// start above 0 or are out of order.
    fn permuted(&self, priorities: &[u32]) -> Option<Game> {
        let count = self.len();
        let lowest = if self.counted > 0 { 0 } else { self.ids.narrow.iter().copied().min()? };
        let end = lowest as usize + count;
        if end >= u32::MAX as usize
            || !self.ids.all_below(end)
            || !self.successors.narrow.iter().all(|&id| id >= lowest && (id as usize) < end)
        {
            return None;
        }
        let mut definitions = vec![u32::MAX; count];
        for (id, definition) in (0..self.counted as u32).chain(self.ids.narrow.iter().copied()).zip(0..) {
            definitions[(id - lowest) as usize] = definition;
        }
        if definitions.contains(&u32::MAX) {
            return None;
        }

        let mut starts = Vec::with_capacity(count + 1);
        let mut targets = Vec::with_capacity(self.successors.len());
        let mut labels = Labels::default();
        starts.push(0);
        for (position, &definition) in definitions.iter().enumerate() {
            let definition = definition as usize;
            let written = &self.successors.narrow
                [self.starts[definition] as usize..self.starts[definition + 1] as usize];
            targets.extend(written.iter().map(|id| Node(id - lowest)));
            starts.push(targets.len() as u32);
            labels.set(position, self.labels.get(definition).unwrap_or_default());
        }
        let mut game = Game::new(
            definitions.iter().map(|&definition| priorities[definition as usize]).collect(),
            definitions.iter().map(|&definition| self.owners[definition as usize]).collect(),
            Adjacency::from_parts(starts, targets),
        );
        game.labels = labels;
        if lowest != 0 {
            game.ids = Arc::new((lowest.into()..end as u64).collect());
        }
        Some(game)
    }

    /// The general case: sorts by id, keeps the last definition of each, and looks successors up.
    fn renumbered(&self, priorities: &[u32]) -> Result<(Game, Vec<usize>), Undefined> {
        let written: Vec<u64> = self.successors.iter().collect();
        let successors_of =
            |index: usize| &written[self.starts[index] as usize..self.starts[index + 1] as usize];
        let content = |index: usize| {
            let mut successors = successors_of(index).to_vec();
            successors.sort_unstable();
            (priorities[index], self.owners[index], successors)
        };

        let mut kept: Vec<(u64, usize)> = (0..self.counted as u64).chain(self.ids.iter()).zip(0..).collect();
        kept.sort_unstable();
        let mut redefinitions = Vec::new();
        kept.dedup_by(|later, earlier| {
            let same_id = later.0 == earlier.0;
            if same_id {
                if content(later.1) != content(earlier.1) {
                    redefinitions.push(later.1);
                }
                *earlier = *later;
            }
            same_id
        });
        redefinitions.sort_unstable();

        let ids: Vec<u64> = kept.iter().map(|&(id, _)| id).collect();
        let lowest = ids.first().copied().unwrap_or(0);
        let gapless = ids.last().is_none_or(|&highest| highest - lowest == ids.len() as u64 - 1);
        let find = |id: u64| {
            if gapless {
                id.checked_sub(lowest)
                    .filter(|&index| index < ids.len() as u64)
                    .map(|index| Node(index as u32))
            } else {
                ids.binary_search(&id).ok().map(Node::at)
            }
        };

        let mut successors = Adjacency::default();
        let mut labels = Labels::default();
        let mut first_undefined: Option<Undefined> = None;
        for (position, &(id, definition)) in kept.iter().enumerate() {
            successors.push(successors_of(definition).iter().filter_map(|&successor| {
                let node = find(successor);
                if node.is_none()
                    && first_undefined.as_ref().is_none_or(|first| definition < first.definition)
                {
                    first_undefined = Some(Undefined { definition, id, successor });
                }
                node
            }));
            labels.set(position, self.labels.get(definition).unwrap_or_default());
        }
        if let Some(undefined) = first_undefined {
            return Err(undefined);
        }
        let mut game = Game::new(
            kept.iter().map(|&(_, definition)| priorities[definition]).collect(),
            kept.iter().map(|&(_, definition)| self.owners[definition]).collect(),
            successors,
        );
        game.labels = labels;
        if !gapless || lowest != 0 {
            game.ids = Arc::new(ids);
        }
        Ok((game, redefinitions))
    }
}

/// Moves the distinct values to the front and counts them. Only a long list with repeats changes its order.
pub(crate) fn drop_repeats<T: Copy + Ord>(values: &mut [T]) -> usize {
    if values.len() > SHORT_LIST {
        if values.is_sorted_by(|left, right| left < right) {
            return values.len();
        }
        let mut sorted = values.to_vec();
        sorted.sort_unstable();
        sorted.dedup();
        if sorted.len() < values.len() {
            values[..sorted.len()].copy_from_slice(&sorted);
        }
        return sorted.len();
    }
    let mut distinct = 0;
    for index in 0..values.len() {
        let value = values[index];
        let is_new = !values[..distinct].contains(&value);
        values[distinct] = value;
        distinct += usize::from(is_new);
    }
    distinct
}
