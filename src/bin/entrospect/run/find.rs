//! The recordings and the participants table among the paths given.

use crate::files::{self, name_of};
use entrospect::formats::Assumptions;
use entrospect::problem::{Problem, ProblemKind, Result};
use entrospect::study::Facts;
use entrospect::study::cohort::participants::Participants;
use entrospect::study::companion::{self, Companion};
use rayon::prelude::*;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

pub struct Found {
    pub path: PathBuf,
    /// Its path below the folder, or its name.
    pub name: String,
    pub facts: Result<Facts>,
}

/// `out` is passed over, so that a second run does not read the first one's tables.
pub fn recordings(
    paths: &[PathBuf],
    out: &Path,
    assumptions: &Assumptions,
) -> Result<(Vec<Found>, Option<Participants>)> {
    let (mut listed, out) = (Vec::new(), out.canonicalize().ok());
    for path in paths {
        if !path.is_dir() {
            files::source(path)?;
            listed.push((path.clone(), name_of(path), true));
            continue;
        }
        let walk = WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter();
        for entry in walk.filter_entry(|entry| {
            entry.depth() == 0 || !entry.file_type().is_dir() || entry.path().canonicalize().ok() != out
        }) {
            // A broken link is then reported as a recording that cannot be read.
            let file = match entry {
                Ok(entry) if entry.file_type().is_file() => entry.into_path(),
                Err(error) if error.loop_ancestor().is_none() => error.path().unwrap_or(path).to_owned(),
                _ => continue,
            };
            let below = file
                .strip_prefix(path)
                .unwrap_or(&file)
                .iter()
                .map(|part| part.to_string_lossy())
                .collect::<Vec<_>>()
                .join("/");
            let name = if paths.len() > 1 {
                format!("{}/{below}", name_of(&path.canonicalize().unwrap_or(path.clone())))
            } else {
                below
            };
            listed.extend(
                (!companion::is_litter(&name) && !companion::is_named_as_one(&name)).then_some((file, name, false)),
            );
        }
    }
    let names: Vec<String> = listed.iter().map(|(_, name, _)| name.clone()).collect();
    for (path, name, _) in
        listed.iter_mut().filter(|(_, name, _)| names.iter().filter(|other| *other == name).count() > 1)
    {
        *name = path.to_string_lossy().replace('\\', "/");
    }
    let open = |(path, name, is_named): (PathBuf, String, bool)| {
        let facts = files::open(&path, &name, assumptions)
            .and_then(|recording| Facts::of(&recording))
            .map_err(|problem| problem.in_file(&name));
        (Found { path, name, facts }, is_named)
    };
    let is_wanted = |(found, is_named): &(Found, bool)| {
        *is_named || !found.facts.as_ref().is_err_and(|problem| problem.kind == ProblemKind::NotARecording)
    };
    let (wanted, others): (Vec<_>, Vec<_>) = listed.into_par_iter().map(open).partition(is_wanted);
    if wanted.is_empty() {
        return Err(Problem::new(
            "found no recording here",
            "Give EDF, BDF or MATLAB files or text tables, or a folder of them.",
        )
        .in_file(&paths[0].display().to_string()));
    }
    let mut participants = None;
    for (Found { path, name, .. }, _) in
        others.iter().filter(|(found, _)| name_of(&found.path).to_lowercase().starts_with("participants."))
    {
        if let Some(Companion::Participants(table)) = companion::read(name, &files::source(path)?)? {
            participants.get_or_insert(table);
        }
    }
    Ok((wanted.into_iter().map(|(found, _)| found).collect(), participants))
}
