//! Finished outcomes on disk, each under a name made of everything that it depends on. A run that was interrupted finds
//! them again, and a saved study's are put there too, so that neither is computed twice.

use crate::disk;
use crate::outputs::{self, Outputs};
use entrospect::cleaning::Decisions;
use entrospect::formats::Assumptions;
use entrospect::problem::Result;
use entrospect::study::saved::{self, Entry, Opened};
use entrospect::study::{Outcome, Recipe};
use std::path::PathBuf;

pub struct Progress {
    pub folder: PathBuf,
}

pub fn key(recipe: &Recipe, assumptions: &Assumptions, entry: &Entry, within: &Option<String>) -> String {
    let decisions = Decisions { within: within.clone(), ..entry.decisions.clone() };
    saved::sha256(
        format!("{:?}", (entrospect::VERSION, recipe.measuring_key(), assumptions, &entry.sha256, decisions))
            .as_bytes(),
    )
}

impl Progress {
    pub fn get(&self, key: &str) -> Result<Outcome> {
        let path = self.folder.join(key);
        let bytes = std::fs::read(&path).map_err(|error| disk::unreadable(&path, error))?;
        saved::decoded(&bytes).ok_or_else(|| disk::unreadable(&path, "it is damaged"))
    }

    pub fn put(&self, key: &str, outcome: &Outcome) -> Result<()> {
        Outputs::default().write(&self.folder.join(key), saved::encoded(outcome))
    }

    pub fn take_from(&self, file: &Opened) -> Result<()> {
        file.study.measured().enumerate().try_for_each(|(number, (entry, part))| {
            self.put(&key(&file.recipe, &file.study.assumptions, entry, &part.within), &file.outcome(number)?)
        })
    }

    pub fn clear(&self) -> Result<()> {
        match std::fs::remove_dir_all(&self.folder) {
            Err(error) if self.folder.exists() => Err(outputs::unwritable(&self.folder, error)),
            _ => Ok(()),
        }
    }
}
