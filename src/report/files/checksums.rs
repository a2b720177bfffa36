//! Which files are a run's own. Each run lists them with their hashes, as `sha256sum` does, so that a later run can tell
//! them from the user's.

use super::{Fill, Sink};
use crate::problem::Result;
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;

/// Where a run moves what it must make room for, but did not write.
pub const KEPT_FOLDER: &str = "kept";

/// Written in place of `recipe.toml` where that is the user's own file.
pub const RECIPE_AS_RUN: &str = "recipe_as_run.toml";

/// What a run can write, beside its figures and its checksums.
pub const FILES: &[&str] = &[
    "features.csv",
    "features_wide.csv",
    "pairs.csv",
    "time_courses.csv",
    "evoked.csv",
    "time_frequency.csv",
    "statistics.csv",
    "checks.csv",
    "robustness.csv",
    "quality.csv",
    "results.xlsx",
    "report.html",
    "methods.txt",
    "references.bib",
    "recipe.toml",
    RECIPE_AS_RUN,
    "study.entrospect",
];

/// Whether a run could have written a file at this path in its folder.
pub fn is_output(path: &str) -> bool {
    let is_in_its_folders = path.split_once('/').is_some_and(|(folder, _)| ["figures", KEPT_FOLDER].contains(&folder));
    FILES.contains(&path) || path == Checksums::FILE || is_in_its_folders
}

/// Each file's SHA-256, by its path in the run's folder.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Checksums(BTreeMap<String, String>);

impl Checksums {
    pub const FILE: &str = "SHA256SUMS";

    /// Lines that are not of a run's file are passed over, so the list cannot lead out of the folder.
    pub fn read(text: &str) -> Self {
        let lines = text.lines().filter_map(|line| line.split_once("  "));
        let own = lines.filter(|(_, path)| is_output(path) && !path.contains("..") && !path.starts_with(KEPT_FOLDER));
        Self(own.map(|(sum, path)| (path.to_owned(), sum.to_owned())).collect())
    }

    pub fn text(&self) -> String {
        self.0.iter().map(|(path, sum)| format!("{sum}  {path}\n")).collect()
    }

    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub fn sum(&self, path: &str) -> Option<&str> {
        self.0.get(path).map(String::as_str)
    }

    pub fn extend(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    /// Passes a file's bytes on to `sink`, and lists it.
    pub fn stream(&mut self, path: &str, fill: Fill, sink: Sink) -> Result<()> {
        let mut sum = Sha256::new();
        fill(&mut |piece| {
            sum.update(piece);
            sink(piece)
        })?;
        self.0.insert(path.to_owned(), format!("{:x}", sum.finalize()));
        Ok(())
    }
}
