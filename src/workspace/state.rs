//! All that the user has given and decided. It is cheap to copy, and undo keeps a copy for each step.

use super::Inspection;
use crate::cleaning::Decisions;
use crate::formats::Assumptions;
use crate::formats::channel_list::ChannelList;
use crate::notice::Notice;
use crate::problem::Problem;
use crate::reading::{NamedMontage, ReaderNotes};
use crate::recording::{Stated, Unstated};
use crate::study::design::table::Participants;
use crate::study::quality::Review;
use crate::study::recipe::BUILT_IN;
use crate::study::saved::Labels;
use crate::study::{Facts, Member, Recipe};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Stays with a recording for as long as the study is open, whatever it is called and wherever it is read from.
#[cfg_attr(target_arch = "wasm32", tsify::declare)]
pub type RecordingId = u32;

#[derive(Clone)]
pub struct State {
    /// Equal only for the same state.
    pub revision: u32,
    pub recipe: Rc<Recipe>,
    pub assumptions: Rc<Assumptions>,
    /// Those of saved studies first.
    pub entries: Vec<Rc<Entry>>,
    /// The paths of removed recordings. They still inform the guess, so that removing one relabels no other.
    pub removed: Vec<String>,
    pub tables: Vec<Table>,
    /// The user's word on which covariates stay when codes are on.
    pub kept_columns: BTreeMap<String, bool>,
    /// It came from a study that was saved with codes.
    pub is_coded: bool,
    /// What a saved study says in words alone.
    pub carried: Vec<String>,
    pub passed_over: Rc<Vec<String>>,
    /// About the last drop.
    pub arrival_notices: Vec<Notice>,
    pub offered_recipe: Option<Rc<Recipe>>,
    pub offered_channels: Option<Rc<ChannelList>>,
    /// The user's own. Like the recipe, they stay for the next study.
    pub montages: Vec<NamedMontage>,
}

impl Default for State {
    fn default() -> Self {
        Self::empty(Rc::new(Recipe::built_in(BUILT_IN[0].0).expect("it is in the list")))
    }
}

impl State {
    pub fn empty(recipe: Rc<Recipe>) -> Self {
        Self {
            revision: 0,
            recipe,
            assumptions: Rc::default(),
            entries: Vec::new(),
            removed: Vec::new(),
            tables: Vec::new(),
            kept_columns: BTreeMap::new(),
            is_coded: false,
            carried: Vec::new(),
            passed_over: Rc::default(),
            arrival_notices: Vec::new(),
            offered_recipe: None,
            offered_channels: None,
            montages: Vec::new(),
        }
    }

    /// With nothing in it but the montages and the recipe, less what that says of who is who.
    pub fn cleared(&self) -> Self {
        Self { montages: self.montages.clone(), ..Self::empty(Rc::new(self.recipe.without_design())) }
    }

    pub fn entries_mut(&mut self, wanted: impl Fn(&Entry) -> bool) -> impl Iterator<Item = &mut Entry> {
        self.entries.iter_mut().filter(move |entry| wanted(entry)).map(Rc::make_mut)
    }
}

#[derive(Clone)]
pub struct Table {
    pub participants: Rc<Participants>,
    pub origin: TableOrigin,
}

/// In order of precedence.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum TableOrigin {
    /// Dropped by itself, or named on the command line.
    Chosen,
    Saved,
    /// It lay in a folder of recordings.
    Found,
}

/// One recording.
#[derive(Clone, Default)]
pub struct Entry {
    pub id: RecordingId,
    /// From the folder that was dropped, if any. `None` where a saved study gives only a name.
    pub path: Option<String>,
    /// How many others had this path when it came.
    pub namesakes: u32,
    /// Where its drop stood among those that came together.
    pub rank: u32,
    pub is_example: bool,
    /// Changes whenever its bytes might have: their hash where that was known at once, and else a serial number.
    pub content: String,
    /// Empty until it is needed, since it takes reading every byte.
    pub sha256: String,
    /// `None` where only a saved study knows of it.
    pub file: Option<File>,
    pub saved: Option<Rc<Saved>>,
    pub has_changed: bool,
    /// What it does not state and is read by answers that were given for earlier files, until the user confirms them.
    pub borrowed: Unstated,
    pub labels: Labels,
    pub decisions: Decisions,
    pub review: Review,
    pub notes: Rc<ReaderNotes>,
}

#[derive(Clone)]
pub struct File {
    pub shelf: u32,
    pub inspection: Rc<Inspection>,
    /// A file has come since that may be one of its parts.
    pub may_have_more_parts: bool,
}

/// What a saved study says of a recording.
#[derive(Clone)]
pub struct Saved {
    /// Its name, and its labels before any table and anything typed. No new guess replaces them.
    pub member: Member,
    /// The labels already include a table's, so one that is merely found does not change them.
    pub is_settled: bool,
    pub facts: Option<Facts>,
    pub stated: Stated,
    /// See [`QualityNotes`](crate::study::quality::QualityNotes).
    pub folder: Option<String>,
    pub assumptions: Rc<Assumptions>,
    /// Each with the key of the task that failed.
    pub problems: Vec<(String, Problem)>,
    pub quoted: Vec<String>,
}

impl Entry {
    pub fn facts(&self) -> Option<&Facts> {
        match &self.file {
            Some(file) => file.inspection.facts(),
            None => self.saved.as_ref()?.facts.as_ref(),
        }
    }

    /// With the reader's annotations after the file's.
    pub fn annotated_facts(&self) -> Option<Cow<'_, Facts>> {
        let mut facts = Cow::Borrowed(self.facts()?);
        if !self.notes.annotations.is_empty() {
            facts.to_mut().annotations.extend_from_slice(&self.notes.annotations);
        }
        Some(facts)
    }

    /// It is a recording for all that is known, though it has not been read yet.
    pub fn awaits_facts(&self) -> bool {
        match &self.file {
            Some(file) => file.inspection.needs_rate(),
            None => self.saved.as_ref().is_some_and(|saved| saved.problems.is_empty()),
        }
    }

    pub fn is_unreadable(&self) -> bool {
        self.facts().is_none() && !self.awaits_facts()
    }

    /// Those that its facts and results rest on.
    pub fn assumptions(&self) -> Option<&Assumptions> {
        let of_file = self.file.as_ref().map(|file| &file.inspection.assumptions);
        of_file.or(self.saved.as_ref().map(|saved| &*saved.assumptions))
    }

    /// What its messages took from its files.
    pub fn quoted(&self) -> impl Iterator<Item = &String> {
        let of_file = self.file.iter().flat_map(|file| &file.inspection.quoted);
        of_file.chain(self.saved.iter().flat_map(|saved| &saved.quoted))
    }

    pub fn is_stale(&self, assumptions: &Assumptions) -> bool {
        self.file.as_ref().is_some_and(|file| file.may_have_more_parts || file.inspection.is_outdated_by(assumptions))
    }
}

/// The folder that was dropped; `None` for a loose file.
pub fn root_of(path: &str) -> Option<&str> {
    path.split_once('/').map(|(root, _)| root)
}

pub fn below_root(path: &str) -> &str {
    path.split_once('/').map_or(path, |(_, rest)| rest)
}
