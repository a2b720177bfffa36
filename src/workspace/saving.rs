//! Between the open study and a [`Snapshot`] of it, which the report and the study file are made from.

use super::state::{Entry, Saved, State, Table, TableOrigin};
use super::{Digest, Finished, RecordingFile, Task, Workspace, identity, tasks};
use crate::cleaning::Decisions;
use crate::notice::{Code, Notice, Withheld};
use crate::problem::{Problem, Result};
use crate::reading::ReaderNotes;
use crate::recording::Annotation;
use crate::study::cohort::distinct;
use crate::study::recipe::DesignKey;
use crate::study::saved::{self, Opened, Origin, Origins, Part, Snapshot, Study};
use crate::study::{Facts, Member, Outcome};
use crate::text;
use serde::{Deserialize, Serialize};
use std::rc::Rc;

/// Whom a snapshot is for.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Audience {
    /// With codes in place of names, if those are on.
    Others,
    /// With the real names, to take the work up again. It remembers that codes were on.
    Oneself,
}

/// A study file without its outcomes.
#[derive(Serialize, Deserialize)]
pub struct SavedStudy {
    snapshot: Snapshot,
    /// For each measured part.
    described: Vec<(Facts, Digest)>,
}

impl SavedStudy {
    /// `hold` is given each outcome in turn, to keep as the face keeps them.
    pub fn read<R>(file: &Opened, mut hold: impl FnMut(Outcome) -> Result<R>) -> Result<(Self, Vec<R>)> {
        let mut described = Vec::new();
        let mut held = Vec::new();
        for number in 0..file.study.measured().count() {
            let outcome = file.outcome(number)?;
            described.push((outcome.summary.facts.clone(), Digest::of(&outcome)));
            held.push(hold(outcome)?);
        }
        Ok((Self { snapshot: file.snapshot(), described }, held))
    }
}

impl<R> Workspace<R> {
    /// Opens a study in place of the present one, as one step. Recordings that are open join it if any of them is its
    /// own, for which they must have [their hashes](Self::unhashed).
    pub fn open(&mut self, study: SavedStudy, held: Vec<R>) -> Result<()> {
        let mut state = State::empty(Rc::new(study.snapshot.study.checked_recipe()?));
        state.assumptions = Rc::new(study.snapshot.study.assumptions.clone());
        state.montages.clone_from(&self.state.montages);
        let joins = self.would_join(&study);
        self.read_into(&mut state, study, held)?;
        let as_dropped = |entry: &Rc<Entry>| {
            let path = entry.path.clone().or_else(|| Some(entry.file.as_ref()?.inspection.path.clone()));
            Entry { path, content: entry.sha256.clone(), saved: None, has_changed: false, ..(**entry).clone() }
        };
        let open: Vec<Entry> = self.state.entries.iter().filter(|entry| entry.file.is_some()).map(as_dropped).collect();
        let count = state.entries.len();
        if joins {
            identity::admit(&mut state, open, false);
        } else if !open.is_empty() {
            state.arrival_notices.push(Notice::new(Code::Closed { recordings: open.len() }));
        }
        let is_as_saved = state.entries.len() == count && !state.entries.iter().any(|entry| entry.has_changed);
        self.step_to(state, "opening a study");
        self.saved_revision = is_as_saved.then_some(self.state.revision);
        self.derive();
        Ok(())
    }

    /// Whether [opening](Self::open) it would keep the recordings that are open, and not close them.
    pub fn would_join(&self, study: &SavedStudy) -> bool {
        let is_its_own = |open: &Rc<Entry>| study.snapshot.study.recordings.iter().any(|own| own.sha256 == open.sha256);
        self.state.entries.iter().filter(|entry| entry.file.is_some() && !entry.sha256.is_empty()).any(is_its_own)
    }

    /// Whether that study's recordings were measured as the present recipe would measure them.
    pub fn measures_like(&self, study: &SavedStudy) -> Result<bool> {
        Ok(study.snapshot.study.checked_recipe()?.measuring_hash() == self.recipe().measuring_hash())
    }

    /// Adds another study's recordings to the present one's. The recipe stays.
    pub fn join(&mut self, study: SavedStudy, held: Vec<R>) -> Result<()> {
        let is_another_persons = |new: &&saved::Entry| {
            let mut known = self.state.entries.iter().zip(&self.roster.uncoded);
            known.any(|(entry, member)| member.recording == new.member.recording && entry.sha256 != new.sha256)
        };
        if let Some(clash) = study.snapshot.study.recordings.iter().find(is_another_persons) {
            let cause =
                format!("another study has a different recording named {}", text::quoted(&clash.member.recording));
            return Err(Problem::new(
                cause,
                "Give the folders of their recordings instead, which keeps the people apart.",
            ));
        }
        let mut state = self.state.clone();
        self.read_into(&mut state, study, held)?;
        self.step_to(state, "joining a study");
        self.derive();
        Ok(())
    }

    /// Takes only a study's results, which spare the work for any task that is the same.
    pub fn remember(&mut self, study: SavedStudy, held: Vec<R>) -> Result<()> {
        self.read_into(&mut State::default(), study, held)
    }

    /// For studies that each saw one subject, and so could not know what varies between subjects.
    pub fn guess_again(&mut self) {
        let mut state = self.state.clone();
        let names: Vec<String> = self.roster.uncoded.iter().map(|member| member.recording.clone()).collect();
        for (entry, member) in state.entries_mut(|_| true).zip(crate::study::cohort::propose::propose(&names)) {
            entry.saved.iter_mut().for_each(|saved| Rc::make_mut(saved).member = member.clone());
        }
        self.step_to(state, "guessing again");
        self.derive();
    }

    fn read_into(&mut self, state: &mut State, study: SavedStudy, held: Vec<R>) -> Result<()> {
        let SavedStudy { snapshot: Snapshot { study, origins, quality, trials, notes, montages, .. }, described } =
            study;
        let mut all_notes = notes.into_iter();
        let mut trials = trials.into_iter();
        let recipe = study.checked_recipe()?;
        let (recipe_key, conditions) = (recipe.measuring_hash(), recipe.annotated_conditions());
        let assumptions = Rc::new(study.assumptions);
        let mut outcomes = described.into_iter().zip(held);
        let has_origins = origins.is_some();
        let origins = origins.unwrap_or_else(|| Origins {
            carried: study.warnings.into_iter().map(|warning| warning.0).collect(),
            ..Origins::default()
        });
        for (index, saved::Entry { member, sha256, decisions, parts }) in study.recordings.into_iter().enumerate() {
            let id = self.next_serial();
            let content = if sha256.is_empty() { id.to_string() } else { sha256.clone() };
            let origin = origins.recordings.get(index).cloned().unwrap_or(Origin {
                guessed: member,
                is_settled: true,
                ..Origin::default()
            });
            let notes = quality.get(index).cloned().unwrap_or_default();
            let mut saved = Saved {
                stated: notes.stated,
                folder: notes.folder,
                member: origin.guessed,
                is_settled: origin.is_settled,
                facts: None,
                assumptions: assumptions.clone(),
                problems: Vec::new(),
                quoted: origin.quoted,
            };
            let reader_notes = all_notes.next().unwrap_or_default();
            let deciding = tasks::deciding(&reader_notes.annotations, &conditions);
            let mut messages = Vec::new();
            for Part { within, problem, .. } in parts {
                let task = tasks::id(id, within.as_deref());
                let own = Decisions { within, ..decisions.clone() };
                let key = tasks::key(&recipe_key, &content, Some(&assumptions), &own, &deciding);
                if let Some(problem) = problem {
                    messages.push(problem.cause.clone());
                    saved.problems.push((key, problem));
                } else if let Some(((facts, digest), held)) = outcomes.next() {
                    messages.extend(digest.warnings.iter().map(|warning| warning.0.clone()));
                    saved.facts = Some(facts);
                    let finished =
                        Finished { held, recipe_key: recipe_key.clone(), lacks_traces: true, digest, is_saved: true };
                    self.results.by_key.insert(key.clone(), Ok(finished));
                    let known = self.results.trials.entry(key.clone()).or_default();
                    known.by_variant.extend(trials.next().unwrap_or_default().by_variant);
                    self.results.keys.entry(task).or_default().push(key);
                }
            }
            if !has_origins {
                saved.quoted = Withheld::quoted_in(&messages).0;
            }
            let saved = Some(Rc::new(saved));
            let entry = Entry {
                id,
                path: origin.path,
                content,
                sha256,
                saved,
                labels: origin.labels,
                decisions,
                review: notes.review,
                notes: Rc::new(reader_notes),
                ..Entry::default()
            };
            state.entries.push(Rc::new(entry));
        }
        let table = |(participants, is_chosen)| Table {
            participants: Rc::new(participants),
            origin: if is_chosen { TableOrigin::Chosen } else { TableOrigin::Saved },
        };
        state.tables.extend(origins.tables.into_iter().map(table));
        state.montages.retain(|own| montages.iter().all(|saved| saved.name != own.name));
        state.montages.extend(montages);
        state.removed.extend(origins.removed);
        state.carried.extend(origins.carried);
        state.kept_columns.extend(origins.kept_columns);
        state.is_coded |= study.has_codes;
        self.uses_codes |= origins.uses_codes;
        Ok(())
    }

    /// The recordings whose hashes a study file still needs. Hashing reads every byte, so it waits until then.
    pub fn unhashed(&self) -> Vec<RecordingFile> {
        let unhashed = self.state.entries.iter().filter(|entry| entry.sha256.is_empty());
        unhashed.filter_map(|entry| RecordingFile::of(entry)).collect()
    }

    /// See [`saved::content_hash`].
    pub fn set_hash(&mut self, file: &RecordingFile, sha256: &str) {
        for entry in self.state.entries_mut(|entry| entry.id == file.recording && entry.content == file.content) {
            sha256.clone_into(&mut entry.sha256);
        }
    }

    /// The study with whatever is finished, and the outcome of each of its [measured](Study::measured) parts.
    pub fn snapshot(&self, audience: Audience) -> (Snapshot, Vec<&R>) {
        let is_coded = self.uses_codes && audience == Audience::Others;
        let has_codes = is_coded || self.state.is_coded;
        let members = if is_coded { &self.roster.members } else { &self.roster.uncoded };
        let withheld = if has_codes { self.roster.withheld.clone() } else { Withheld::default() };
        let mut held = Vec::new();
        let mut figures = Vec::new();
        let mut trials = Vec::new();
        let mut stamps = Vec::new();
        let mut recordings = Vec::new();
        let all = tasks::of(&self.state, members);
        let mut all = all.iter().peekable();
        for (entry, member) in self.state.entries.iter().zip(members) {
            let part = |member: &Member, within: &Option<String>, problem: Option<Problem>| Part {
                member: member.clone(),
                within: within.clone(),
                problem: problem.map(|problem| Problem { file: None, ..withheld.problem(&problem) }),
            };
            let mut parts = Vec::from_iter(self.unreadable(entry).map(|problem| part(member, &None, Some(problem))));
            while let Some(task) = all.next_if(|task| task.recording == entry.id) {
                let Some(result) = self.unmasked_result(task) else { continue };
                held.extend(result.as_ref().ok().map(|finished| &finished.held));
                figures.extend(result.as_ref().ok().map(|finished| finished.digest.figures.clone()));
                let own = || withheld.trials(self.results.trials.get(&task.key).cloned().unwrap_or_default());
                trials.extend(result.is_ok().then(own));
                stamps.extend(result.is_ok().then(|| self.stamp(task)));
                parts.push(part(&task.member, &task.decisions.within, result.err()));
            }
            let decisions = entry.decisions.clone();
            recordings.push(saved::Entry { member: member.clone(), sha256: entry.sha256.clone(), decisions, parts });
        }
        let notices = if is_coded { &self.roster.notices } else { &self.roster.uncoded_notices };
        let warnings =
            notices.iter().filter(|notice| belongs_in_the_report(&notice.code)).map(Notice::warning).collect();
        // Codes fit no pattern.
        let patternless = self.recipe().with_design(DesignKey::Pattern, None).ok().filter(|_| is_coded);
        let recipe = patternless.as_ref().unwrap_or(self.recipe()).toml();
        let study = Study { recipe, assumptions: self.assumptions().clone(), recordings, warnings, has_codes };
        let quality = self.quality_notes(has_codes);
        let (origins, montages) = ((!has_codes).then(|| self.origins()), self.state.montages.clone());
        let notes = self.state.entries.iter().map(|entry| self.notes_to_save(entry, is_coded)).collect();
        let of_other_maps = super::microstates::of_other_maps(&stamps);
        (Snapshot { study, withheld, origins, quality, figures, trials, notes, montages, of_other_maps }, held)
    }

    /// A reader's words may name the person. Under codes, only what the values depend on stays.
    fn notes_to_save(&self, entry: &Entry, is_coded: bool) -> ReaderNotes {
        if !is_coded {
            return (*entry.notes).clone();
        }
        let conditions = self.recipe().annotated_conditions();
        let wordless = |note: &Annotation| match conditions.contains(&note.label.as_str()) {
            true => note.clone(),
            false => Annotation { label: "BAD".into(), ..note.clone() },
        };
        let annotations = tasks::deciding(&entry.notes.annotations, &conditions).into_iter().map(wordless).collect();
        ReaderNotes { annotations, ..ReaderNotes::default() }
    }

    /// One task alone, for its own report.
    pub fn snapshot_of(&self, task: &Task) -> Snapshot {
        let parts = vec![Part { member: task.member.clone(), within: task.decisions.within.clone(), problem: None }];
        let recordings = vec![saved::Entry { member: task.member.clone(), parts, ..saved::Entry::default() }];
        let has_codes = self.uses_codes || self.state.is_coded;
        let study = Study { recipe: self.recipe().toml(), recordings, has_codes, ..Study::default() };
        Snapshot { study, withheld: self.roster.withheld.clone(), ..Snapshot::default() }
    }

    fn origins(&self) -> Origins {
        let origin = |(entry, guessed): (&Rc<Entry>, &Member)| Origin {
            path: entry.numbered_path(),
            guessed: guessed.clone(),
            is_settled: entry.saved.as_ref().is_some_and(|saved| saved.is_settled),
            labels: entry.labels.clone(),
            quoted: distinct(entry.quoted().cloned()),
        };
        let mut tables: Vec<&Table> = self.state.tables.iter().collect();
        tables.sort_by_key(|table| table.origin);
        let stored = |table: &Table| ((*table.participants).clone(), table.origin == TableOrigin::Chosen);
        Origins {
            recordings: self.state.entries.iter().zip(&self.roster.guessed).map(origin).collect(),
            removed: self.state.removed.clone(),
            tables: tables.into_iter().map(stored).collect(),
            carried: self.state.carried.clone(),
            kept_columns: self.state.kept_columns.clone(),
            uses_codes: self.uses_codes,
        }
    }

    /// Identifies the present state, for [`Self::mark_saved`].
    pub fn revision(&self) -> u32 {
        self.state.revision
    }

    /// `None` when the saved copy has been deleted.
    pub fn mark_saved(&mut self, revision: Option<u32>) {
        self.saved_revision = revision;
    }

    /// The examples can be made again, unless something was decided about them.
    pub fn is_unsaved(&self) -> bool {
        let is_work = |entry: &Rc<Entry>| {
            let is_decided = entry.decisions != Decisions::default() || entry.review != Default::default();
            !entry.is_example || is_decided || entry.notes != Default::default()
        };
        self.saved_revision != Some(self.state.revision) && self.state.entries.iter().any(is_work)
    }

    /// How many tasks a study file would now lack, though the one that was opened held their values. Their recordings
    /// are not here, and the recipe or a decision has changed.
    pub fn lost_by_saving(&self) -> usize {
        let is_lost = |task: &&Task| task.file.is_none() && !matches!(self.unmasked_result(task), Some(Ok(_)));
        self.tasks.iter().filter(is_lost).filter(|task| self.saved_failure(task).is_none()).count()
    }
}

/// The report finds for itself which recordings cannot be compared, and has no use for what a drop did.
fn belongs_in_the_report(code: &Code) -> bool {
    use Code::*;
    matches!(
        code,
        Averaged
            | LacksCondition { .. }
            | NamesRecurInGroups { .. }
            | NamesRecurInFolders
            | UnsureConditions { .. }
            | EndingsRecur
            | DatesAsVisits
            | TimesAsSubjects
            | UnlikePaths
            | PatternMisses
            | NoSuchControls { .. }
            | RowsUnused
            | NoRow
            | NoRowForVisit
            | RowsWithoutSubject { .. }
            | GroupsUnlikePaths
            | RowFitsSeveral
            | ConditionAsCovariate
            | TableOverridden
            | Stored { .. }
    )
}
