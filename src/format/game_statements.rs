//! Gathers the statements of a game file, a block at a time.

use super::blocks::{Block, parse_blocks};
use super::front_ends::FrontEnd;
use super::game_cuts::find_cut;
use super::game_syntax::{self, Statement, Title};
use super::source::{Failure, Source};
use crate::game::Definitions;
use crate::support::diagnostic::Fault;
use crate::support::limits;
use crate::support::tokens::{blanks, number};

pub(super) fn gather(
    source: &mut Source<'_>,
    threads: usize,
    keeps_labels: bool,
    is_incomplete: bool,
) -> Result<FileStatements, Failure> {
    let mut whole = FileStatements { size: source.size(), ..FileStatements::default() };
    parse_blocks(
        source,
        threads,
        find_cut,
        |start| match FrontEnd::of(start) {
            Some(other) if cfg!(feature = "synthesis") && other.reads_specifications() => {
                Err(Failure::IsFor(other))
            }
            _ => Ok(()),
        },
        |block, part: &mut BlockStatements| {
            part.parse(block, keeps_labels, is_incomplete).map(|()| part.definitions.measure())
        },
        |part, end| Ok(whole.add(part, end)?),
    )?;
    Ok(whole)
}

/// A statement other than a node, or something to warn of.
enum Remark {
    Title,
    Header { hint: Option<u64>, nodes_before: usize },
    Start(u64),
    Unterminated,
    Unexplored(u64),
    CutShort,
}

/// The statements of one block.
#[derive(Default)]
struct BlockStatements {
    definitions: Definitions,
    remarks: Vec<(u64, Remark)>,
    successors: Vec<u64>,
}

impl BlockStatements {
    fn parse(&mut self, block: Block<'_>, keeps_labels: bool, is_incomplete: bool) -> Result<(), Fault> {
        let mut rest = after_title(block);
        if rest.len() < block.text.len() {
            self.remarks.push((0, Remark::Title));
        }
        loop {
            let mut successor_count = self.definitions.narrow_successors().len();
            while let Ok((after, ())) = game_syntax::plain_line(rest, &mut self.definitions, keeps_labels) {
                rest = after;
                successor_count = self.definitions.narrow_successors().len();
            }
            self.definitions.narrow_successors().truncate(successor_count);
            self.successors.clear();
            if is_incomplete {
                rest = skip_separators(rest);
                if !rest.is_empty() && game_syntax::is_cut_short(rest) {
                    let offset = block.offset_of(rest);
                    self.remarks.push((offset, Remark::CutShort));
                    // Where the text ends in the id, that may have lost digits.
                    if let Ok(([_, ..], id)) = number(rest) {
                        self.remarks.push((offset, Remark::Unexplored(id)));
                    }
                    return Ok(());
                }
            }
            let Some((offset, statement)) =
                next_statement(block, &mut rest, |successor, _| self.successors.push(successor))?
            else {
                return Ok(());
            };
            match statement {
                Statement::Header(hint) => {
                    self.remarks.push((offset, Remark::Header { hint, nodes_before: self.definitions.len() }))
                }
                Statement::Start(id) => self.remarks.push((offset, Remark::Start(id))),
                Statement::Unexplored(id, _) if is_incomplete => {
                    self.remarks.push((offset, Remark::Unexplored(id)))
                }
                Statement::Unexplored(id, label) => {
                    let message = format!(
                        "node {id} has a label but no priority, owner or successors, as when Strix left it unexplored"
                    );
                    return Err(Fault::cut_off(block.offset_of(label), message));
                }
                Statement::Node(node) => {
                    if let Some(place) = node.unterminated {
                        self.remarks.push((block.offset_of(place), Remark::Unterminated));
                    }
                    let label = if keeps_labels { node.label } else { &[] };
                    self.definitions.push(node.id, node.priority, node.owner, &mut self.successors, label);
                }
            }
        }
    }
}

/// The statements of all the blocks so far.
#[derive(Default)]
pub(super) struct FileStatements {
    /// The size of the file, until it has been used to reserve memory.
    size: Option<u64>,
    pub(super) definitions: Definitions,
    /// The header and the start node, each as its offset in the text and its number.
    pub(super) header: Option<(u64, Option<u64>)>,
    pub(super) start: Option<(u64, u64)>,
    /// The offset of the first missing semicolon, and how many are missing.
    pub(super) unterminated: Option<(u64, usize)>,
    pub(super) warnings: Vec<Fault>,
    /// The ids of the nodes that the file names as unexplored, or was cut off in.
    pub(super) unexplored: Vec<u64>,
    highest_id: u32,
    last_node_end: u64,
}

impl FileStatements {
    fn add(&mut self, part: &mut BlockStatements, end: u64) -> Result<(), Fault> {
        for (offset, remark) in part.remarks.drain(..) {
            match remark {
                Remark::Title => {
                    self.warnings.push(Fault::new(offset, "the text above the header is ignored"))
                }
                Remark::Header { nodes_before, .. }
                    if self.header.is_some() || self.definitions.len() + nodes_before > 0 =>
                {
                    return Err(Fault::new(offset, "a second game starts here; a file holds one game"));
                }
                Remark::Header { hint, .. } => self.header = Some((offset, hint)),
                Remark::Start(id) if self.start.is_some_and(|start| start.1 != id) => {
                    return Err(Fault::new(offset, "a second start node; a game has one"));
                }
                Remark::Start(id) => self.start = Some((offset, id)),
                Remark::Unterminated => self.unterminated.get_or_insert((offset, 0)).1 += 1,
                Remark::Unexplored(id) => self.unexplored.push(id),
                Remark::CutShort => self
                    .warnings
                    .push(Fault::new(offset, "the last line is cut short, and counts as unexplored")),
            }
        }
        if part.definitions.len() == 0 {
            return if end - self.last_node_end > limits::LINE_BYTES as u64 {
                let excess = format!("more than {} MiB of text without a node", limits::LINE_BYTES >> 20);
                Err(Fault::past_limit(self.last_node_end, excess))
            } else {
                Ok(())
            };
        }
        self.highest_id = self.highest_id.max(part.definitions.highest_narrow_id());
        self.definitions.append(&mut part.definitions);
        if let Some(size) = self.size.take().filter(|&size| size > end) {
            self.definitions.reserve_times(size as f64 / end as f64);
        }
        let block_start = std::mem::replace(&mut self.last_node_end, end);
        if self.definitions.len().saturating_sub(self.highest_id as usize + 1) > limits::REDEFINITIONS {
            let excess = format!("nodes are defined again more than {} times", limits::REDEFINITIONS);
            return Err(Fault::past_limit(block_start, excess));
        }
        self.definitions.check_size().map_err(|message| Fault::new(block_start, message))
    }
}

fn skip_separators(mut text: &[u8]) -> &[u8] {
    while let [b';', after @ ..] = game_syntax::skip_blanks(text) {
        text = after;
    }
    game_syntax::skip_blanks(text)
}

fn after_title(block: Block<'_>) -> &[u8] {
    let is_first = block.offset_of(block.text) == 0;
    if is_first && let Title::Above(rest) = game_syntax::title(block.text) { rest } else { block.text }
}

/// Parses the statement at `rest` and moves `rest` past it. Returns it with its offset.
fn next_statement<'a>(
    block: Block<'a>,
    rest: &mut &'a [u8],
    on_successor: impl FnMut(u64, &'a [u8]),
) -> Result<Option<(u64, Statement<'a>)>, Fault> {
    let fault = |error| Fault::of_parser(error, block.end);
    let mut start = blanks(rest).map_err(fault)?.0;
    while let [b';', after @ ..] = start {
        start = blanks(after).map_err(fault)?.0;
    }
    if start.is_empty() {
        return Ok(None);
    }
    let (after, statement) = game_syntax::statement(start, on_successor).map_err(fault)?;
    // Going on from the start of the next line lets the fast path take over again.
    *rest = blanks(after).map_err(fault)?.0;
    Ok(Some((block.offset_of(start), statement)))
}

/// Reads the text again to find the node definition with index `definition`. Returns its offset and its id.
/// If `successor` is given, the offset is that of this successor in the definition.
pub(super) fn find(
    source: &mut Source<'_>,
    definition: usize,
    successor: Option<u64>,
) -> Result<(u64, u64), Failure> {
    let list_nodes = |block: Block<'_>, nodes: &mut Vec<(u64, u64)>| {
        let mut rest = after_title(block);
        loop {
            let mut place = None;
            let note = |id: u64, text: &[u8]| {
                place = place.or((Some(id) == successor).then(|| block.offset_of(text)))
            };
            match next_statement(block, &mut rest, note)? {
                Some((offset, Statement::Node(node))) => nodes.push((place.unwrap_or(offset), node.id)),
                Some(_) => {}
                None => return Ok(()),
            }
        }
    };
    let mut passed = 0;
    let mut found = None;
    let result = parse_blocks(
        source,
        1,
        find_cut,
        |_| Ok(()),
        list_nodes,
        |nodes, _| {
            found = found.or_else(|| nodes.get(definition - passed).copied());
            passed += nodes.drain(..).len();
            Ok(())
        },
    );
    // An incomplete game may end in a line that does not parse.
    found.map_or_else(|| result.map(|()| (0, 0)), Ok)
}
