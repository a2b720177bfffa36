//! What a run is to do: the recordings given, joined with those of any saved studies by their content.

use crate::arguments::Run;
use crate::find::{self, Found};
use crate::{disk, say};
use entrospect::formats::{Assumptions, Place};
use entrospect::problem::{Problem, Result, Warning};
use entrospect::study::cohort::participants::Participants;
use entrospect::study::cohort::{checks, codes, propose};
use entrospect::study::recipe::BUILT_IN;
use entrospect::study::saved::{self, Entry, Identity, Opened, Study};
use entrospect::study::{Recipe, companion};
use entrospect::text;
use rayon::prelude::*;
use std::path::{Path, PathBuf};

pub struct Plan {
    pub recipe: Recipe,
    /// Its entries have no parts yet.
    pub study: Study,
    /// For each entry; `None` where only a saved study knows of it.
    pub found: Vec<Option<Found>>,
    /// The entries whose recordings have changed since they were saved.
    pub changed: Vec<usize>,
    /// Files that must not be overwritten.
    pub inputs: Vec<PathBuf>,
}

pub fn recipe(name_or_file: &str) -> Result<Recipe> {
    let path = Path::new(name_or_file);
    match Recipe::built_in(name_or_file) {
        Some(recipe) => Ok(recipe),
        None if path.exists() => companion::read_recipe(&disk::name_of(path), &disk::small(path)?),
        None => Err(Problem::new(
            "this is neither a file nor a built-in recipe",
            text::suggestion(name_or_file, BUILT_IN.iter().map(|(name, _)| *name)),
        )
        .in_file(name_or_file)),
    }
}

pub fn is_study(path: &Path) -> bool {
    !path.is_dir() && saved::is_study(&Place::new(&disk::files(), &disk::spelt(path)))
}

pub fn open_study(path: &Path) -> Result<Opened> {
    Opened::new(disk::source(path)?).map_err(|problem| problem.in_file(&disk::name_of(path)))
}

impl Plan {
    /// `saved` are the studies among the paths, and `wanted` chooses among the recordings by name.
    pub fn new(arguments: &Run, saved: &[Study], wanted: impl Fn(&str) -> bool) -> Result<Self> {
        let recipe = match (&arguments.recipe, saved.first()) {
            (None, Some(study)) => study.checked_recipe()?,
            (name, _) => recipe(name.as_deref().unwrap_or(BUILT_IN[0].0))?,
        };
        let given = find::assumptions(&arguments.unstated)?;
        let assumptions =
            saved.first().filter(|_| given == Assumptions::default()).map_or(given, |study| study.assumptions.clone());
        let table = arguments
            .participants
            .as_ref()
            .map(|path| Participants::read(&disk::name_of(path), &disk::small(path)?))
            .transpose()?;
        let paths: Vec<PathBuf> = arguments.paths.iter().filter(|path| !is_study(path)).cloned().collect();
        let (found, beside) = if paths.is_empty() {
            Default::default()
        } else {
            find::recordings(&paths, Some(&arguments.out), &assumptions, wanted)?
        };

        let named = [&arguments.participants, &arguments.unstated.channels]
            .into_iter()
            .flatten()
            .chain(&arguments.paths)
            .cloned();
        let inputs = found.iter().flat_map(|found| &found.parts).map(PathBuf::from).chain(named).collect();
        let recordings: Vec<Entry> = saved
            .iter()
            .flat_map(|study| &study.recordings)
            .map(|entry| Entry { parts: Vec::new(), ..entry.clone() })
            .collect();
        let warnings = saved.iter().flat_map(|study| study.warnings.clone()).collect();
        let has_codes = arguments.codes || saved.iter().any(|study| study.has_codes);
        let (known, study) =
            (recordings.len(), Study { recipe: recipe.toml(), assumptions, recordings, warnings, has_codes });
        let mut plan = Self { recipe, found: (0..known).map(|_| None).collect(), study, changed: Vec::new(), inputs };
        plan.join(found);
        if arguments.proposes_again {
            let names: Vec<String> = plan.study.recordings.iter().map(|entry| entry.member.recording.clone()).collect();
            plan.study
                .recordings
                .iter_mut()
                .zip(propose::propose(&names))
                .for_each(|(entry, member)| entry.member = member);
        }
        // A table that merely lies beside the recordings does not undo what a saved study says.
        let from = if table.is_some() { 0 } else { known };
        plan.describe(table.or(beside).filter(|_| from < plan.found.len()), from, arguments.codes);
        Ok(plan)
    }

    fn join(&mut self, found: Vec<Found>) {
        let hash = |store: &mut _, found: &Found| saved::content_hash(store, &found.parts).unwrap_or_default();
        let hashes: Vec<String> = found.par_iter().map_init(disk::files, hash).collect();
        let members = propose::propose(&found.iter().map(|found| found.name.clone()).collect::<Vec<_>>());
        let identity = |sha256: &String, name: &String| Identity { sha256: sha256.clone(), names: vec![name.clone()] };
        let entries = &mut self.study.recordings;
        let places = saved::rejoin(
            &entries.iter().map(|entry| identity(&entry.sha256, &entry.member.recording)).collect::<Vec<_>>(),
            &hashes.iter().zip(&found).map(|(hash, found)| identity(hash, &found.name)).collect::<Vec<_>>(),
        );
        let mut left: Vec<_> = found.into_iter().zip(hashes).zip(members).map(Some).collect();
        for (index, (entry, place)) in entries.iter_mut().zip(places).enumerate() {
            let Some(((found, hash), _)) = place.and_then(|place| left[place].take()) else { continue };
            self.changed.extend((hash != entry.sha256).then_some(index));
            (entry.sha256, self.found[index]) = (hash, Some(found));
        }
        for ((found, sha256), member) in left.into_iter().flatten() {
            self.study.recordings.push(Entry { member, sha256, ..Entry::default() });
            self.found.push(Some(found));
        }
    }

    /// Says who is who, and what is amiss before anything is measured.
    fn describe(&mut self, table: Option<Participants>, from: usize, wants_codes: bool) {
        let mut members: Vec<_> = self.study.recordings.iter().map(|entry| entry.member.clone()).collect();
        let unmatched: Vec<Warning> = table.map(|table| table.apply(&mut members[from..])).unwrap_or_default();
        unmatched.iter().for_each(say);
        if wants_codes {
            codes::replace_names(&mut members);
            self.study.warnings.clear();
        }
        self.study.warnings.extend(unmatched.into_iter().filter(|_| !wants_codes));
        let described = members.iter().zip(&self.found).filter_map(|(member, found)| {
            Some(checks::Described::before_run(member, found.as_ref()?.facts.as_ref().ok()?, &self.recipe))
        });
        checks::comparable(&described.collect::<Vec<_>>()).1.into_iter().for_each(say);
        for &index in &self.changed {
            say(format_args!("{}: its content has changed since the study was saved.", members[index].recording));
        }
        self.study.recordings.iter_mut().zip(members).for_each(|(entry, member)| entry.member = member);
    }
}
