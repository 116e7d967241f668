//! Two chains of equal gadgets, each made to defeat one solver.

use std::io;

use super::sink::Sink;
use crate::game::ir::Player;

/// Against the delayed priority promotion of Benerecetti, Dell'Erba and Mogavero.
pub(super) fn delayed_promotion(size: u32, sink: &mut impl Sink) -> io::Result<()> {
    sink.begin(4 * (size + 1));
    for level in 0..=size {
        let [leaf, middle, foot, peak] = [0, 1, 2, 3].map(|offset| 4 * level + offset);
        let player = Player::of_priority(level);
        let next_peak = (level < size).then_some(peak + 4);
        let previous_peak = peak.checked_sub(4);
        sink.node(level, player.opponent(), [middle])?;
        sink.node(level, player.opponent(), [leaf, foot].into_iter().chain(next_peak))?;
        sink.node(level, player, previous_peak.into_iter().chain([middle]))?;
        sink.node(level + 3, player, [foot])?;
    }
    Ok(())
}

/// Maat's game against symmetric strategy improvement. Each level has a half for each player: a high entry,
/// and two choices of hers in a cycle with two of the opponent's, who can leave for either entry of the next
/// level.
pub(super) fn symmetric_improvement(size: u32, sink: &mut impl Sink) -> io::Result<()> {
    let entry = |level: u32, player: Player| 10 * level + player as u32 * if level < size { 5 } else { 1 };
    sink.begin(10 * size + 2);
    for level in 0..size {
        for player in Player::BOTH {
            let odd = player as u32;
            let choices = [1, 3].map(|offset| entry(level, player) + offset);
            sink.node(16 * size + 15 + 2 * level + odd, player, [choices[odd as usize]])?;
            for (side, exit_player) in Player::BOTH.into_iter().enumerate() {
                let priority = 14 * level + 7 * odd + 2 * side as u32 + 1;
                let other = choices[1 - side];
                sink.node(priority, player, [choices[side] + 1, other, entry(0, player)])?;
                sink.node(priority + 3, player.opponent(), [entry(level + 1, exit_player), other])?;
            }
        }
    }
    for player in Player::BOTH {
        sink.node(1 + player as u32, player, [entry(size, player), entry(0, player)])?;
    }
    Ok(())
}
