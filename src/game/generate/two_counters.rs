//! Van Dijk's two counters: each player has a binary counter whose bits distract the other's.
//!
//! A bit has a high node `H`, a gate `L`, a tangle node `T`, a path of selectors `S` with exits `A` and `B`
//! to the gates of each higher bit, and a node `Z` that closes the tangle or is distracted by the opponent's
//! gates.

use std::io;

use super::sink::Sink;
use crate::game::ir::Player;

pub(super) fn generate(bits: u32, sink: &mut impl Sink) -> io::Result<()> {
    let first_of = |bit: u32, player: Player| bit * (3 * bit + 5) + player as u32 * (3 * bit + 4);
    let gate = |bit: u32, player: Player| first_of(bit, player) + 1;
    sink.begin(first_of(bits, Player::Even));
    for (bit, player) in (0..bits).flat_map(|bit| Player::BOTH.map(|player| (bit, player))) {
        let opponent = player.opponent();
        let odd = player as u32;
        let high = first_of(bit, player);
        let tangle = high + 2;
        let gate_priority = 2 * (bits - bit) + 1 + odd;
        let low_priority = 1 - odd;
        let name = format!("{player}-{bit}");
        sink.labelled(
            gate_priority + 2 * bits + 1,
            player,
            [gate((bit + bits - 1) % bits, player)],
            format_args!("{name}-H"),
        )?;
        sink.labelled(gate_priority, opponent, [tangle], format_args!("{name}-L"))?;
        sink.labelled(low_priority + 1, opponent, [high, tangle + 1], format_args!("{name}-T"))?;
        for (higher, selector) in (0..bit).zip((tangle + 1..).step_by(3)) {
            sink.labelled(
                low_priority,
                player,
                [selector + 1, selector + 2],
                format_args!("{name}-S-{higher}"),
            )?;
            sink.labelled(
                low_priority,
                opponent,
                [gate(higher, player), selector + 3],
                format_args!("{name}-A-{higher}"),
            )?;
            sink.labelled(
                low_priority,
                opponent,
                [gate(higher, opponent), selector + 3],
                format_args!("{name}-B-{higher}"),
            )?;
        }
        let distractions = (bit + 1 - odd..bits).map(|lower| gate(lower, opponent));
        sink.labelled(
            low_priority,
            player,
            [tangle].into_iter().chain(distractions),
            format_args!("{name}-Z"),
        )?;
    }
    Ok(())
}
