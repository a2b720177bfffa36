//! The open study, which the page and the command line both drive.
//!
//! A [`Workspace`] is the one owner of the recordings' identities, who is who, the recipe, manual decisions, results and
//! undo. It does no I/O. A face gives it an [`Arrival`] of [`Inspection`]s and the user's [`Edit`]s; it gives back a
//! [`View`] to show, the [`Task`]s that are missing, and a [`Snapshot`](crate::study::saved::Snapshot) for the report
//! and the study file.
//!
//! ```
//! use entrospect::formats::{Files, Source};
//! use entrospect::workspace::{Arrival, Edit, Inspection, Workspace};
//! use std::collections::BTreeMap;
//!
//! let line = |step: f64, row: f64| format!("{},{}\n", row / 100.0, (step * row).sin());
//! let table = |step| (0..2000).map(move |row| line(step, f64::from(row)));
//! let file = |step| Source::new(("time,Cz\n".to_owned() + &table(step).collect::<String>()).into_bytes());
//! let paths = ["study/ADHD/a.csv", "study/Control/b.csv"];
//! let files = Files::new(BTreeMap::from([(paths[0].to_owned(), file(0.3)), (paths[1].to_owned(), file(0.7))]));
//!
//! // A face that keeps no results, and so holds `()` for each.
//! let mut workspace = Workspace::<()>::default();
//! let mut arrival = Arrival::default();
//! for path in paths {
//!     arrival.add(path, 0, Inspection::of(&files, path, workspace.assumptions(), false));
//! }
//! let added = workspace.add(arrival);
//! assert_eq!(workspace.view().design.controls.as_deref(), Some("Control"));
//!
//! workspace.edit(Edit::Remove { recordings: added.recordings })?;
//! workspace.undo();
//! assert_eq!(workspace.missing().count(), 2);
//! # Ok::<(), entrospect::problem::Problem>(())
//! ```

mod contents;
mod edits;
mod exports;
mod identity;
mod inspection;
mod intake;
mod microstates;
mod paths;
mod quality;
mod results;
mod roster;
mod saving;
mod shelves;
mod state;
mod tasks;
mod variants;
mod view;

pub use contents::{Contents, Tally};
pub use edits::Edit;
pub use exports::Exportable;
pub use inspection::{Inspection, list};
pub use intake::{Added, Arrival};
pub use microstates::MissingMicrostates;
pub use quality::QualityRow;
pub use results::{Digest, Finished};
pub use saving::{Audience, SavedStudy};
pub use state::RecordingId;
pub use tasks::{RecordingFile, Task};
pub use variants::{Batch, VariantsView};
pub use view::{CovariateView, PathView, RecipeView, RecordingView, ShownNotice, TableView, View};

use crate::formats::Assumptions;
use crate::notice::Notice;
use crate::problem::Problem;
use crate::study::Recipe;
use crate::study::design::Design;
use roster::Roster;
use state::State;

/// How many changes can be undone.
const MOST_STEPS: usize = 200;

/// `R` is how a face holds one task's outcome: in the page two blobs, and on the command line a file.
pub struct Workspace<R> {
    state: State,
    /// Each earlier state, with what was then done to it.
    past: Vec<(State, String)>,
    future: Vec<(State, String)>,
    /// Not undone, so that no slip of a key shows a name.
    uses_codes: bool,
    saved_revision: Option<u32>,
    /// Numbers recordings, their contents and the states, and never repeats.
    serial: u32,
    shelves: shelves::Shelves,
    results: results::Results<R>,
    /// These two follow from the state.
    roster: Roster,
    tasks: Vec<Task>,
}

impl<R> Default for Workspace<R> {
    /// With the command line's recipe, `overview`.
    fn default() -> Self {
        Self::in_state(State::default())
    }
}

impl<R> Workspace<R> {
    /// An empty one, with the recipe that a drop is to get.
    pub fn new(recipe: Recipe) -> Self {
        Self::in_state(State::empty(recipe.into()))
    }

    fn in_state(state: State) -> Self {
        Self {
            state,
            past: Vec::new(),
            future: Vec::new(),
            uses_codes: false,
            saved_revision: None,
            serial: 0,
            shelves: shelves::Shelves::default(),
            results: results::Results::default(),
            roster: Roster::default(),
            tasks: Vec::new(),
        }
    }

    pub fn recipe(&self) -> &Recipe {
        &self.state.recipe
    }

    pub fn assumptions(&self) -> &Assumptions {
        &self.state.assumptions
    }

    pub fn design(&self) -> &Design {
        &self.roster.design
    }

    /// All that the user should know before the results, under codes if those are on.
    pub fn notices(&self) -> &[Notice] {
        &self.roster.notices
    }

    /// Why the participants table cannot be used as it is.
    pub fn table_problem(&self) -> Option<&Problem> {
        self.roster.table_problem.as_ref()
    }

    /// Replaces the names of files and subjects with codes, in the view and in all that is saved for others.
    pub fn use_codes(&mut self, uses_codes: bool) {
        self.uses_codes = uses_codes;
        self.derive();
    }

    pub fn undo(&mut self) {
        if let Some((earlier, done)) = self.past.pop() {
            self.future.push((std::mem::replace(&mut self.state, earlier), done));
            self.derive();
        }
    }

    pub fn redo(&mut self) {
        if let Some((later, done)) = self.future.pop() {
            self.past.push((std::mem::replace(&mut self.state, later), done));
            self.derive();
        }
    }

    /// Makes the present state the first, for a face that takes up earlier work by itself.
    pub fn forget_steps(&mut self) {
        self.past.clear();
        self.future.clear();
    }

    fn next_serial(&mut self) -> u32 {
        self.serial += 1;
        self.serial
    }

    /// Makes `state` the present one, as one step that can be undone. `done` finishes the phrase "Undo …".
    fn step_to(&mut self, mut state: State, done: impl Into<String>) {
        state.revision = self.next_serial();
        self.past.push((std::mem::replace(&mut self.state, state), done.into()));
        self.past.drain(..self.past.len().saturating_sub(MOST_STEPS));
        self.future.clear();
    }

    fn derive(&mut self) {
        self.roster = Roster::of(&self.state, self.uses_codes);
        self.derive_tasks();
    }

    fn derive_tasks(&mut self) {
        self.tasks = tasks::of(&self.state, &self.roster.members);
    }
}

#[cfg(test)]
mod tests;
