//! Starts an OxiDD manager within the memory and threads that the system grants.
//!
//! OxiDD reserves room for all its nodes at once, and starts two threads, one with a stack of 1 GiB unless
//! the environment says otherwise. It panics if any of that is refused, so memory and threads are probed here
//! first.

use std::io;
use std::sync::Mutex;
use std::time::Duration;

use oxidd::bcdd::BCDDManagerRef;

use crate::support::limits;
use crate::support::parallel::lock;

/// OxiDD takes the size of its worker's stack from this variable, and from nowhere else.
pub(crate) const STACK_VARIABLE: &str = "OXIDD_STACK_SIZE";
/// The worker stays idle, since all operations run on the caller's thread.
pub(crate) const SUFFICIENT_STACK: usize = 1 << 20;
const DEFAULT_STACK: usize = 1 << 30;
/// A node takes 16 bytes. Asking for four times that leaves most of a small address space to the rest of the
/// work.
const SPACE_PER_NODE: usize = 64;
const FEWEST_NODES: usize = 1 << 18;

/// Returns the manager and its capacity in nodes. The capacity is `most_nodes`, or less if memory is short.
pub(super) fn start(most_nodes: usize, cache_entries: usize) -> io::Result<(BCDDManagerRef, usize)> {
    let mut result = try_to_start(most_nodes, cache_entries);
    // The threads of an earlier manager may take a moment to end.
    for pause in [1, 10, 100] {
        if result.is_err() {
            std::thread::sleep(Duration::from_millis(pause));
            result = try_to_start(most_nodes, cache_entries);
        }
    }
    result
}

fn try_to_start(most_nodes: usize, cache_entries: usize) -> io::Result<(BCDDManagerRef, usize)> {
    let stack =
        std::env::var(STACK_VARIABLE).ok().and_then(|size| size.parse().ok()).unwrap_or(DEFAULT_STACK);
    let fits = |nodes: usize| limits::has_memory_for(stack.saturating_add(nodes * SPACE_PER_NODE));
    let mut nodes = most_nodes;
    while !fits(nodes) {
        nodes /= 2;
        if nodes < FEWEST_NODES {
            let mut cause = "out of memory: there is no room for the BDDs of a specification".to_owned();
            if stack > SUFFICIENT_STACK {
                cause +=
                    &format!("; {STACK_VARIABLE}={SUFFICIENT_STACK} in the environment makes them need less");
            }
            return Err(io::Error::new(io::ErrorKind::OutOfMemory, cause));
        }
    }
    let refused =
        || io::Error::other("the system refuses the two threads that the BDDs of a specification need");
    probe_threads(stack).map_err(|_| refused())?;
    // Another process can still take the last thread first.
    let manager =
        std::panic::catch_unwind(|| oxidd::bcdd::new_manager(nodes, cache_entries.min(nodes / 4), 1));
    Ok((manager.map_err(|_| refused())?, nodes))
}

/// Tests whether two threads with the stack sizes of OxiDD's can be alive at once.
fn probe_threads(stack: usize) -> io::Result<()> {
    let keep_alive = Mutex::new(());
    std::thread::scope(|scope| {
        let guard = lock(&keep_alive);
        let builders = [std::thread::Builder::new().stack_size(stack), std::thread::Builder::new()];
        let threads = builders.map(|builder| builder.spawn_scoped(scope, || drop(lock(&keep_alive))));
        drop(guard);
        for thread in threads {
            let _ = thread?.join();
        }
        Ok(())
    })
}
