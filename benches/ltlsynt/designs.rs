//! The table of ordinary designs: the sizes of both programs' circuits, beside the reference circuits.

use std::path::Path;

use crate::Result;
use crate::measure::{Instance, size_of};
use crate::print::{Page, geometric_mean};

/// Seconds to build a circuit and, for pgopt, to check it.
const LIMIT: f64 = 10.0;
/// A design with at least this parameter is measured at ten times the width too.
const WIDE: u32 = 64;

/// `folder` has an `expected.tsv` with a file, its parameter `n` and the size of a reference circuit.
pub fn page(folder: &Path, ltlsynt: &Path, version: &str) -> Result<Page> {
    let explanation = format!(
        "Beside ltlsynt {version}, with {LIMIT} s for each. A size is latches plus gates, and pgopt's time includes `--verify`."
    );
    let mut page = Page::new("Designs", &explanation);
    page.header(&["Design", "Reference", "pgopt", "Seconds", "At ten times the width", "ltlsynt", "Seconds"]);
    let (mut ratios, mut count) = (Vec::new(), 0);
    for line in std::fs::read_to_string(folder.join("expected.tsv"))?.lines().skip(1) {
        let [file, parameter, reference, ..] = Vec::from_iter(line.split('\t'))[..] else {
            return Err("a row has fewer than three fields".into());
        };
        let instance = Instance::new(folder, file, parameter);
        let ours = instance.synth(&["--verify"], LIMIT)?;
        let theirs = instance.ltlsynt(ltlsynt, "--aiger", LIMIT)?;
        let mut growth = String::new();
        if let Some(width @ WIDE..) = parameter.strip_prefix("n=").and_then(|width| width.parse().ok()) {
            let wider =
                Instance::new(folder, file, &format!("n={}", 10 * width)).synth(&["--verify"], LIMIT)?;
            growth = size_of(&wider)
                .map_or("-".to_owned(), |_| format!("{:.1} times", wider.seconds / ours.seconds));
        }
        let reference: f64 = reference.parse()?;
        ratios.extend(size_of(&ours).map(|size| size / reference));
        count += 1;
        let [ours, theirs] = [ours, theirs].map(|run| {
            size_of(&run).map_or("- | -".to_owned(), |size| format!("{size} | {:.2}", run.seconds))
        });
        page.line(format_args!("| {} | {reference} | {ours} | {growth} | {theirs} |", instance.name()));
    }
    page.line(format_args!(
        "\npgopt builds and checks {} of {count}. Its size over the reference is {:.2} as a geometric mean, and at most {:.2}.",
        ratios.len(),
        geometric_mean(&ratios),
        ratios.iter().copied().fold(0.0, f64::max)
    ));
    Ok(page)
}
