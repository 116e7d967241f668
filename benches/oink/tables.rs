//! The measurements, each printed as a Markdown table.

use crate::Result;
use crate::games::{Game, Games};
use crate::measure::Contender::{self, Oink, Pgopt, Verify};
use crate::measure::{Bench, OINK_LIMIT, Sample};

const OINK_SOLVERS: [&str; 5] = ["tl", "zlk", "npp", "fpj", "rtl"];
const GENERATED: [&str; 4] =
    ["clique 2048", "ladder 1048576", "random 1000000 5 1 5", "random 1000000 1000000 1 5"];
const PAPER_FAMILIES: [&str; 8] =
    ["clique", "elevator", "hanoi", "jurdzinski", "ladder", "mcladder", "recladder", "stratimpr"];

/// Returns the name and the whole-process ratio of each game.
pub fn default_pipeline(bench: &Bench, games: &Games) -> Result<Vec<(String, f64)>> {
    let mut chosen = games.large()?;
    chosen.extend(games.real()?.into_iter().take(20));
    for arguments in &GENERATED {
        chosen.push(games.generate(arguments)?);
    }
    let contenders: Vec<Contender<'_>> =
        [Pgopt(&[]), Pgopt(&["--threads", "1"])].into_iter().chain(OINK_SOLVERS.map(Oink)).collect();

    header(&[
        "Game",
        "Whole: Oink",
        "pgopt",
        "×",
        "× one thread",
        "Solving: Oink",
        "pgopt",
        "×",
        "MB: Oink",
        "pgopt",
        "Read MB/s",
    ]);
    let mut whole = Vec::new();
    let mut one_thread = Vec::new();
    let mut solving = Vec::new();
    let mut memory = Vec::new();
    let mut reading = Vec::new();
    for game in &chosen {
        let samples = bench.race(game, &contenders)?;
        let [ours, ours_alone] = all_finished(&samples[..2])?;
        let best = |field: fn(&Sample) -> f64| {
            let finished = samples[2..]
                .iter()
                .zip(OINK_SOLVERS)
                .filter_map(|(sample, solver)| Some((field(sample.as_ref()?), solver)));
            finished
                .min_by(|left, right| left.0.total_cmp(&right.0))
                .ok_or_else(|| format!("Oink did not solve {} in {OINK_LIMIT} s", game.name))
        };
        let their_whole = best(|sample| sample.whole)?.0;
        let their_solving = best(|sample| sample.solving)?;
        let their_memory = best(|sample| sample.memory)?.0;
        let ratios =
            [their_whole / ours.whole, their_whole / ours_alone.whole, their_solving.0 / ours.solving];
        let speed = game.bytes as f64 / 1e6 / ours_alone.reading;
        println!(
            "| {} | {} | {} | {:.1} | {:.1} | {} {} | {} | {:.2} | {:.0} | {:.0} | {speed:.0} |",
            game.name,
            ms(their_whole),
            ms(ours.whole),
            ratios[0],
            ratios[1],
            their_solving.1,
            ms(their_solving.0),
            ms(ours.solving),
            ratios[2],
            their_memory / 1e6,
            ours.memory / 1e6,
        );
        for (all, ratio) in [&mut whole, &mut one_thread, &mut solving].into_iter().zip(ratios) {
            all.push(ratio);
        }
        if ours.nodes > 100_000.0 {
            memory.push(ours.memory / their_memory);
        }
        if game.bytes > 1_000_000 {
            reading.push(speed);
        }
    }
    println!("\nWhole process: {}; on one thread {}.", spread(&whole), spread(&one_thread));
    println!("Solving alone: {}.", spread(&solving));
    println!("Share of Oink's memory, above 100,000 nodes: {}.", spread(&memory));
    println!("MB/s read on one thread, files above 1 MB: {}.", spread(&reading));
    Ok(chosen.into_iter().map(|game| game.name).zip(whole).collect())
}

pub fn real_games(bench: &Bench, games: &Games) -> Result<()> {
    header(&["Games", "Oink", "selfloop,psolB,zielonka", "×", "Slowest with lift"]);
    let elevator: Vec<Game> = games.large()?.into_iter().filter(|game| game.name == "elevator-7").collect();
    for (name, games) in [("synthesis and model-checking", games.real()?), ("elevator-7", elevator)] {
        let mut theirs = 0.0;
        let mut ours = 0.0;
        let mut ratios = Vec::new();
        let mut slowest = 0.0f64;
        for game in &games {
            let contenders = [
                Oink("tl"),
                Pgopt(&["-p", "selfloop,psolB,zielonka"]),
                Pgopt(&["-p", "selfloop,psolB,lift,zielonka"]),
            ];
            let [oink, pgopt, lifted] = all_finished(&bench.race(game, &contenders)?)?;
            theirs += oink.whole;
            ours += pgopt.whole;
            slowest = slowest.max(lifted.whole);
            ratios.push(oink.whole / pgopt.whole);
        }
        println!(
            "| {name} ({}) | {} | {} | {} | {} |",
            games.len(),
            ms(theirs),
            ms(ours),
            spread(&ratios),
            ms(slowest)
        );
    }
    Ok(())
}

pub fn partial_solvers(bench: &Bench, games: &Games) -> Result<()> {
    header(&["Game", "Oink", "psolB", "psol", "psolQ"]);
    let mut chosen = games.large()?;
    for arguments in &GENERATED[..2] {
        chosen.push(games.generate(arguments)?);
    }
    for game in chosen.iter().filter(|game| PAPER_FAMILIES.iter().any(|family| game.name.starts_with(family)))
    {
        let samples = bench.race(
            game,
            &[Oink("tl"), Pgopt(&["-p", "psolB"]), Pgopt(&["-p", "psol"]), Pgopt(&["-p", "psolQ"])],
        )?;
        let times: Vec<String> = samples
            .iter()
            .map(|sample| sample.map_or("time-out".to_owned(), |sample| ms(sample.whole)))
            .collect();
        println!("| {} | {} |", game.name, times.join(" | "));
    }
    Ok(())
}

pub fn scaling(bench: &Bench, games: &Games) -> Result<()> {
    header(&["Game", "Edges", "Whole", "ns an edge", "Bytes an edge", "Verify, in solves"]);
    let ladders = [250_000, 2_500_000, 25_000_000].map(|size| format!("ladder {size}"));
    let random = [333_333, 3_333_333, 33_333_333].map(|size| format!("random {size} 5 1 5"));
    for arguments in ladders.into_iter().chain(random).chain([6, 7, 8].map(|size| format!("elevator {size}")))
    {
        let game = games.generate(&arguments)?;
        let [solve, verify] = all_finished(&bench.race(&game, &[Pgopt(&[]), Verify])?)?;
        let time = solve.whole * 1e9 / solve.edges;
        let memory = solve.memory / solve.edges;
        println!(
            "| {arguments} | {} | {} | {time:.0} | {memory:.1} | {:.2} |",
            solve.edges,
            ms(solve.whole),
            verify.whole / solve.whole
        );
        game.delete()?;
    }
    Ok(())
}

fn all_finished<const COUNT: usize>(samples: &[Option<Sample>]) -> Result<[Sample; COUNT]> {
    Ok(samples
        .iter()
        .flatten()
        .copied()
        .collect::<Vec<Sample>>()
        .try_into()
        .map_err(|_| "a run did not finish in time")?)
}

fn header(columns: &[&str]) {
    println!("| {} |\n| --- |{}", columns.join(" | "), " ---: |".repeat(columns.len() - 1));
}

fn ms(seconds: f64) -> String {
    let decimals = [0.1, 0.01].iter().filter(|&&bound| seconds < bound).count();
    format!("{:.decimals$}", seconds * 1e3)
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

fn spread(values: &[f64]) -> String {
    let (least, most) = values
        .iter()
        .fold((f64::INFINITY, 0.0f64), |(least, most), &value| (least.min(value), most.max(value)));
    format!("geometric mean {:.2}, from {least:.2} to {most:.2}", geometric_mean(values))
}
