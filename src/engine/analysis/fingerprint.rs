//! A hash of the game that is left, to tell whether two arenas hold the same one.

use crate::engine::arena::Arena;
use crate::support::fingerprint::Fingerprint;

/// Hashes the live nodes, their priorities and their edges. Map files store the result, so the function must
/// not change.
pub(crate) fn fingerprint(arena: &Arena) -> u64 {
    let mut hash = Fingerprint::default();
    for node in arena.nodes() {
        hash.add(u64::from(node.0) << 32 | u64::from(arena.priority(node)));
        // Only a rewrite changes owners, and maps of version 1 have none.
        if arena.counts.rewrites > 0 {
            hash.add(arena.owner(node) as u64);
        }
        hash.add_set(arena.successors(node).map(|next| next.0.into()));
    }
    hash.finish()
}
