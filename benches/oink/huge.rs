//! Games of millions of nodes, beside another build and a bare scan of the file.

use std::io::Read;
use std::path::Path;
use std::time::Instant;

use crate::Result;
use crate::games::Games;
use crate::measure::Contender::{Baseline, Pgopt};
use crate::measure::{Bench, all_finished};
use crate::print::{Page, ms, spread};

const GENERATED: [&str; 2] = ["elevator 8", "random 10000000 6 1 5"];

pub fn huge_games(bench: &Bench, games: &Games, other: &Path, page: &mut Page) -> Result<()> {
    page.header(&[
        "Game",
        "Scan",
        "Default",
        "Passes alone",
        "One thread",
        "`--verify`",
        "README's pipeline",
        "The other's default",
        "Its passes alone",
        "Memory ÷ the other's",
    ]);
    let mut chosen = games.part("huge")?;
    for arguments in GENERATED {
        chosen.push(games.generate(arguments)?);
    }
    let [mut whole, mut passes, mut threads, mut checked, mut readme] = [(); 5].map(|()| Vec::new());
    for game in &chosen {
        let contenders = [
            Pgopt(&[]),
            Pgopt(&["--threads", "1"]),
            Pgopt(&["--verify"]),
            Pgopt(&["-p", "selfloop,psolB,lift,zielonka"]),
            Baseline(other, &[]),
        ];
        let [ours, alone, verified, lifted, theirs] = all_finished(&bench.race(game, &contenders)?)?;
        let times = [
            scan(&game.path)?,
            ours.whole,
            ours.solving,
            alone.whole,
            verified.whole,
            lifted.whole,
            theirs.whole,
            theirs.solving,
        ];
        page.line(format_args!(
            "| {} | {} | {:.2} |",
            game.name,
            times.map(ms).join(" | "),
            ours.memory / theirs.memory
        ));
        whole.push(theirs.whole / ours.whole);
        passes.push(theirs.solving / ours.solving);
        threads.push(alone.whole / ours.whole);
        checked.push(verified.whole / ours.whole);
        readme.push(lifted.whole / ours.whole);
    }
    page.line(format_args!("\nTimes faster than the other build: {}.", spread(&whole)));
    page.line(format_args!("\nThe passes alone: {}.", spread(&passes)));
    page.line(format_args!("\nAll cores over one: {}.", spread(&threads)));
    page.line(format_args!("\nWith `--verify` over without: {}.", spread(&checked)));
    page.line(format_args!("\nThe README's pipeline over the default: {}.", spread(&readme)));
    Ok(())
}

/// The seconds that it takes to read a file and do nothing with it, which no solver can beat on one thread.
fn scan(path: &Path) -> Result<f64> {
    let started = Instant::now();
    let mut file = std::fs::File::open(path)?;
    let mut buffer = vec![0; 1 << 18];
    while file.read(&mut buffer)? > 0 {}
    Ok(started.elapsed().as_secs_f64())
}
