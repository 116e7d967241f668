//! Where generated nodes go: straight to text, or into a game.

use std::fmt;
use std::io::{self, Write};
use std::sync::atomic::{AtomicU32, Ordering};

use crate::format::game_writer::GameWriter;
use crate::ir::{Adjacency, Game, Node, Player};

/// Takes the number of nodes, and then the nodes in the order of their ids.
pub(super) trait Sink {
    fn begin(&mut self, node_count: u32);

    /// `successors` are distinct.
    fn labelled(
        &mut self,
        priority: u32,
        owner: Player,
        successors: impl IntoIterator<Item = u32>,
        label: fmt::Arguments<'_>,
    ) -> io::Result<()>;

    fn node(
        &mut self,
        priority: u32,
        owner: Player,
        successors: impl IntoIterator<Item = u32>,
    ) -> io::Result<()> {
        self.labelled(priority, owner, successors, format_args!(""))
    }
}

/// How far the writing is, for another thread to show.
#[derive(Default)]
pub(crate) struct NodeCounts {
    pub(crate) total: AtomicU32,
    pub(crate) written: AtomicU32,
}

pub(super) struct Streamed<'a> {
    counts: &'a NodeCounts,
    writer: GameWriter<'a>,
    label: Vec<u8>,
}

impl<'a> Streamed<'a> {
    pub(super) fn new(sink: &'a mut dyn Write, counts: &'a NodeCounts) -> Streamed<'a> {
        Streamed { counts, writer: GameWriter::new(sink), label: Vec::new() }
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl Sink for Streamed<'_> {
    fn begin(&mut self, node_count: u32) {
        self.counts.total.store(node_count, Ordering::Relaxed);
        self.writer.header(node_count as usize, None);
    }

    fn labelled(
        &mut self,
        priority: u32,
        owner: Player,
        successors: impl IntoIterator<Item = u32>,
        label: fmt::Arguments<'_>,
    ) -> io::Result<()> {
        // There is one writer, so this needs no locked addition.
        self.counts.written.store(self.counts.written.load(Ordering::Relaxed) + 1, Ordering::Relaxed);
        self.label.clear();
        self.label.write_fmt(label)?;
        self.writer.node(priority, owner, successors.into_iter(), &self.label)
    }
}

#[derive(Default)]
pub(super) struct InMemory {
    priorities: Vec<u32>,
    owners: Vec<Player>,
    successors: Adjacency,
}

impl InMemory {
    pub(super) fn finish(self) -> Game {
        Game::new(self.priorities, self.owners, self.successors)
    }
}

impl Sink for InMemory {
    fn begin(&mut self, node_count: u32) {
        self.priorities.reserve_exact(node_count as usize);
        self.owners.reserve_exact(node_count as usize);
    }

    fn labelled(
        &mut self,
        priority: u32,
        owner: Player,
        successors: impl IntoIterator<Item = u32>,
        _: fmt::Arguments<'_>,
    ) -> io::Result<()> {
        self.priorities.push(priority);
        self.owners.push(owner);
        self.successors.push(successors.into_iter().map(Node));
        Ok(())
    }
}
