//! What a drop does to the study.
//!
//! A file that was dropped by itself was chosen: a recipe is taken, a table replaces all others, and a file that is of no
//! use gets an answer. What merely lies in a dropped folder never replaces the user's work.

use super::inspection::{Content, earlier_results};
use super::state::{Entry, File, RecordingId, State, Table, TableOrigin, below_root, root_of};
use super::{Inspection, RecordingFile, Workspace, identity};
use crate::formats::Assumptions;
use crate::formats::channel_list::ChannelList;
use crate::notice::{Code, Notice};
use crate::problem::Problem;
use crate::study::Recipe;
use crate::study::cohort::distinct;
use crate::study::design::table::Participants;
use serde::Serialize;
use std::collections::HashSet;
use std::rc::Rc;

/// The files of one drop, or of one command.
#[derive(Default)]
#[non_exhaustive]
pub struct Arrival {
    /// From [`Workspace::shelve`]. A face whose paths never clash has only shelf 0.
    pub shelf: u32,
    /// What by its name is of no use, each by its path from the dropped folder.
    pub passed_over: Vec<String>,
    /// They can be made again, and make way for real recordings.
    pub is_example: bool,
    /// The user has said what the channels are, even if by saying nothing, so a list in a folder is only pointed out.
    pub are_channels_stated: bool,
    /// Likewise for the recipe, even against one that was named among the files.
    pub is_recipe_stated: bool,
    /// The user has given the rate and the channels' names for these very files, and not only for earlier ones.
    pub are_assumptions_stated: bool,
    /// The user gave them along with a saved study, so one that has a saved recording's name is that recording.
    pub are_saved_ones: bool,
    files: Vec<Arrived>,
}

struct Arrived {
    path: String,
    rank: u32,
    inspection: Inspection,
}

impl Arrival {
    /// `path` starts at the dropped folder's own name, or is a loose file's name. Recordings are listed by `rank`, and
    /// then by path.
    pub fn add(&mut self, path: &str, rank: u32, inspection: Inspection) {
        self.files.push(Arrived { path: path.to_owned(), rank, inspection });
    }
}

#[derive(Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Added {
    /// New ones, and known ones whose files came again.
    pub recordings: Vec<RecordingId>,
    /// The text of any clinical reference, which is no part of a study.
    pub reference: Option<String>,
    /// Chosen files that are faulty.
    pub problems: Vec<Problem>,
    /// The first file of a drop in which nothing was of use, unless as a part of an earlier recording.
    pub unused: Option<String>,
}

impl<R> Workspace<R> {
    /// Whether new files must be hashed, to tell which of a saved study's recordings they are.
    pub fn wants_hashes(&self) -> bool {
        self.state.entries.iter().any(|entry| entry.saved.is_some())
    }

    /// Takes a drop in, as one step. Afterwards some recordings may be [`stale`](Self::stale).
    pub fn add(&mut self, mut arrival: Arrival) -> Added {
        let mut files = std::mem::take(&mut arrival.files);
        files.sort_by(|a, b| (a.rank, &a.path).cmp(&(b.rank, &b.path)));
        let paths: Vec<String> = files.iter().map(|file| file.path.clone()).collect();
        let parts: HashSet<String> = files.iter().flat_map(|file| other_parts(&file.inspection)).cloned().collect();
        files.retain(|file| !parts.contains(&file.inspection.path));
        let may_complete =
            !arrival.passed_over.is_empty() || files.iter().any(|file| file.inspection.facts().is_none());
        let is_recording = |file: &Arrived| match file.inspection.content {
            Content::Recording(_) | Content::Failed(_) => true,
            Content::Other(_) => root_of(&file.path).is_none(),
            _ => false,
        };
        let (recordings, others): (Vec<Arrived>, Vec<Arrived>) = files.into_iter().partition(is_recording);

        let entries = &self.state.entries;
        let has_only_examples = !entries.is_empty() && entries.iter().all(|entry| entry.is_example);
        let brings_recordings = recordings.iter().any(|file| !matches!(file.inspection.content, Content::Other(_)));
        let mut state = if has_only_examples && brings_recordings { self.state.cleared() } else { self.state.clone() };
        let folders = Notice::new(Code::EarlierResults).naming(earlier_results(&arrival.passed_over));
        state.arrival_notices = Vec::from_iter((!folders.names.is_empty()).then_some(folders));
        state.offered_recipe = None;
        state.offered_channels = None;
        let mut added = Added::default();
        let mut unused = std::mem::take(&mut arrival.passed_over);
        let count = others.len() + unused.len();
        unused.extend(take_companions(&mut state, others, &arrival, &mut added));
        added.unused = unused.first().filter(|_| recordings.is_empty() && unused.len() == count).cloned();
        let passed_over = Rc::make_mut(&mut state.passed_over);
        passed_over.extend(unused);
        passed_over.sort();
        passed_over.dedup();

        let is_beside =
            |entry: &Entry| may_complete && entry.file.as_ref().is_some_and(|file| file.shelf == arrival.shelf);
        state.entries_mut(is_beside).flat_map(|entry| &mut entry.file).for_each(|file| file.may_have_more_parts = true);
        self.move_to_corrected_annotations(&mut state, arrival.shelf, &paths);
        let mut new: Vec<Entry> = recordings.into_iter().map(|file| self.entry(file, &arrival)).collect();
        if !arrival.are_assumptions_stated {
            mark_borrowers(&mut new, &state, &self.state.assumptions);
        }
        added.recordings = identity::admit(&mut state, new, arrival.are_saved_ones);
        identity::absorb_parts(&mut state);

        let was_saved = self.saved_revision == Some(self.state.revision) && only_rejoins(&self.state, &state);
        self.step_to(state, "adding files");
        if was_saved {
            self.saved_revision = Some(self.state.revision);
        }
        self.results.forget_failures(|_| true);
        self.derive();
        added
    }

    fn entry(&mut self, Arrived { path, rank, inspection }: Arrived, arrival: &Arrival) -> Entry {
        Entry {
            id: self.next_serial(),
            path: Some(path),
            rank,
            is_example: arrival.is_example,
            content: self.content_of(&inspection),
            sha256: inspection.sha256.clone(),
            file: Some(File { shelf: arrival.shelf, inspection: Rc::new(inspection), may_have_more_parts: false }),
            ..Entry::default()
        }
    }

    fn content_of(&mut self, inspection: &Inspection) -> String {
        if inspection.sha256.is_empty() { self.next_serial().to_string() } else { inspection.sha256.clone() }
    }

    /// The recordings that must be inspected again, since the assumptions have changed or a part may have come.
    pub fn stale(&self) -> Vec<RecordingFile> {
        let stale = self.state.entries.iter().filter(|entry| entry.is_stale(&self.state.assumptions));
        stale.filter_map(|entry| RecordingFile::of(entry)).collect()
    }

    /// Takes new inspections of [`stale`](Self::stale) recordings. That is no step of the user's, and is not undone.
    pub fn update(&mut self, inspections: impl IntoIterator<Item = (RecordingFile, Inspection)>) {
        for (asked, inspection) in inspections {
            let content = self.content_of(&inspection);
            let Some(entry) = self.state.entries_mut(|entry| entry.id == asked.recording).next() else { continue };
            let Some(file) = entry.file.as_mut().filter(|file| file.shelf == asked.shelf) else { continue };
            if file.inspection.parts != inspection.parts {
                entry.content = content;
                entry.sha256.clone_from(&inspection.sha256);
            }
            *file = File { shelf: file.shelf, inspection: Rc::new(inspection), may_have_more_parts: false };
        }
        identity::absorb_parts(&mut self.state);
        // One whose parts came apart has only now its whole content.
        identity::replace_saved(&mut self.state, identity::has_same_bytes);
        self.derive();
    }
}

/// Notes which new entries rely on answers that the user gave `before`, with other recordings in mind.
fn mark_borrowers(new: &mut [Entry], state: &State, before: &Assumptions) {
    let earlier = || state.entries.iter().filter_map(|entry| entry.facts()).map(|facts| facts.unstated);
    let lends_rate = before.rate.is_some() && earlier().any(|unstated| unstated.rate);
    let has_same_names = before.channels.is_some() && before.channels == state.assumptions.channels;
    let lends_names = has_same_names && earlier().any(|unstated| unstated.names);
    for entry in new {
        let unstated = entry.facts().map(|facts| facts.unstated).unwrap_or_default();
        entry.borrowed.rate = lends_rate && unstated.rate;
        entry.borrowed.names = lends_names && unstated.names;
    }
}

fn other_parts(inspection: &Inspection) -> impl Iterator<Item = &String> {
    inspection.parts.iter().filter(|part| **part != inspection.path)
}

/// Whether a drop only gave a saved study its own recordings back.
fn only_rejoins(before: &State, after: &State) -> bool {
    let is_chosen = |table: &Table| table.origin == TableOrigin::Chosen;
    before.entries.iter().map(|entry| &entry.content).eq(after.entries.iter().map(|entry| &entry.content))
        && Rc::ptr_eq(&before.recipe, &after.recipe)
        && before.assumptions == after.assumptions
        && after
            .tables
            .iter()
            .filter(|table| is_chosen(table))
            .all(|table| before.tables.iter().any(|known| known.participants == table.participants))
}

/// Gives the paths of those that are of no use.
fn take_companions(state: &mut State, files: Vec<Arrived>, arrival: &Arrival, added: &mut Added) -> Vec<String> {
    let mut unused = Vec::new();
    let mut lists = Vec::new();
    let mut chosen_tables = Vec::new();
    for Arrived { path, inspection, .. } in files {
        let is_chosen = root_of(&path).is_none();
        let name = below_root(&path).to_owned();
        match inspection.content {
            Content::Recipe(toml) => take_recipe(state, &name, &toml, is_chosen && !arrival.is_recipe_stated),
            Content::Participants(table) if is_chosen => chosen_tables.push(Participants { file: name, ..table }),
            Content::Participants(table) => find_table(state, Participants { file: name, ..table }),
            Content::Channels(list) => lists.push((name, is_chosen, list)),
            Content::Reference(text) => added.reference = Some(text),
            Content::Faulty(problem) if is_chosen => added.problems.push(Problem { file: Some(name), ..problem }),
            _ => unused.push(path),
        }
    }
    if !chosen_tables.is_empty() {
        let chosen = |table| Table { participants: Rc::new(table), origin: TableOrigin::Chosen };
        state.tables = chosen_tables.into_iter().map(chosen).collect();
    }
    take_channels(state, lists, arrival.are_channels_stated);
    unused
}

fn take_recipe(state: &mut State, name: &str, toml: &str, is_chosen: bool) {
    let Ok(recipe) = Recipe::parse(name, toml) else { return };
    let recipe = Rc::new(recipe.with_design_of(&state.recipe));
    if recipe.toml() == state.recipe.toml() {
        return;
    }
    if is_chosen {
        state.recipe = recipe;
        state.arrival_notices.push(Notice::new(Code::RecipeTaken).in_file(name));
    } else if state.offered_recipe.is_none() {
        state.offered_recipe = Some(recipe);
        state.arrival_notices.push(Notice::new(Code::RecipeOffered).in_file(name));
    }
}

fn find_table(state: &mut State, table: Participants) {
    let is_known = state.tables.iter().any(|known| known.participants.rows == table.rows);
    if !is_known {
        // The newest of those that were found comes first, as it may be a correction.
        state.tables.insert(0, Table { participants: Rc::new(table), origin: TableOrigin::Found });
    }
}

fn take_channels(state: &mut State, mut lists: Vec<(String, bool, ChannelList)>, are_stated: bool) {
    if lists.iter().any(|(_, is_chosen, _)| *is_chosen) {
        lists.retain(|(_, is_chosen, _)| *is_chosen);
    }
    let names = |list: &ChannelList| list.0.iter().map(|channel| channel.name.to_lowercase()).collect::<Vec<_>>();
    let orders = distinct(lists.iter().map(|(.., list)| names(list)));
    let Some((name, is_chosen, list)) = lists.first() else { return };
    let known = state.assumptions.channels.as_ref().map(names);
    if !is_chosen && (are_stated || known.is_some()) {
        if !known.is_some_and(|known| orders.contains(&known)) {
            state.offered_channels = Some(Rc::new(list.clone()));
            state.arrival_notices.push(Notice::new(Code::ChannelsOffered).in_file(name));
        }
    } else if orders.len() > 1 {
        state.arrival_notices.push(Notice::new(Code::ChannelListsDisagree).naming(lists.iter().map(|(name, ..)| name)));
    } else {
        state.assumptions = Rc::new(Assumptions { channels: Some(list.clone()), ..(*state.assumptions).clone() });
    }
}
