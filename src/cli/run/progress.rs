//! Finished outcomes on disk, each under its task's key. A run that was interrupted finds them again.

use crate::cli::disk;
use crate::cli::outputs::{self, Outputs};
use entrospect::problem::Result;
use entrospect::study::saved::{self, Opened};
use entrospect::study::{Outcome, Summary};
use entrospect::workspace::{Digest, SavedStudy};
use std::path::PathBuf;

pub struct Progress {
    pub folder: PathBuf,
}

/// An outcome whose detail waits on disk.
#[derive(Clone)]
pub struct Held {
    pub file: String,
    pub summary: Summary,
    pub digest: Digest,
}

impl Held {
    pub fn of(file: &str, outcome: Outcome) -> Self {
        Self { file: file.to_owned(), digest: Digest::of(&outcome), summary: outcome.summary }
    }
}

impl Progress {
    pub fn has(&self, file: &str) -> bool {
        self.folder.join(file).exists()
    }

    pub fn get(&self, file: &str) -> Result<Outcome> {
        let path = self.folder.join(file);
        let bytes = std::fs::read(&path).map_err(|error| disk::unreadable(&path, error))?;
        saved::decoded(&bytes).ok_or_else(|| disk::unreadable(&path, "it is damaged"))
    }

    pub fn put(&self, file: &str, outcome: Outcome) -> Result<Held> {
        Outputs::default().write(&self.folder.join(file), saved::encoded(&outcome))?;
        Ok(Held::of(file, outcome))
    }

    /// `number` tells a run's saved studies apart.
    pub fn take_from(&self, file: &Opened, number: usize) -> Result<(SavedStudy, Vec<Held>)> {
        let mut count = 0;
        SavedStudy::read(file, |outcome| {
            count += 1;
            self.put(&format!("saved-{number}-{count}"), outcome)
        })
    }

    pub fn clear(&self) -> Result<()> {
        match std::fs::remove_dir_all(&self.folder) {
            Err(error) if self.folder.exists() => Err(outputs::unwritable(&self.folder, error)),
            _ => Ok(()),
        }
    }
}
