//! What the study's recordings hold beside their samples: their events, and what their headers state.

use super::Workspace;
use crate::recording::events;
use crate::study::cohort::propose;
use serde::Serialize;
use std::collections::{HashMap, HashSet};

#[derive(Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Contents {
    /// Each label, those in the most recordings first. Empty while codes are on, since a label may name a person.
    pub events: Vec<Tally>,
    /// The labels of events that recur often enough to be averaged, for [`Edit::EventRecipe`](super::Edit::EventRecipe).
    pub repeated: Vec<String>,
    /// Each wording of stated filters and reference, the commonest first. It is empty for files that state none.
    pub stated: Vec<Tally>,
}

#[derive(Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Tally {
    pub label: String,
    /// In all recordings together.
    pub count: usize,
    /// How many have it.
    pub recordings: usize,
}

impl<R> Workspace<R> {
    /// It counts every annotation, so it is no part of the [`view`](Self::view).
    pub fn contents(&self) -> Contents {
        let entries = &self.state.entries;
        let facts = Vec::from_iter(entries.iter().filter(|_| !self.uses_codes).filter_map(|own| own.annotated_facts()));
        let mut having: HashMap<&str, usize> = HashMap::new();
        for own in &facts {
            let labels: HashSet<&str> = own.annotations.iter().map(|note| note.label.as_str()).collect();
            labels.into_iter().for_each(|label| *having.entry(label).or_default() += 1);
        }
        let counts = events::counts(facts.iter().flat_map(|own| &own.annotations));
        let tally = |(label, count): (&str, usize)| Tally { label: label.to_owned(), count, recordings: having[label] };
        let repeated = propose::repeated_events(&Vec::from_iter(facts.iter().map(|own| &**own)));
        let repeated = repeated.into_iter().map(str::to_owned).collect();
        let mut contents = Contents { events: counts.into_iter().map(tally).collect(), repeated, stated: Vec::new() };

        let inspections = entries.iter().filter_map(|entry| Some(&entry.file.as_ref()?.inspection));
        for label in inspections.filter(|own| own.facts().is_some()).map(|own| own.stated.in_words()) {
            match contents.stated.iter_mut().find(|known| known.label == label) {
                Some(known) => *known = Tally { label, count: known.count + 1, recordings: known.recordings + 1 },
                None => contents.stated.push(Tally { label, count: 1, recordings: 1 }),
            }
        }
        for tallies in [&mut contents.events, &mut contents.stated] {
            tallies.sort_by_key(|tally| std::cmp::Reverse(tally.recordings));
        }
        contents
    }
}
