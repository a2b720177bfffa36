//! What the user can change. Each edit is one step of undo, and a faulty one changes nothing.

use super::state::{Entry, RecordingId, State, root_of};
use super::{Workspace, identity};
use crate::cleaning::Choice;
use crate::formats::{Assumptions, possible_rate};
use crate::notice::Code;
use crate::problem::{Problem, Result};
use crate::reading::{NamedMontage, ReaderNotes};
use crate::recording::Unstated;
use crate::study::design::words;
use crate::study::recipe::{BUILT_IN, DesignKey, EVOKED_RECIPE};
use crate::study::saved::Labels;
use crate::study::{Facts, Member, Recipe};
use crate::text;
use serde::Deserialize;
use std::rc::Rc;

#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "edit", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Edit {
    /// Only the labels that are given change.
    Label {
        recordings: Vec<RecordingId>,
        labels: Labels,
    },
    /// Goes back to what their paths and the table say.
    ForgetLabels {
        recordings: Vec<RecordingId>,
        /// A typed subject stays, since it may be what finds the row in the table.
        #[serde(default)]
        keeps_subject: bool,
    },
    Remove {
        recordings: Vec<RecordingId>,
    },
    /// These are newer versions of the saved study's recordings of the same names, and take their labels and decisions.
    ReplaceSaved {
        recordings: Vec<RecordingId>,
    },
    RemoveTables,
    /// Closes everything but the recipe and the montages.
    Clear,
    /// Sets the pattern, the controls or one of the table's columns. With no value, that is guessed again; a column can be `none`.
    Design {
        key: DesignKey,
        value: Option<String>,
    },
    /// Whether a covariate stays when codes are on.
    KeepColumn {
        name: String,
        keep: bool,
    },
    /// They hold for every recording that is open.
    Assume {
        assumptions: Assumptions,
    },
    Decide {
        recording: RecordingId,
        choice: Choice,
    },
    MarkReviewed {
        recording: RecordingId,
        is_reviewed: bool,
    },
    /// Leaves a recording out of the results, for a reason that the report gives. With none, takes it in again.
    Exclude {
        recording: RecordingId,
        reason: Option<String>,
    },
    /// Takes the place of all that the reader has left on a recording.
    Note {
        recording: RecordingId,
        notes: ReaderNotes,
    },
    /// Adds or changes one of the user's own montages. With no derivations, removes it.
    Montage {
        name: String,
        derivations: Option<String>,
    },
    /// Keeps what the present recipe says of who is who.
    BuiltInRecipe {
        name: String,
    },
    /// The built-in recipe `evoked` for the events with these labels, with a window that the recordings hold.
    EventRecipe {
        labels: Vec<String>,
    },
    /// One that was used before in this study. Keeps what the present recipe says of who is who.
    EarlierRecipe {
        toml: String,
    },
    TakeOfferedRecipe,
    TakeOfferedChannels,
    RecipeText {
        toml: String,
    },
    /// The lines of the recipe's `[robustness]` section. With none, the usual variants.
    Variants {
        toml: Option<String>,
    },
    RecipeTable {
        #[cfg_attr(target_arch = "wasm32", tsify(type = "RecipeTable"))]
        table: toml::Table,
    },
}

impl<R> Workspace<R> {
    pub fn edit(&mut self, edit: Edit) -> Result<()> {
        let mut state = self.state.clone();
        let counted = |recordings: &[RecordingId]| text::count(recordings.len(), "recording");
        let done = match edit {
            Edit::Label { recordings, labels } => {
                self.label(&mut state, &recordings, labels)?;
                format!("labelling {}", counted(&recordings))
            }
            Edit::ForgetLabels { recordings, keeps_subject } => {
                state.entries_mut(|entry| recordings.contains(&entry.id)).for_each(|entry| {
                    entry.labels =
                        Labels { subject: entry.labels.subject.take().filter(|_| keeps_subject), ..Labels::default() }
                });
                format!("resetting the labels of {}", counted(&recordings))
            }
            Edit::Remove { recordings } => {
                remove(&mut state, &recordings);
                format!("removing {}", counted(&recordings))
            }
            Edit::ReplaceSaved { recordings } => {
                identity::replace_saved(&mut state, |_, added| recordings.contains(&added.id));
                format!("replacing {}", counted(&recordings))
            }
            Edit::RemoveTables => {
                state.tables.clear();
                "removing the participants table".into()
            }
            Edit::Clear => {
                state = state.cleared();
                self.shelves.close_all();
                "starting again".into()
            }
            Edit::Design { key, value } => {
                return self.set_recipe(self.recipe().with_design(key, value.as_deref())?, "changing the design");
            }
            Edit::KeepColumn { name, keep } => {
                state.kept_columns.insert(name, keep);
                "choosing a column".into()
            }
            Edit::Assume { assumptions } => {
                [assumptions.rate, assumptions.table.rate]
                    .into_iter()
                    .flatten()
                    .try_for_each(|rate| possible_rate(rate).map(drop))?;
                state.assumptions = Rc::new(assumptions);
                let none = Unstated::default();
                state.entries_mut(|entry| entry.borrowed != none).for_each(|entry| entry.borrowed = none);
                "changing how the files are read".into()
            }
            Edit::Decide { recording, choice } => {
                for entry in state.entries_mut(|entry| entry.id == recording) {
                    entry.decisions.choose(choice.clone());
                }
                self.step_to(state, "a decision in Review");
                self.derive_tasks();
                return Ok(());
            }
            Edit::MarkReviewed { recording, is_reviewed } => {
                state
                    .entries_mut(|entry| entry.id == recording)
                    .for_each(|entry| entry.review.is_reviewed = is_reviewed);
                "a mark in Review".into()
            }
            Edit::Exclude { recording, reason } => {
                let reason = reason.map(|reason| text::shortened(reason.trim(), 300));
                if reason.as_ref().is_some_and(String::is_empty) {
                    return Err(Problem::new("An exclusion needs a reason", "Say why, for the report."));
                }
                for entry in state.entries_mut(|entry| entry.id == recording) {
                    entry.review.is_reviewed |= reason.is_some();
                    entry.review.excluded.clone_from(&reason);
                }
                if reason.is_some() { "excluding a recording" } else { "including a recording" }.into()
            }
            Edit::Note { recording, notes } => {
                let notes = Rc::new(notes.tidied()?);
                let Some(entry) = state.entries_mut(|entry| entry.id == recording && entry.notes != notes).next()
                else {
                    return Ok(());
                };
                let done = match std::mem::replace(&mut entry.notes, notes.clone()) {
                    earlier if earlier.annotations != notes.annotations => "a change of annotations",
                    earlier if earlier.pages != notes.pages => "choosing the summary's pages",
                    _ => "typing on Clinical",
                };
                self.step_to(state, done);
                self.derive_tasks();
                return Ok(());
            }
            Edit::Montage { name, derivations } => {
                let name = text::shortened(name.trim(), 60);
                if name.is_empty() {
                    return Err(Problem::new("A montage needs a name", "Type one."));
                }
                state.montages.retain(|known| known.name != name);
                state.montages.extend(derivations.map(|derivations| NamedMontage { name, derivations }));
                "editing a montage".into()
            }
            Edit::EventRecipe { labels } => {
                let facts = Vec::from_iter(state.entries.iter().filter_map(|entry| entry.annotated_facts()));
                return self
                    .choose_recipe(Recipe::for_events(&labels, &Vec::from_iter(facts.iter().map(|own| &**own)))?);
            }
            Edit::BuiltInRecipe { name } if name == EVOKED_RECIPE && !self.contents().repeated.is_empty() => {
                return self.edit(Edit::EventRecipe { labels: self.contents().repeated });
            }
            Edit::BuiltInRecipe { name } => {
                let remedy = text::suggestion(&name, BUILT_IN.iter().map(|(name, _)| *name));
                return self
                    .choose_recipe(Recipe::built_in(&name).ok_or(Problem::new("There is no such recipe", remedy))?);
            }
            Edit::EarlierRecipe { toml } => {
                return self.choose_recipe(Recipe::parse("The recipe", &toml)?.without_design());
            }
            Edit::TakeOfferedRecipe => {
                let Some(offered) = state.offered_recipe.take() else { return Ok(()) };
                state.recipe = Rc::new(offered.with_design_of(&state.recipe));
                state.arrival_notices.retain(|notice| notice.code != Code::RecipeOffered);
                "choosing a recipe".into()
            }
            Edit::TakeOfferedChannels => {
                let Some(offered) = state.offered_channels.take() else { return Ok(()) };
                Rc::make_mut(&mut state.assumptions).channels = Some((*offered).clone());
                state.arrival_notices.retain(|notice| notice.code != Code::ChannelsOffered);
                "choosing a list of channels".into()
            }
            Edit::RecipeText { toml } => {
                return self.set_recipe(Recipe::parse("The recipe", &toml)?, "editing the recipe");
            }
            Edit::Variants { toml } => {
                let recipe = self
                    .recipe()
                    .with_variants(&toml.unwrap_or_default())
                    .map_err(|problem| problem.in_file("The variants"))?;
                return self.set_recipe(recipe, "editing the variants");
            }
            Edit::RecipeTable { table } => {
                let recipe = Recipe::check(table).map_err(|problem| problem.in_file("The recipe"))?;
                return self.set_recipe(recipe, "editing the recipe");
            }
        };
        self.step_to(state, done);
        self.derive();
        Ok(())
    }

    /// What it does not say of who is who stays as it was.
    pub fn choose_recipe(&mut self, recipe: Recipe) -> Result<()> {
        self.set_recipe(recipe.with_design_of(self.recipe()), "choosing a recipe")
    }

    fn set_recipe(&mut self, recipe: Recipe, done: &str) -> Result<()> {
        if recipe.toml() != self.recipe().toml() {
            let mut state = State { recipe: Rc::new(recipe), ..self.state.clone() };
            state.arrival_notices.retain(|notice| notice.code != Code::RecipeTaken);
            self.step_to(state, done);
            self.derive();
        }
        Ok(())
    }

    fn label(&self, state: &mut State, recordings: &[RecordingId], labels: Labels) -> Result<()> {
        let others = || {
            let all = self.state.entries.iter().zip(&self.roster.uncoded);
            all.filter(|(entry, _)| !recordings.contains(&entry.id)).map(|(_, member)| member)
        };
        // `control` is meant as the `Control` that others have.
        let spelt = |typed: Option<String>, label: fn(&Member) -> &String| {
            let typed = typed?.trim().to_owned();
            Some(others().map(label).find(|known| words::is_same(known, &typed)).cloned().unwrap_or(typed))
        };
        let subject = spelt(labels.subject.map(|typed| self.roster.subject_shown_as(typed)), |member| &member.subject);
        if subject.as_ref().is_some_and(String::is_empty) {
            return Err(Problem::new("A recording needs a subject", "Type a name or a code."));
        }
        let group = spelt(labels.group, |member| &member.group);
        let condition = spelt(labels.condition, |member| &member.condition);
        // Renaming the chosen controls keeps them chosen.
        let design = &self.roster.design;
        let are_all_renamed = !others().any(|member| Some(&member.group) == design.controls.as_ref());
        let is_new_name = others().all(|member| Some(&member.group) != group.as_ref());
        if group.is_some() && design.are_controls_chosen && are_all_renamed && is_new_name {
            state.recipe = Rc::new(state.recipe.with_design(DesignKey::Controls, group.as_deref())?);
        }
        for Entry { labels: own, .. } in state.entries_mut(|entry| recordings.contains(&entry.id)) {
            own.subject = subject.clone().or(own.subject.take());
            own.group = group.clone().or(own.group.take());
            own.condition = condition.clone().or(own.condition.take());
        }
        Ok(())
    }
}

fn remove(state: &mut State, recordings: &[RecordingId]) {
    let gone: Vec<Rc<Entry>> = state.entries.extract_if(.., |entry| recordings.contains(&entry.id)).collect();
    if state.entries.is_empty() {
        let (tables, montages) = (std::mem::take(&mut state.tables), std::mem::take(&mut state.montages));
        *state = State { tables, montages, ..State::empty(state.recipe.clone()) };
        state.tables.retain(|table| table.origin == super::state::TableOrigin::Chosen);
        return;
    }
    state.removed.extend(gone.iter().filter(|entry| entry.facts().is_some()).filter_map(|entry| entry.numbered_path()));
    let left: Vec<String> = state.entries.iter().filter_map(|entry| entry.numbered_path()).collect();
    state.removed.retain(|path| left.iter().any(|other| root_of(other) == root_of(path)));

    // What was assumed for these files alone must not pass to the next ones unasked.
    let was_only_theirs = |relies: fn(&Facts) -> bool| {
        let does = |entry: &Rc<Entry>| entry.facts().is_some_and(relies);
        gone.iter().any(does) && !state.entries.iter().any(does)
    };
    let mut assumptions = (*state.assumptions).clone();
    assumptions.rate.take_if(|_| was_only_theirs(|facts| facts.unstated.rate));
    assumptions.channels.take_if(|_| was_only_theirs(|facts| facts.unstated.names));
    if was_only_theirs(|facts| facts.is_table()) {
        assumptions.table = Default::default();
    }
    state.assumptions = Rc::new(assumptions);
}
