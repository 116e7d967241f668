//! Computes a value bottom-up over a graph without cycles. It does not recurse, so the graph may have any
//! depth.

use std::hash::Hash;

use foldhash::HashMap;

/// The value of `root`. That of a key is `combine` of the values of its `operands`, and is kept in `known`.
/// Both functions get `context`, which they may change.
pub(crate) fn fold<C, K: Copy + Eq + Hash, V: Clone, E>(
    context: &mut C,
    root: K,
    known: &mut HashMap<K, V>,
    mut operands: impl FnMut(&mut C, K) -> Result<Vec<K>, E>,
    mut combine: impl FnMut(&mut C, K, Vec<V>) -> Result<V, E>,
) -> Result<V, E> {
    let mut stack = vec![(root, None)];
    while let Some((key, listed)) = stack.pop() {
        match listed {
            None if known.contains_key(&key) => {}
            None => {
                let keys = operands(context, key)?;
                let place = stack.len();
                stack.push((key, None));
                stack.extend(keys.iter().rev().map(|&operand| (operand, None)));
                stack[place].1 = Some(keys);
            }
            Some(keys) => {
                let values = keys.iter().map(|operand| known[operand].clone()).collect();
                let value = combine(context, key, values)?;
                known.insert(key, value);
            }
        }
    }
    Ok(known[&root].clone())
}
