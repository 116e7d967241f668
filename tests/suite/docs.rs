//! The Rust and the links in the manual. `tests/outside/commands.rs` runs its commands.

use std::fs;

use crate::manual::{blocks, pages};
use crate::support::root;

#[test]
fn every_rust_block_is_taken_from_code_that_compiles() {
    let sources = [
        "examples/buffer.rs",
        "examples/custom_pass.rs",
        "examples/embed.rs",
        "examples/psol_b.rs",
        "passes/lower.rs",
        "src/lib.rs",
        "src/synthesis/passes/polarity.rs",
        "src/synthesis/specification.rs",
    ]
    .map(|path| fs::read_to_string(root().join(path)).unwrap());
    let squeeze =
        |text: &str| text.replace("//!", "").replace("///", "").split_whitespace().collect::<String>();
    for (path, page) in pages() {
        for block in blocks(&page, "rust") {
            assert!(
                sources.iter().any(|source| squeeze(source).contains(&squeeze(block))),
                "{}:\n{block}",
                path.display()
            );
        }
    }
}

#[test]
fn every_link_leads_to_a_file() {
    for (path, page) in pages() {
        for target in page
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
            .filter(|target| target.contains('.') && !target.starts_with("http"))
        {
            assert!(path.with_file_name(target).exists(), "{}: {target}", path.display());
        }
    }
}
