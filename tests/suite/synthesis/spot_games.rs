//! Files with Spot's `spot-state-player:`: split specifications, and plain games.

use std::cell::Cell;

use pgopt::{Game, Player, Specification};

use super::netlist::Netlist;
use super::reference::Table;
use super::{answer, ascii, read, sample};
use crate::support::{apply, assert_snapshot, for_seeds};

#[test]
fn a_split_specification_means_what_the_joined_one_does() {
    let (_, circuit) = answer(&read(&sample("delay.split.hoa")), "solve", 1);
    read(&sample("delay.ehoa")).verify(&circuit).unwrap();

    let implicit = sample("delay.split.hoa").replace("[!0] 5\n[0] 6", "5 6 5 6").replace("[t] 2", "2 2 2 2");
    read(&sample("delay.ehoa")).verify(&answer(&read(&implicit), "solve", 1).1).unwrap();

    let verdicts = [Cell::new(0), Cell::new(0)];
    for_seeds(600, |rng| {
        let table = Table::random(rng);
        let Some(text) = table.split_text(rng) else { return };
        let specification = read(&text);
        assert_eq!(specification.warnings(), [], "{text}");
        let (is_realizable, circuit) = answer(&specification, "solve", 0);
        let netlist = Netlist::parse(&ascii(&circuit));
        assert!(
            if is_realizable { table.is_met_by(&netlist) } else { table.is_refuted_by(&netlist) },
            "{text}"
        );
        verdicts[usize::from(is_realizable)].update(|count| count + 1);
    });
    assert!(verdicts.iter().all(|count| count.get() > 100), "{verdicts:?}");
}

fn winners(text: &str, state_count: u64) -> Vec<Player> {
    let game: Game = text.parse().unwrap_or_else(|error| panic!("{error}\n{text}"));
    let solution = apply("solve", &game).into_solution();
    (0..state_count).map(|state| solution.winner(game.node(state).unwrap()).unwrap()).collect()
}

#[test]
fn spots_accepting_player_is_even_and_states_keep_their_numbers() {
    use Player::{Even, Odd};
    assert_eq!(winners(&sample("spot-arena.hoa"), 4), [Even, Even, Odd, Even]);
    let dead_ends = "HOA: v1 States: 4 Start: 3 Acceptance: 0 t spot.state-player: 0 1 1 0 --BODY--
                     State: 2 [t] 0 [t] 2 State: 3 [f] 1 [t] 2 --END--";
    assert_eq!(winners(dead_ends, 4), [Odd, Odd, Even, Even]);
    let game: Game = dead_ends.parse().unwrap();
    assert_eq!(game.start(), game.node(3));
}

/// The split game of a specification has the same winner without `controllable-AP:`, under any acceptance
/// condition.
#[test]
fn a_plain_game_has_the_winner_of_the_specification_that_it_was_split_from() {
    for_seeds(600, |rng| {
        let table = Table::random(rng);
        let Some(text) = table.split_text(rng) else { return };
        let plain: Vec<&str> = text.lines().filter(|line| !line.starts_with("controllable-AP")).collect();
        let game: Game = plain.join("\n").parse().unwrap();
        let winner = apply("solve", &game).into_solution().winner(game.start().unwrap());
        assert_eq!(winner == Some(Player::Even), table.is_realizable(), "{text}");
    });
}

#[test]
fn each_fault_in_a_split_specification_has_its_message() {
    let cases = [
        ("player: 0 0 0 1 1 1 1 1 1", "player: 0 0 0 1 1 1 1 1"),
        ("player: 0 0 0", "player: 0 0 2"),
        ("player: 0 0 0", "player: 1 0 0"),
        ("player: 0 0 0 1", "player: 0 0 0 0"),
        ("States: 9", "spot.state-player: 0"),
        ("controllable-AP: 1", ""),
        ("[!0] 3", "[!0 & 1] 3"),
        ("[1] 2", "[0] 2"),
        ("[1] 2", "[1] 2 [t] 1"),
        ("[!0] 3", "[t] 3"),
        ("[!0] 3", ""),
    ];
    let mut report = String::new();
    for (old, new) in cases {
        let message =
            match Specification::read("spec", sample("delay.split.hoa").replacen(old, new, 1).as_bytes()) {
                Ok(specification) => format!("warning: {}", specification.warnings()[0]),
                Err(error) => format!("error: {error}"),
            };
        report += &format!("{old:?} -> {new:?}\n  {}\n", message.lines().next().unwrap());
    }
    assert_snapshot("synthesis-bad-split-specifications", &report);
}
