//! What the trail lacks for telling a run step by step: where each award ends, and which pass made each
//! change.

use super::Arena;
use super::history::{self, Operation};
use super::trail::Mark;

/// An arena keeps one only on request. Nothing that a pass decides depends on it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Journal {
    awards: Vec<Award>,
    /// The text of each pass, with the point at which it ended.
    passes: Vec<(String, Mark)>,
    /// Of the award that comes next.
    fatal_priorities: Option<[u32; 2]>,
}

/// Its bounds are positions in `Arena::gone`.
#[derive(Clone, Debug)]
struct Award {
    first: usize,
    first_attracted: usize,
    end: usize,
    fatal_priorities: Option<[u32; 2]>,
}

/// One change to an arena, with what the journal knows of it.
pub(crate) struct Entry<'a> {
    pub(crate) operation: Operation,
    pub(crate) pass: &'a str,
    /// For an award, how many of its last nodes the attractor added.
    pub(crate) attracted: usize,
    /// For a fatal attractor, the lowest and the highest priority of its targets.
    pub(crate) fatal_priorities: Option<[u32; 2]>,
}

impl Journal {
    pub(super) fn note_award(&mut self, first: usize, first_attracted: usize, end: usize) {
        let fatal_priorities = self.fatal_priorities.take();
        if first < end {
            self.awards.push(Award { first, first_attracted, end, fatal_priorities });
        }
    }
}

/// Says that the next award is a fatal attractor, to targets from the first priority up to the second.
#[inline]
pub(crate) fn count_fatal_attractor(arena: &mut Arena, priorities: [u32; 2]) {
    arena.counts.fatal_attractors += 1;
    if let Some(journal) = &mut arena.journal {
        journal.fatal_priorities = Some(priorities);
    }
}

pub(crate) fn note_end_of_pass(arena: &mut Arena, text: &str) {
    let mark = arena.mark();
    if let Some(journal) = &mut arena.journal {
        journal.passes.push((text.to_owned(), mark));
    }
}

/// The changes to an arena that keeps a journal, first to last.
pub(crate) fn entries(arena: &Arena) -> Vec<Entry<'_>> {
    let Some(journal) = &arena.journal else { return Vec::new() };
    let of_awards = journal.awards.iter().flat_map(|award| [award.first, award.end]);
    let mut borders: Vec<usize> = of_awards.chain(journal.passes.iter().map(|(_, end)| end.gone)).collect();
    borders.sort_unstable();
    let mut entries = Vec::new();
    for (start, operation) in history::split_at(arena, &borders) {
        let pass =
            journal.passes.partition_point(|(_, end)| end.steps <= start.steps && end.gone <= start.gone);
        let award = journal.awards.binary_search_by_key(&start.gone, |award| award.first).ok();
        let award = award
            .filter(|_| matches!(operation, Operation::Award(..)))
            .map(|position| &journal.awards[position]);
        entries.push(Entry {
            operation,
            pass: journal.passes.get(pass).map_or("", |(text, _)| text),
            attracted: award.map_or(0, |award| award.end - award.first_attracted),
            fatal_priorities: award.and_then(|award| award.fatal_priorities),
        });
    }
    entries
}
