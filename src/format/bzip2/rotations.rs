//! Undoes the Burrows-Wheeler transform.
//!
//! Each row of the sorted rotations links to the next, and following that one chain misses the cache at every
//! step. So the chain is cut into pieces at one row in `ROWS_PER_PIECE`. `WALKERS` cursors follow different
//! pieces in lockstep, so that their misses overlap, and the pieces are then joined in order.

/// A piece starts at each row that is congruent to the text's own row modulo this.
const ROWS_PER_PIECE: usize = 2048;
const WALKERS: usize = 16;
/// Marks a link to the start of a piece.
const ENDS_PIECE: u32 = 1 << 31;

#[derive(Default)]
pub(super) struct Rotations {
    /// For each row, its first byte, and above that the next row.
    links: Vec<u32>,
    /// The byte that each walker met at each step.
    steps: Vec<[u8; WALKERS]>,
}

#[derive(Clone, Copy, Default)]
struct Piece {
    walker: usize,
    first_step: usize,
    end_step: usize,
    next: usize,
}

impl Rotations {
    /// Replaces the last column by the text, which is row `first_row`.
    pub(super) fn undo(&mut self, column: &mut [u8], first_row: usize) {
        let remainder = first_row % ROWS_PER_PIECE;
        self.link(column, remainder);
        let pieces = self.walk(column.len(), remainder);
        // A text that repeats itself has a shorter chain, and goes round it several times.
        let mut piece = pieces[first_row / ROWS_PER_PIECE];
        let mut rest = column;
        while !rest.is_empty() {
            let steps = &self.steps[piece.first_step..piece.end_step];
            let (text, after) = rest.split_at_mut(steps.len().min(rest.len()));
            for (byte, step) in text.iter_mut().zip(steps) {
                *byte = step[piece.walker % WALKERS];
            }
            rest = after;
            piece = pieces[piece.next];
        }
    }

    fn link(&mut self, column: &[u8], remainder: usize) {
        // In a run of one byte, each increment of its count would wait for the previous one. So the column is
        // counted in four interleaved quarters, each with its own counts.
        let quarter = column.len() / 4;
        let parts = [0, 1, 2, 3].map(|part| &column[part * quarter..][..quarter]);
        let mut cursors = [[0u32; 256]; 4];
        for offset in 0..quarter {
            for (part, counts) in parts.iter().zip(&mut cursors) {
                counts[usize::from(part[offset])] += 1;
            }
        }
        for &byte in &column[4 * quarter..] {
            cursors[3][usize::from(byte)] += 1;
        }
        let mut total = 0;
        for byte in 0..256 {
            for counts in &mut cursors {
                total += std::mem::replace(&mut counts[byte], total);
            }
        }
        self.links.resize(column.len() + 1, 0);
        let links = self.links.as_mut_slice();
        let mut place = |part: usize, row: usize, byte: u8| {
            let cursor = &mut cursors[part][usize::from(byte)];
            let mark = if row % ROWS_PER_PIECE == remainder { ENDS_PIECE } else { 0 };
            links[*cursor as usize] = mark | (row as u32) << 8 | u32::from(byte);
            *cursor += 1;
        };
        for offset in 0..quarter {
            for (number, part) in parts.iter().enumerate() {
                place(number, number * quarter + offset, part[offset]);
            }
        }
        for (row, &byte) in column.iter().enumerate().skip(4 * quarter) {
            place(3, row, byte);
        }
        // Walkers with nothing left to do go round this extra row.
        links[column.len()] = (column.len() as u32) << 8;
    }

    fn walk(&mut self, row_count: usize, remainder: usize) -> Vec<Piece> {
        let mut pieces = vec![Piece::default(); (row_count - remainder).div_ceil(ROWS_PER_PIECE)];
        let mut started = 0;
        let mut start_piece = |pieces: &mut [Piece], walker: usize, first_step: usize| {
            let Some(piece) = pieces.get_mut(started) else { return (started, row_count as u32) };
            *piece = Piece { walker, first_step, ..*piece };
            started += 1;
            (started - 1, ((started - 1) * ROWS_PER_PIECE + remainder) as u32)
        };
        let mut walked = [0; WALKERS];
        let mut rows = [0; WALKERS];
        for walker in 0..WALKERS {
            (walked[walker], rows[walker]) = start_piece(&mut pieces, walker, 0);
        }
        self.steps.clear();
        let mut unfinished = pieces.len();
        while unfinished > 0 {
            let mut links = [0; WALKERS];
            let mut bytes = [0; WALKERS];
            let mut marks = 0;
            for walker in 0..WALKERS {
                links[walker] = self.links[rows[walker] as usize];
                bytes[walker] = links[walker] as u8;
                rows[walker] = (links[walker] & !ENDS_PIECE) >> 8;
                marks |= links[walker];
            }
            self.steps.push(bytes);
            if marks & ENDS_PIECE != 0 {
                for walker in (0..WALKERS).filter(|&walker| links[walker] & ENDS_PIECE != 0) {
                    pieces[walked[walker]].end_step = self.steps.len();
                    pieces[walked[walker]].next = rows[walker] as usize / ROWS_PER_PIECE;
                    unfinished -= 1;
                    (walked[walker], rows[walker]) = start_piece(&mut pieces, walker, self.steps.len());
                }
            }
        }
        pieces
    }
}
