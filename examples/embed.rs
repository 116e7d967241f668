//! Builds a game in code, solves it, and prints the winning strategies.

use pgopt::{GameBuilder, Pipeline, Player};

fn main() -> Result<(), pgopt::Error> {
    // An arbiter (Even) against a client (Odd). A request has priority 1 until a grant, of priority 2,
    // answers it.
    let mut builder = GameBuilder::new();
    builder
        .labelled_node(0, 0, Player::Odd, [0, 1], "idle")
        .labelled_node(1, 1, Player::Even, [1, 2, 3], "requested")
        .labelled_node(2, 2, Player::Even, [0], "granted")
        .labelled_node(3, 1, Player::Odd, [3], "deadlock")
        .start(0);
    let game = builder.build()?;

    let solution = Pipeline::default().apply(&game)?.into_solution();
    pgopt::verify(&game, &solution)?;

    let name = |node: pgopt::Node| String::from_utf8_lossy(game.label(node).unwrap_or_default());
    for node in game.nodes() {
        let Some(winner) = solution.winner(node) else { continue };
        match solution.strategy(node) {
            Some(next) => println!("{winner} wins `{}` by moving to `{}`", name(node), name(next)),
            None => println!("{winner} wins `{}`", name(node)),
        }
    }
    Ok(())
}
