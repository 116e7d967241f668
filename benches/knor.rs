//! Runs pgopt and Knor side by side, and prints the tables on synthesis of `benches/results/`.

#[path = "oink/print.rs"]
mod print;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use clap::Parser;
use wait4::Wait4;

use print::{Page, ms, spread};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const PGOPT: &str = env!("CARGO_BIN_EXE_pgopt");
const LARGE_BYTES: u64 = 1 << 20;
const ROUNDS: usize = 3;
/// A program that has had this many seconds on a file is not run again.
const ENOUGH_SECONDS: f64 = 2.0;
const REALIZABLE: i32 = 10;
const UNREALIZABLE: i32 = 20;

#[derive(Parser)]
#[command(name = "cargo bench --bench knor --")]
struct Args {
    /// The Knor program
    knor: PathBuf,
    /// A folder with `expected.tsv`, whose rows are a file, its verdict, and the size of Knor's circuit or
    /// `-`
    specs: PathBuf,
    /// Write the tables to a file in this folder
    #[arg(long, value_name = "FOLDER")]
    results: Option<PathBuf>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

struct Spec {
    name: String,
    /// Unpacked, since Knor reads no archive.
    path: PathBuf,
    status: i32,
    listed_size: Option<f64>,
}

#[derive(Clone, Copy)]
struct Sample {
    seconds: f64,
    memory: f64,
    status: Option<i32>,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let scratch = tempfile::tempdir()?;
    let specs = unpack(&args.specs, scratch.path())?;
    let output = scratch.path().join("output");
    let explanation = "The verdict alone, from `knor --real` and `pgopt synth --realizability`, on the files above 1 MiB; then the sizes\n\
                       of circuits. Times are in milliseconds, and files and memory in MB.";
    let mut page = Page::new("Synthesis beside Knor", explanation);
    verdicts(&args.knor, &specs, &output, &mut page)?;
    page.line("");
    circuits(&args.knor, &specs, &output, &mut page)?;
    Ok(page.finish(args.results.as_deref(), "knor")?)
}

fn unpack(folder: &Path, scratch: &Path) -> Result<Vec<Spec>> {
    let mut specs = Vec::new();
    for line in fs::read_to_string(folder.join("expected.tsv"))?.lines().skip(1) {
        let (file, status, size) = match line.split('\t').collect::<Vec<&str>>()[..] {
            [file, "REALIZABLE", size] => (Path::new(file), REALIZABLE, size),
            [file, "UNREALIZABLE", size] => (Path::new(file), UNREALIZABLE, size),
            _ => continue,
        };
        let path = scratch.join(format!("{}.ehoa", specs.len()));
        if file.extension().is_some_and(|extension| extension == "xz") {
            std::io::copy(
                &mut liblzma::read::XzDecoder::new(File::open(folder.join(file))?),
                &mut File::create(&path)?,
            )?;
        } else {
            fs::copy(folder.join(file), &path)?;
        }
        let name = file.file_prefix().unwrap_or_default().to_string_lossy();
        let name = name.replace("datasize_", "d").replace("capacity_", "c").replace("windowsize_", "w");
        specs.push(Spec { name, path, status, listed_size: size.parse().ok() });
    }
    Ok(specs)
}

fn run(program: &Path, flags: &[&str], spec: &Spec, output: &Path) -> Result<Sample> {
    let mut command = Command::new(program);
    command.args(flags).arg(&spec.path).stdout(File::create(output)?).stderr(Stdio::null());
    let started = Instant::now();
    let usage = command.spawn()?.wait4()?;
    let sample = Sample {
        seconds: started.elapsed().as_secs_f64(),
        memory: usage.rusage.maxrss as f64,
        status: usage.status.code(),
    };
    if program == Path::new(PGOPT) && sample.status != Some(spec.status) {
        return Err(format!("{}: pgopt ended with {}", spec.name, usage.status).into());
    }
    Ok(sample)
}

fn verdicts(knor: &Path, specs: &[Spec], output: &Path, page: &mut Page) -> Result<()> {
    page.header(&["Specification", "File", "Knor", "pgopt", "×", "Memory: Knor", "pgopt"]);
    let contenders =
        [(knor, &["--real"][..]), (Path::new(PGOPT), &["synth", "--realizability", "--exit-codes"])];
    let (mut leads, mut large_leads, mut memory) = (Vec::new(), Vec::new(), Vec::new());
    let mut closest = (f64::INFINITY, "");
    for spec in specs {
        let mut samples: [Vec<Sample>; 2] = Default::default();
        for _ in 0..ROUNDS {
            for (&(program, flags), samples) in contenders.iter().zip(&mut samples) {
                if samples.iter().map(|sample| sample.seconds).sum::<f64>() < ENOUGH_SECONDS {
                    samples.push(run(program, flags, spec, output)?);
                }
            }
        }
        let [theirs, ours] = samples.map(|mut samples| {
            samples.sort_by(|left, right| left.seconds.total_cmp(&right.seconds));
            samples[(samples.len() - 1) / 2]
        });
        // Knor refuses conditions other than parity.
        if theirs.status != Some(spec.status) {
            continue;
        }
        let lead = theirs.seconds / ours.seconds;
        leads.push(lead);
        memory.push(ours.memory / theirs.memory);
        if lead < closest.0 {
            closest = (lead, &spec.name);
        }
        let bytes = spec.path.metadata()?.len();
        if bytes > LARGE_BYTES {
            large_leads.push(lead);
            let [size, their_memory, our_memory] =
                [bytes as f64, theirs.memory, ours.memory].map(|bytes| bytes / 1e6);
            let times = format!("{} | {} | {lead:.1}", ms(theirs.seconds), ms(ours.seconds));
            page.line(format_args!(
                "| {} | {size:.1} | {times} | {their_memory:.0} | {our_memory:.0} |",
                spec.name
            ));
        }
    }
    page.line(format_args!(
        "\nTimes faster on the {} files above 1 MiB: {}.",
        large_leads.len(),
        spread(&large_leads)
    ));
    page.line(format_args!(
        "On all {} that Knor answers: {}, least on {}.",
        leads.len(),
        spread(&leads),
        closest.1
    ));
    page.line(format_args!("Share of Knor's memory: {}.", spread(&memory)));
    Ok(())
}

fn circuits(knor: &Path, specs: &[Spec], output: &Path, page: &mut Page) -> Result<()> {
    page.header(&["Program", "Size, as a share of the listed", "Smaller", "Larger", "Seconds in all"]);
    let contenders = [
        ("Knor `--best`", knor, &["--best", "-a"][..]),
        ("pgopt", Path::new(PGOPT), &["synth", "--exit-codes"]),
        ("pgopt `--effort 0`", Path::new(PGOPT), &["synth", "--exit-codes", "--effort", "0"]),
    ];
    let mut totals: [(Vec<f64>, f64); 3] = Default::default();
    for spec in specs {
        let Some(listed) = spec.listed_size else { continue };
        for (&(_, program, flags), (shares, seconds)) in contenders.iter().zip(&mut totals) {
            *seconds += run(program, flags, spec, output)?.seconds;
            let circuit = pgopt::Circuit::read_file(output)?;
            let checked = pgopt::Specification::read_file(&spec.path)?.verify(&circuit);
            checked.map_err(|error| format!("{}, by {}: {error}", spec.name, program.display()))?;
            shares.push((circuit.latch_count() + circuit.gate_count() + 1) as f64 / (listed + 1.0));
        }
    }
    for ((name, ..), (shares, seconds)) in contenders.iter().zip(&totals) {
        let smaller = shares.iter().filter(|&&share| share < 1.0).count();
        let larger = shares.iter().filter(|&&share| share > 1.0).count();
        page.line(format_args!(
            "| {name} | {:.2} | {smaller} | {larger} | {seconds:.1} |",
            print::geometric_mean(shares)
        ));
    }
    page.line(format_args!(
        "\nOn {} specifications. Every circuit has passed the model checker.",
        totals[0].0.len()
    ));
    Ok(())
}
