//! Runs pgopt and ltlsynt side by side on specifications in TLSF, and prints `benches/results/ltlsynt.md`.

mod cactus;
mod designs;
mod measure;
#[path = "../oink/print.rs"]
#[allow(dead_code, reason = "the other benchmark uses the rest")]
mod print;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Command;

use clap::Parser;
use rayon::prelude::*;

use measure::{CERTIFICATE_LIMIT, Instance, LIMIT, Row};
use print::{Page, geometric_mean};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[derive(Parser)]
#[command(name = "cargo bench --bench ltlsynt --")]
struct Args {
    /// The ltlsynt program
    ltlsynt: PathBuf,
    /// A folder of TLSF files, with an `expected.tsv`
    corpus: PathBuf,
    /// The folder has designs with the sizes of reference circuits
    #[arg(long)]
    designs: bool,
    /// Measure this many instances at a time, each on one thread
    #[arg(long, default_value_t = 1)]
    jobs: usize,
    /// Write the table into this folder
    #[arg(long, value_name = "FOLDER")]
    results: Option<PathBuf>,
    /// Draw the cactus plot in this SVG file
    #[arg(long)]
    chart: Option<PathBuf>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let version = String::from_utf8(Command::new(&args.ltlsynt).arg("--version").output()?.stdout)?;
    let version = version.lines().next().and_then(|line| line.rsplit(' ').next()).unwrap_or_default();
    if args.designs {
        return Ok(designs::page(&args.corpus, &args.ltlsynt, version)?
            .finish(args.results.as_deref(), "designs")?);
    }
    let instances = Instance::all(&args.corpus)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(args.jobs).build()?;
    let measure = |instance| measure::row(instance, &args.ltlsynt);
    let mut rows: Vec<Row<'_>> =
        pool.install(|| instances.iter().par_bridge().map(measure).collect::<Result<_>>())?;
    rows.sort_by_key(|row| row.instance.name());

    let explanation = format!(
        "Beside ltlsynt {version}, with {LIMIT} s for each instance. \"Speed\" is the geometric mean of its time over pgopt's, where it takes 0.1 s or more.\n\
         \"Size\" is that of pgopt's size plus 1 over the best known plus 1, for the circuits built in {LIMIT} s. \"Checked\" counts certificates built and checked in {CERTIFICATE_LIMIT} s."
    );
    let mut page = Page::new("From formulas", &explanation);
    page.header(&[
        "Family",
        "Instances",
        "ltlsynt decides",
        "pgopt decides",
        "Speed",
        "Circuits",
        "Size",
        "Checked",
    ]);
    let mut families: BTreeMap<&str, Vec<&Row<'_>>> = BTreeMap::new();
    for row in &rows {
        families.entry(row.instance.family()).or_default().push(row);
    }
    for (family, rows) in families.into_iter().chain([("All", rows.iter().collect())]) {
        family_line(&mut page, family, &rows);
    }
    let names = |is_listed: fn(&Row<'_>) -> bool| {
        Vec::from_iter(rows.iter().filter(|row| is_listed(row)).map(|row| row.instance.name())).join("; ")
    };
    let lists = [
        ("Decided by ltlsynt alone", names(|row| row.theirs.is_some() && row.ours.is_none())),
        (
            "Decided faster by ltlsynt, where pgopt takes 0.1 s or more",
            names(|row| row.theirs.zip(row.ours).is_some_and(|(theirs, ours)| ours >= theirs.max(0.1))),
        ),
        (
            "Decided, with a best known size, but no circuit in time",
            names(|row| row.ours.is_some() && row.instance.best_size.is_some() && row.size.is_none()),
        ),
        ("Decided, but not checked in time", names(|row| row.ours.is_some() && !row.is_checked)),
        ("Ended in an error of ltlsynt's", names(|row| row.is_refused)),
        ("pgopt's verdict differs from the collection's label", names(|row| row.contradicts_label)),
    ];
    for (title, names) in lists {
        page.line(format_args!("\n**{title}:** {}.", if names.is_empty() { "none" } else { &names }));
    }
    let memory = rows.iter().map(|row| row.memory).max().unwrap_or(0);
    page.line(format_args!(
        "\nNo verdict differs from one of ltlsynt's. pgopt's highest peak of memory is {} MB.",
        memory >> 20
    ));
    if let Some(path) = args.chart {
        let times = |time: fn(&Row<'_>) -> Option<f64>| rows.iter().filter_map(time).collect();
        std::fs::write(
            path,
            cactus::svg(rows.len(), [("pgopt", times(|row| row.ours)), ("ltlsynt", times(|row| row.theirs))]),
        )?;
    }
    Ok(page.finish(args.results.as_deref(), "ltlsynt")?)
}

fn family_line(page: &mut Page, family: &str, rows: &[&Row<'_>]) {
    let count = |counts: fn(&Row<'_>) -> bool| rows.iter().filter(|row| counts(row)).count();
    // Where only ltlsynt decides, pgopt counts as taking the whole limit.
    let speeds: Vec<f64> = rows
        .iter()
        .filter_map(|row| Some(row.theirs.filter(|&seconds| seconds >= 0.1)? / row.ours.unwrap_or(LIMIT)))
        .collect();
    let sizes: Vec<f64> =
        rows.iter().filter_map(|row| Some((row.size? + 1.0) / (row.instance.best_size? + 1.0))).collect();
    let mean = |values: &[f64]| {
        if values.is_empty() { String::new() } else { format!("{:.2}", geometric_mean(values)) }
    };
    let [theirs, ours, checked] =
        [count(|row| row.theirs.is_some()), count(|row| row.ours.is_some()), count(|row| row.is_checked)];
    page.line(format_args!(
        "| {family} | {} | {theirs} | {ours} | {} | {} | {} | {checked} |",
        rows.len(),
        mean(&speeds),
        sizes.len(),
        mean(&sizes)
    ));
}
