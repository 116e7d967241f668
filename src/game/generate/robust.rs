//! The robust family of Benerecetti, Dell'Erba and Mogavero, which stays hard for Zielonka's algorithm even
//! with memoisation and SCCs.
//!
//! A game is a chain of gadgets, each with a high node, a gate and a hub. Links join every two hubs, so that
//! no subgame falls apart: one node if the same player owns both hubs, and else two.

use std::io;

use super::sink::Sink;
use crate::game::ir::Player;

pub(super) fn generate(size: u32, sink: &mut impl Sink) -> io::Result<()> {
    let count = 2 * size + 1;
    let high = |gadget: u32| 3 * gadget;
    let gate = |gadget: u32| 3 * gadget + 1;
    let hub = |gadget: u32| 3 * gadget + 2;
    // The number of nodes in the links from `gadget` to the first `lower` gadgets.
    let taken = |gadget: u32, lower: u32| lower + (lower + gadget % 2) / 2;
    let mut first_links = vec![3 * count];
    for gadget in 0..count {
        first_links.push(first_links[gadget as usize] + taken(gadget, gadget));
    }
    let link = |near: u32, far: u32| {
        let first = first_links[near.max(far) as usize] + taken(near.max(far), near.min(far));
        first + u32::from(near > far && (near + far) % 2 == 1)
    };

    sink.begin(first_links[count as usize]);
    for gadget in 0..count {
        let player = Player::of_priority(gadget);
        sink.node(count + gadget, player, [gate(gadget)])?;
        sink.node(gadget, player, gadget.checked_sub(1).map(high).into_iter().chain([hub(gadget)]))?;
        let onwards = (gadget + 1 < count).then(|| high(gadget + 1));
        let links = (0..count).filter(|&far| far != gadget).map(|far| link(gadget, far));
        sink.node(
            gadget,
            player.opponent(),
            [gate(gadget), hub(gadget)].into_iter().chain(onwards).chain(links),
        )?;
    }
    for upper in 0..count {
        for lower in 0..upper {
            if (upper + lower) % 2 == 0 {
                sink.node(0, Player::of_priority(lower), [hub(lower), hub(upper)])?;
            } else {
                sink.node(0, Player::of_priority(lower), [hub(lower), link(upper, lower)])?;
                sink.node(0, Player::of_priority(upper), [hub(upper), link(lower, upper)])?;
            }
        }
    }
    Ok(())
}
