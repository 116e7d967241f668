//! Van Dijk's two counters, changed to defeat recursive tangle learning: a bit has a path of selectors for
//! each of its distractions, and one more, and each path ends in a priority of its own.

use std::io;

use super::sink::Sink;
use crate::game::ir::Player;

pub(super) fn generate(bits: u32, sink: &mut impl Sink) -> io::Result<()> {
    let path_length = |bit: u32| 3 * bit + 1;
    let bit_size = |bit: u32| 3 + path_length(bit) * (bits - bit);
    let mut firsts = vec![0];
    for bit in 0..bits {
        firsts.push(firsts[bit as usize] + 2 * bit_size(bit));
    }
    let gate = |bit: u32, player: Player| firsts[bit as usize] + player as u32 * bit_size(bit) + 1;
    sink.begin(firsts[bits as usize]);
    for (bit, player) in (0..bits).flat_map(|bit| Player::BOTH.map(|player| (bit, player))) {
        let opponent = player.opponent();
        let odd = player as u32;
        let high = gate(bit, player) - 1;
        let tangle = high + 2;
        let high_priority = 6 * bits + 4 - 2 * bit - odd;
        let paths = (0..bits - bit).map(|path| tangle + 1 + path * path_length(bit));
        sink.node(high_priority, player, [gate((bit + bits - 1) % bits, player)])?;
        sink.node(high_priority - 2 * bits - 1, opponent, [tangle])?;
        sink.node(2 + odd, opponent, [high].into_iter().chain(paths.clone()))?;
        for (first, path) in paths.zip(0..) {
            for (higher, selector) in (0..bit).zip((first..).step_by(3)) {
                sink.node(1 + odd, player, [selector + 1, selector + 2])?;
                sink.node(1 + odd, opponent, [gate(higher, player), selector + 3])?;
                sink.node(1 + odd, opponent, [gate(higher, opponent), selector + 3])?;
            }
            let distraction = (path > 0).then(|| gate(bit + path, opponent));
            sink.node(4 + odd + 2 * path, player, [tangle].into_iter().chain(distraction))?;
        }
    }
    Ok(())
}
