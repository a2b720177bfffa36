//! The output folder, which holds one run's files and whatever is the user's.
//!
//! A run is written whole as a draft in `.progress`. Then the earlier run's files leave, and only then do the new ones
//! come, so two runs are never mixed. If those few renames are interrupted, the next command finishes them. A file is
//! deleted only if the earlier run's checksums show that it is as that run wrote it; any other is moved to `kept`.

use super::progress::Progress;
use crate::cli::outputs::{Outputs, unwritable};
use crate::cli::{disk, say};
use entrospect::formats::files::{extension, folder_of, joined, stem};
use entrospect::problem::{Problem, Result};
use entrospect::report::files::{Checksums, FILES, Fill, KEPT_FOLDER, RECIPE_AS_RUN};
use entrospect::study::saved;
use entrospect::text;
use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

const RECIPE: &str = "recipe.toml";
const LOCK: &str = ".progress/lock";
/// Whole once it has its checksums.
const DRAFT: &str = ".progress/draft";
/// The draft, once the earlier run has left.
const ARRIVING: &str = ".progress/arriving";

/// Only one command at a time has it.
pub struct OutputFolder {
    path: PathBuf,
    lock: Option<File>,
    is_new: bool,
}

/// A run's files, until all are written.
pub struct Draft {
    folder: PathBuf,
    /// The output folder's `recipe.toml` is the recipe that the user gave.
    spares_recipe: bool,
    checksums: Mutex<Checksums>,
}

impl Draft {
    pub fn write(&self, name: &str, fill: Fill) -> Result<()> {
        let name = if self.spares_recipe && name == RECIPE { RECIPE_AS_RUN } else { name };
        let mut checksum = Checksums::default();
        Outputs::default().stream(&self.folder.join(name), |sink| checksum.stream(name, fill, sink))?;
        self.checksums.lock().expect("no thread panics").extend(checksum);
        Ok(())
    }
}

impl OutputFolder {
    pub fn take(path: &Path) -> Result<Self> {
        let is_new = !path.exists();
        let failed = |error| unwritable(path, error);
        fs::create_dir_all(path.join(folder_of(LOCK))).map_err(failed)?;
        let lock = File::create(path.join(LOCK)).map_err(failed)?;
        // Some network file systems have no locks, and give another error.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            let problem =
                Problem::new("another run is writing to it", "Wait for that to end, or choose another folder.");
            return Err(problem.in_file(&path.display().to_string()));
        }
        let folder = Self { path: path.to_owned(), lock: Some(lock), is_new };
        folder.move_draft_in()?;
        Ok(folder)
    }

    pub fn progress(&self) -> Progress {
        Progress { folder: self.path.join(folder_of(LOCK)) }
    }

    /// Fails at once if a run's file would take the place of one of the `inputs`.
    pub fn draft(&self, inputs: Outputs, recipe: Option<&Path>) -> Result<Draft> {
        let is_recipe = |name: &str| Outputs::sparing(recipe).check(&self.path.join(name));
        for name in FILES {
            inputs.check(&self.path.join(name))?;
        }
        is_recipe(RECIPE_AS_RUN)?;
        let folder = self.path.join(DRAFT);
        Progress { folder: folder.clone() }.clear()?;
        Ok(Draft { folder, spares_recipe: is_recipe(RECIPE).is_err(), checksums: Mutex::default() })
    }

    pub fn replace_with(mut self, draft: Draft) -> Result<()> {
        let checksums = draft.checksums.into_inner().expect("no thread panics");
        Outputs::default().write(&draft.folder.join(Checksums::FILE), checksums.text())?;
        self.move_draft_in()?;
        self.lock = None;
        self.progress().clear()
    }

    /// Does nothing unless a whole draft waits.
    fn move_draft_in(&self) -> Result<()> {
        let arriving = self.path.join(ARRIVING);
        let mut kept = Vec::new();
        if let Some(new) = checksums_in(&self.path.join(DRAFT)) {
            kept = self.clear_earlier_run(&new)?;
            rename(&self.path.join(DRAFT), &arriving)?;
        }
        if let Some(new) = checksums_in(&arriving) {
            for name in new.paths().chain([Checksums::FILE]).filter(|name| arriving.join(name).exists()) {
                kept.extend(self.keep(name)?);
                rename(&arriving.join(name), &self.path.join(name))?;
            }
        }
        if !kept.is_empty() {
            say(format_args!(
                "{}: moved {} here, since they were edited or are not known as an earlier run's.",
                self.path.join(KEPT_FOLDER).display(),
                text::list(&kept)
            ));
        }
        Progress { folder: arriving }.clear()
    }

    /// Gives the names of the files that were kept.
    fn clear_earlier_run(&self, new: &Checksums) -> Result<Vec<String>> {
        let listed = checksums_in(&self.path);
        let mut names: BTreeSet<String> = match &listed {
            Some(listed) => listed.paths().map(str::to_owned).collect(),
            None => self.unlisted_run(),
        };
        names.extend(new.paths().map(str::to_owned));
        names.retain(|name| name != RECIPE || new.sum(RECIPE).is_some());
        // The slow part comes before anything moves.
        let is_as_written = |name: &String| {
            let sum = listed.as_ref().and_then(|listed| listed.sum(name));
            let parts = [disk::spelt(&self.path.join(name))];
            sum.is_some() && saved::content_hash(&disk::files(), &parts).ok().as_deref() == sum
        };
        let (own, others): (Vec<String>, Vec<String>) = names.into_iter().partition(is_as_written);
        let mut kept = Vec::new();
        for name in others {
            kept.extend(self.keep(&name)?);
        }
        for name in own.iter().map(String::as_str).chain(listed.as_ref().map(|_| Checksums::FILE)) {
            let path = self.path.join(name);
            fs::remove_file(&path).map_err(|error| unwritable(&path, error))?;
        }
        Ok(kept)
    }

    /// The files of a run that left no checksums. Each of its figures is an SVG with its numbers beside it.
    fn unlisted_run(&self) -> BTreeSet<String> {
        if !self.path.join("study.entrospect").exists() {
            return BTreeSet::new();
        }
        let figures = disk::files().names_in(&disk::spelt(&self.path.join("figures")));
        let is_a_runs =
            |name: &&String| ["svg", "csv"].iter().all(|kind| figures.contains(&format!("{}.{kind}", stem(name))));
        let figures = figures.iter().filter(is_a_runs).map(|name| joined("figures", name));
        figures.chain(FILES.iter().map(ToString::to_string)).collect()
    }

    /// Moves whatever has this name to `kept`, under a name that is free there. Gives the name if there was anything.
    fn keep(&self, name: &str) -> Result<Option<String>> {
        let is_there = |path: &Path| path.symlink_metadata().is_ok();
        if !is_there(&self.path.join(name)) {
            return Ok(None);
        }
        let numbered = |number: u32| joined(folder_of(name), &format!("{} ({number}).{}", stem(name), extension(name)));
        let names = [name.to_owned()].into_iter().chain((2..).map(numbered));
        let free = names.map(|name| self.path.join(KEPT_FOLDER).join(name)).find(|path| !is_there(path));
        rename(&self.path.join(name), &free.expect("the numbers do not end"))?;
        Ok(Some(name.to_owned()))
    }
}

/// A run that failed before measuring anything leaves nothing behind.
impl Drop for OutputFolder {
    fn drop(&mut self) {
        if self.lock.take().is_some() {
            _ = fs::remove_file(self.path.join(LOCK));
            // These succeed only for empty folders.
            _ = fs::remove_dir(self.progress().folder);
            if self.is_new {
                _ = fs::remove_dir(&self.path);
            }
        }
    }
}

/// `None` also for a list that a run did not write, such as the user's own of the recordings.
fn checksums_in(folder: &Path) -> Option<Checksums> {
    let text = fs::read_to_string(folder.join(Checksums::FILE)).ok()?;
    Some(Checksums::read(&text)).filter(|checksums| !text.is_empty() && checksums.text() == text)
}

fn rename(from: &Path, to: &Path) -> Result<()> {
    to.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::rename(from, to))
        .map_err(|error| unwritable(to, error))
}
