//! The open study as a face shows it, with every name under its code if those are on.

use super::state::{Entry, RecordingId, below_root};
use super::{RecordingFile, Task, Workspace};
use crate::formats::Assumptions;
use crate::notice::{Code, Notice, UNNAMED_TABLE, Withheld};
use crate::problem::Problem;
use crate::reading::{NamedMontage, ReaderNotes};
use crate::recording::{ChannelKind, Unit, Unstated};
use crate::study::cohort::{codes, propose};
use crate::study::design::table::Columns;
use crate::study::design::{Design, PathPart, Pattern};
use crate::study::quality::Review;
use crate::study::recipe::BUILT_IN;
use crate::study::saved::Labels;
use crate::study::{Facts, Member, Recipe};
use serde::Serialize;
use std::collections::{BTreeSet, HashSet};

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct View {
    /// Changes with every step, and comes back with undo.
    pub revision: u32,
    pub recipe: RecipeView,
    pub assumptions: Assumptions,
    pub recordings: Vec<RecordingView>,
    pub tasks: Vec<Task>,
    pub design: Design,
    pub notices: Vec<ShownNotice>,
    pub table: Option<TableView>,
    pub covariates: Vec<CovariateView>,
    /// The labels of annotations that could serve as conditions.
    pub annotated: Vec<String>,
    /// The user's own.
    pub montages: Vec<NamedMontage>,
    /// Files that were neither recordings nor of use. Empty while codes are on.
    pub passed_over: Vec<String>,
    pub uses_codes: bool,
    /// What to keep out of the messages of outcomes that are made outside the study.
    pub(crate) withheld: Withheld,
    /// Each finishes a phrase that starts with Undo or Redo.
    pub undo: Option<String>,
    pub redo: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct RecipeView {
    pub toml: String,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "RecipeTable"))]
    pub table: toml::Table,
    /// Changes when the recordings must be measured again.
    pub key: String,
    /// The built-in recipe that it equals, apart from what it says of who is who.
    pub built_in: Option<String>,
}

impl RecipeView {
    pub(crate) fn of(recipe: &Recipe) -> Self {
        let plain = recipe.without_design().table();
        let is_it = |name: &&str| Recipe::built_in(name).is_some_and(|built_in| built_in.table() == plain);
        let built_in = BUILT_IN.iter().map(|(name, _)| *name).find(is_it).map(str::to_owned);
        Self { toml: recipe.toml(), table: recipe.table(), key: recipe.measuring_hash(), built_in }
    }
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct RecordingView {
    pub id: RecordingId,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Required<Member>"))]
    pub member: Member,
    /// `None` where only a saved study knows of it.
    pub file: Option<RecordingFile>,
    /// Such as `EDF, 19 channels, 128 Hz, 60 s`. `None` if it has a problem.
    pub holds: Option<String>,
    /// Why it cannot be read.
    pub problem: Option<Problem>,
    pub unstated: Unstated,
    pub lacks_unit: bool,
    pub is_table: bool,
    pub is_from_saved_study: bool,
    pub has_typed_labels: bool,
    pub review: Review,
    pub notes: ReaderNotes,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct ShownNotice {
    pub about: Code,
    pub recordings: Vec<RecordingId>,
    pub text: String,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct TableView {
    pub file: String,
    pub header: Vec<String>,
    /// As it was read, whether by choice or by the headings.
    pub columns: Columns,
    pub problem: Option<Problem>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct CovariateView {
    pub name: String,
    pub could_identify: bool,
    /// When codes are on.
    pub is_kept: bool,
}

/// A recording's path, for the user to say which part is which.
#[derive(Serialize, serde::Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct PathView {
    pub parts: Vec<PathPart>,
}

impl<R> Workspace<R> {
    pub fn view(&self) -> View {
        let entries = &self.state.entries;
        let facts = Vec::from_iter(entries.iter().filter_map(|entry| entry.annotated_facts()));
        let facts: Vec<&Facts> = facts.iter().map(|own| &**own).collect();
        let annotated = propose::annotated_conditions(&facts, self.recipe().steps().epoch_seconds.unwrap_or(1.0));
        let passed_over = self.state.passed_over.iter().filter(|_| !self.uses_codes);
        let table = self.roster.table.as_ref().map(|(table, columns)| TableView {
            file: if self.uses_codes { UNNAMED_TABLE.into() } else { table.file.clone() },
            header: table.header.iter().filter(|heading| !heading.is_empty()).cloned().collect(),
            columns: columns.clone(),
            problem: self.roster.table_problem.clone(),
        });
        View {
            revision: self.state.revision,
            recipe: RecipeView::of(self.recipe()),
            assumptions: self.assumptions().clone(),
            recordings: entries
                .iter()
                .zip(&self.roster.members)
                .map(|(entry, member)| self.row(entry, member))
                .collect(),
            tasks: self.tasks.clone(),
            design: self.roster.design.clone(),
            notices: self.roster.notices.iter().map(|notice| self.shown_notice(notice)).collect(),
            table,
            covariates: self.covariates(),
            annotated: annotated.into_iter().map(str::to_owned).collect(),
            montages: self.state.montages.clone(),
            passed_over: passed_over.map(|path| below_root(path).to_owned()).collect(),
            uses_codes: self.uses_codes,
            withheld: self.roster.withheld.clone(),
            undo: self.past.last().map(|(_, done)| done.clone()),
            redo: self.future.last().map(|(_, done)| done.clone()),
        }
    }

    pub fn facts(&self, recording: RecordingId) -> Option<&Facts> {
        self.state.entries.iter().find(|entry| entry.id == recording)?.facts()
    }

    /// `None` while codes are on, since a path is a name.
    pub fn path(&self, recording: RecordingId) -> Option<PathView> {
        let index = self.state.entries.iter().position(|entry| entry.id == recording).filter(|_| !self.uses_codes)?;
        let guessed = &self.roster.guessed[index];
        let path = self.state.entries[index].numbered_path().unwrap_or_else(|| guessed.recording.clone());
        let pattern = self.recipe().design().pattern.map(|(_, pattern)| pattern);
        Some(PathView { parts: Pattern::parts(pattern.as_ref(), &path, guessed) })
    }

    pub fn covariates(&self) -> Vec<CovariateView> {
        let members = &self.roster.uncoded;
        let names: BTreeSet<&String> = members.iter().flat_map(|member| member.covariates.keys()).collect();
        let covariate = |name: &String| CovariateView {
            name: name.clone(),
            could_identify: codes::could_identify(name, members),
            is_kept: codes::is_kept(name, members, &self.state.kept_columns),
        };
        names.into_iter().map(covariate).collect()
    }

    fn row(&self, entry: &Entry, member: &Member) -> RecordingView {
        let facts = entry.facts();
        let named = |problem: Problem| self.roster.withheld.problem(&problem).in_file(&member.recording);
        let mut channels = facts.iter().flat_map(|facts| &facts.channels);
        RecordingView {
            id: entry.id,
            member: member.clone(),
            file: RecordingFile::of(entry),
            holds: facts.map(holds),
            problem: self.unreadable(entry).map(named),
            unstated: facts.map(|facts| facts.unstated).unwrap_or_default(),
            lacks_unit: channels.any(|channel| channel.kind == ChannelKind::Eeg && channel.unit == Unit::Unknown),
            is_table: facts.is_some_and(Facts::is_table)
                || entry.file.as_ref().is_some_and(|file| file.inspection.is_unread_table),
            is_from_saved_study: entry.saved.is_some(),
            has_typed_labels: entry.labels != Labels::default(),
            review: entry.review.clone(),
            notes: (*entry.notes).clone(),
        }
    }

    fn shown_notice(&self, notice: &Notice) -> ShownNotice {
        let names: HashSet<&String> = notice.recordings.iter().collect();
        let whole = self.state.entries.iter().map(|entry| entry.id).zip(&self.roster.members);
        let parts = self.tasks.iter().map(|task| (task.recording, &task.member));
        let ids: BTreeSet<RecordingId> =
            whole.chain(parts).filter(|(_, member)| names.contains(&member.recording)).map(|(id, _)| id).collect();
        ShownNotice { about: notice.code.clone(), recordings: ids.into_iter().collect(), text: notice.to_string() }
    }
}

fn holds(facts: &Facts) -> String {
    let rate = (facts.rate * 100.0).round() / 100.0;
    let seconds = if facts.seconds < 10.0 { (facts.seconds * 10.0).round() / 10.0 } else { facts.seconds.round() };
    format!("{}, {}, {rate} Hz, {seconds} s", facts.format, crate::text::count(facts.channels.len(), "channel"))
}
