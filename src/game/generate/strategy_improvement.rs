//! Friedmann's exponential lower bound for strategy improvement with the switch-all rule.
//!
//! Nodes carry the letters of his construction: eight single nodes, a deceleration lane `a`, `b` of two steps
//! for each bit, and a gadget for each bit. The last bit has no `v`.

use std::io;

use super::sink::Sink;
use crate::game::ir::Player::{Even, Odd};

pub(super) fn generate(n: u32, sink: &mut impl Sink) -> io::Result<()> {
    let [q, p, s, t, x, y, w, d] = std::array::from_fn(|id| id as u32);
    let [a, b] = [0, 1].map(|offset| move |step: u32| 8 + 2 * step + offset);
    let [e, f, g, h, k, l, m, r, z, v] =
        std::array::from_fn(|offset| move |bit: u32| 8 + 4 * n + 10 * bit + offset as u32);
    sink.begin(14 * n + 7);

    for (name, priority, owner, successors) in [
        ('q', 1, Odd, vec![q]),
        ('p', 16 * n + 12, Odd, vec![q]),
        ('s', 2, Even, [p].into_iter().chain((0..n).map(k)).collect()),
        ('t', 3, Even, vec![s, x]),
        ('x', 12 * n + 10, Even, vec![y, w]),
        ('y', 5, Even, vec![w, l(0)]),
        ('w', 7, Even, [p, y].into_iter().chain((1..n).map(l)).collect()),
        ('d', 12 * n + 8, Even, vec![t, x]),
    ] {
        sink.labelled(priority, owner, successors, format_args!("{name}"))?;
    }
    for step in 0..2 * n {
        let below = if step < 2 { d } else { b(step - 1) };
        sink.labelled(8 * n + 2 * step + 8, Odd, [b(step)], format_args!("a{step}"))?;
        sink.labelled(8 * n + 2 * step + 7, Even, [s, x, below], format_args!("b{step}"))?;
    }
    for bit in 0..n {
        let lower = bit.checked_sub(1);
        let is_last = bit + 1 == n;
        let low = 6 * bit;
        let middle = 6 * n + 2 * bit;
        let high = 12 * n + 4 * bit;
        let gadget = [
            ('e', middle + 7, Even, vec![s, x, a(0), f(bit), g(bit), h(bit)]),
            ('f', low + 8, Even, [d, a(2 * bit)].into_iter().chain(lower.map(f)).collect()),
            ('g', low + 10, Even, [d, a(2 * bit + 1)].into_iter().chain(lower.map(g)).collect()),
            ('h', middle + 8, Odd, vec![e(bit), m(bit)]),
            ('k', high + 13, Odd, vec![h(bit)]),
            ('l', low + 11, Even, vec![k(bit), z(bit)]),
            ('m', high + 14, Odd, vec![z(bit)]),
            ('r', low + 12, Even, vec![l(bit), z(bit)]),
            ('z', high + 11, Even, if is_last { vec![p] } else { vec![p, v(bit)] }),
            ('v', low + 9, Even, vec![r(bit + 1), if bit + 2 == n { p } else { v(bit + 1) }]),
        ];
        for (name, priority, owner, successors) in gadget.into_iter().take(if is_last { 9 } else { 10 }) {
            sink.labelled(priority, owner, successors, format_args!("{name}{bit}"))?;
        }
    }
    Ok(())
}
