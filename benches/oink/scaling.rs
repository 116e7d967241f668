//! The tables on games of ten times the size.

use crate::Result;
use crate::games::Games;
use crate::measure::Contender::{Pgopt, Verify};
use crate::measure::{Bench, all_finished};
use crate::print::{Page, ms};

const POLYNOMIAL_PASSES: [&str; 16] = [
    "deadend",
    "selfloop",
    "uniform",
    "cycles",
    "solitaire",
    "psol",
    "psolB",
    "psolQ",
    "lift",
    "fatal",
    "compress",
    "propagate",
    "lower",
    "contract",
    "bisim",
    "reachable",
];
const PAIRS: [(&str, [&str; 2]); 5] = [
    ("elevator", ["elevator 5", "elevator 6"]),
    ("mcladder", ["mcladder 10000", "mcladder 100000"]),
    ("jurdzinski", ["jurdzinski 100 100", "jurdzinski 1000 100"]),
    ("random, 6 priorities", ["random 30000 5 1 5", "random 300000 5 1 5"]),
    ("random, n priorities", ["random 30000 30000 1 5", "random 300000 300000 1 5"]),
];

/// For each pass, its time on the larger game of each pair, and how much more that is for each edge than on
/// the smaller.
pub fn passes(bench: &Bench, games: &Games, page: &mut Page) -> Result<()> {
    page.header(&[&["Pass"][..], &PAIRS.map(|(name, _)| name)].concat());
    let mut pairs = Vec::new();
    for (_, [small, large]) in PAIRS {
        pairs.push([games.generate(small)?, games.generate(large)?]);
    }
    for pass in POLYNOMIAL_PASSES {
        page.add(format_args!("| `{pass}` |"));
        for [small, large] in &pairs {
            let [small] = all_finished(&bench.race(small, &[Pgopt(&["-p", pass])])?)?;
            let [large] = all_finished(&bench.race(large, &[Pgopt(&["-p", pass])])?)?;
            page.add(format_args!(
                " {} ({:.1}) |",
                ms(large.solving),
                (large.solving / large.edges) / (small.solving / small.edges)
            ));
        }
        page.line("");
    }
    Ok(())
}

pub fn default_pipeline(bench: &Bench, games: &Games, page: &mut Page) -> Result<()> {
    page.header(&["Game", "Edges", "Whole", "ns an edge", "Bytes an edge", "Verifying ÷ solving"]);
    let ladders = [250_000, 2_500_000, 25_000_000].map(|size| format!("ladder {size}"));
    let random = [333_333, 3_333_333, 33_333_333].map(|size| format!("random {size} 5 1 5"));
    for arguments in ladders.into_iter().chain(random).chain([6, 7, 8].map(|size| format!("elevator {size}")))
    {
        let game = games.generate(&arguments)?;
        let [solve, verify] = all_finished(&bench.race(&game, &[Pgopt(&[]), Verify])?)?;
        let time = solve.whole * 1e9 / solve.edges;
        let memory = solve.memory / solve.edges;
        page.line(format_args!(
            "| {arguments} | {} | {} | {time:.0} | {memory:.1} | {:.2} |",
            solve.edges,
            ms(solve.whole),
            verify.whole / solve.whole
        ));
        game.delete()?;
    }
    Ok(())
}
