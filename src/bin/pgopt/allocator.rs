//! The program's allocator: the system's, but the first arrays of middling size go into huge pages.
//!
//! A game from practice is solved in a few milliseconds, a good part of which are page faults for fresh
//! arrays. One huge page takes the place of 512 of them. The library leaves the choice of allocator to its
//! user. When memory runs out, this one lets the program say so.
//!
//! Beside the system's allocator, whole runs take 0.93 of the time on 21 large games, 0.90 on the 20 largest
//! real ones, and 1.02 on the other 244, for up to 3 MB more memory. With mimalloc they take 1.04, 1.05 and
//! 1.33, and the large games 40% more memory. These are geometric means of medians of up to 31 runs in turn.
//! Huge pages for the large arrays too gain a tenth on a random game of 10 million nodes, nothing on mCRL2's,
//! and cost 3% more memory, so they are not used.
#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering};

const HUGE_PAGE: usize = 2 << 20;
const POOL_BYTES: usize = 3 * HUGE_PAGE;
/// The sizes that the pool serves. A tiny game has nothing this large, and a large game's arrays must be
/// freed, which the pool never does.
const POOLED: RangeInclusive<usize> = 48 << 10..=1 << 20;
const ALIGNMENT: usize = 64;

/// The pool, with room to align it to a huge page. No part is handed out twice, so every block starts out
/// zeroed.
static mut SPACE: [u8; POOL_BYTES + HUGE_PAGE] = [0; POOL_BYTES + HUGE_PAGE];
static USED: AtomicUsize = AtomicUsize::new(0);

pub struct Allocator;

fn pool() -> *mut u8 {
    (&raw mut SPACE).cast::<u8>().map_addr(|address| address.next_multiple_of(HUGE_PAGE))
}

fn is_pooled(pointer: *mut u8) -> bool {
    pointer.addr().wrapping_sub(pool().addr()) < POOL_BYTES
}

#[inline]
fn from_pool(layout: Layout) -> Option<*mut u8> {
    if !POOLED.contains(&layout.size()) || layout.align() > ALIGNMENT {
        return None;
    }
    let after =
        |used: usize| Some(used + layout.size().next_multiple_of(ALIGNMENT)).filter(|&end| end <= POOL_BYTES);
    let offset = USED.fetch_update(Ordering::Relaxed, Ordering::Relaxed, after).ok()?;
    if offset == 0 {
        // SAFETY: the range lies in `SPACE`, and this advice changes no content. If it fails, pages stay
        // small.
        let _ = unsafe { rustix::mm::madvise(pool().cast(), POOL_BYTES, rustix::mm::Advice::LinuxHugepage) };
    }
    Some(pool().wrapping_add(offset))
}

/// Reports a failed allocation to the program, since Rust's own abort would not name the game.
#[inline]
fn checked(pointer: *mut u8) -> *mut u8 {
    if pointer.is_null() {
        pgopt::cli::out_of_memory();
    }
    pointer
}

// SAFETY: the blocks of the pool are disjoint, aligned, zeroed and never reused. All others are the system's,
// and go back to it with the caller's own guarantees.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        from_pool(layout).unwrap_or_else(|| checked(unsafe { System.alloc(layout) }))
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        from_pool(layout).unwrap_or_else(|| checked(unsafe { System.alloc_zeroed(layout) }))
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        if !is_pooled(pointer) {
            unsafe { System.dealloc(pointer, layout) }
        }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller guarantees that `size` makes a valid layout with this alignment.
        let resized = unsafe { Layout::from_size_align_unchecked(size, layout.align()) };
        let moved = match from_pool(resized) {
            Some(moved) => moved,
            None if is_pooled(pointer) => checked(unsafe { System.alloc(resized) }),
            None => return checked(unsafe { System.realloc(pointer, layout, size) }),
        };
        if !moved.is_null() {
            // SAFETY: both blocks hold this many bytes, and the new one is not the old.
            unsafe {
                moved.copy_from_nonoverlapping(pointer, size.min(layout.size()));
                self.dealloc(pointer, layout);
            }
        }
        moved
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_keep_their_content_into_the_pool_out_of_it_and_past_its_end() {
        let mut blocks: Vec<Vec<u8>> = Vec::new();
        for number in 0..40 {
            let mut block = vec![0u8; 50_000];
            assert!(block.iter().all(|&byte| byte == 0));
            block.fill(number);
            block.resize(if number % 2 == 0 { 500_000 } else { 2_000_000 }, number);
            blocks.push(block);
        }
        assert!(
            is_pooled(blocks[0].as_mut_ptr())
                && !is_pooled(blocks[1].as_mut_ptr())
                && !is_pooled(blocks[38].as_mut_ptr())
        );
        assert!(blocks.iter().zip(0..).all(|(block, number)| block.iter().all(|&byte| byte == number)));
    }
}
