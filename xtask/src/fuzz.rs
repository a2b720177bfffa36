//! Coverage-guided fuzzing, one parser's corpus after another.

use crate::{build, cargo, run};
use anyhow::Result;
use std::process::Command;

const SECONDS_EACH: u32 = 600;

/// With no `parsers`, all of them. It stops at the first fault, whose input is left in `fuzz/artifacts`.
pub fn fuzz(parsers: &[&str]) -> Result<()> {
    if which::which("cargo-fuzz").is_err() {
        run(cargo().args(["install", "--locked", "cargo-fuzz"]))?;
    }
    run(cargo().args(["test", "--locked", "--test", "core", "left_for_the_fuzzer"]))?;
    for corpus in std::fs::read_dir(build::target_folder().join("tmp/corpus"))? {
        let corpus = corpus?.path();
        if parsers.is_empty() || parsers.iter().any(|parser| corpus.ends_with(parser)) {
            // The parsers are safe Rust, so a sanitiser would only slow them, and it needs a nightly compiler.
            run(Command::new("cargo")
                .args(["fuzz", "run", "--sanitizer=none", "--codegen-units=16", "--features=link", "dropped"])
                .arg(corpus)
                .args(["--", "-timeout=10", &format!("-max_total_time={SECONDS_EACH}")]))?;
        }
    }
    Ok(())
}
