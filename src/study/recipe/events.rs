//! What a recipe says of events, and the built-in recipe for them fitted to some recordings.

use super::Recipe;
use crate::measures::Form;
use crate::measures::curves::INTERVAL;
use crate::numeric::median;
use crate::problem::{Problem, Result};
use crate::study::Facts;
use toml::Value;

pub(crate) const EVOKED_RECIPE: &str = "evoked";

/// The seconds of unbroken signal that an event with this label usually has before it, and after it.
fn room_around(label: &str, recordings: &[&Facts]) -> (f64, f64) {
    let of_recording = |facts: &&Facts| {
        let sample = facts.rate.recip();
        let room = |onset: f64| {
            let begun = facts.segments.partition_point(|segment| segment.onset <= onset + sample / 2.0);
            let segment = facts.segments[begun.checked_sub(1)?];
            Some((onset - segment.onset, segment.onset + segment.seconds - sample - onset))
        };
        Vec::from_iter(facts.annotations.iter().filter(|note| note.label == label).filter_map(|note| room(note.onset)))
    };
    let (before, after): (Vec<f64>, Vec<f64>) = recordings.iter().flat_map(of_recording).unzip();
    (median(&before), median(&after))
}

impl Recipe {
    pub(super) fn check_events(&self) -> Result<()> {
        let Some(events) = self.events() else { return Ok(()) };
        if !self.epochs.names("conditions").is_empty() {
            let cause = "the epochs cannot lie both around events and within the annotations of conditions";
            return Err(Problem::new(cause, "Clear one of the two. Each event's label is its condition."));
        }
        events.baseline.map_or(Ok(()), |baseline| events.check_holds("baseline", baseline))?;
        for entry in &self.measures {
            let name = format!("interval of {}", entry.name);
            entry.settings.range(INTERVAL.key).map_or(Ok(()), |interval| events.check_holds(&name, interval))?;
        }
        Ok(())
    }

    /// The built-in recipe for these events. Files of epochs may hold less than its window, which then shrinks to theirs.
    /// Such short stretches are neither high-passed nor downsampled, and have no room for wavelets.
    pub(crate) fn for_events(labels: &[String], recordings: &[&Facts]) -> Result<Self> {
        let mut recipe = Self::built_in(EVOKED_RECIPE).expect("it is built in");
        recipe.epochs.put("events", crate::study::cohort::distinct(labels.to_vec()).into());
        let usual = recipe.events().expect("it has a window");
        let (before, after) = labels.first().map_or((f64::NAN, f64::NAN), |label| room_around(label, recordings));
        let [from, to] =
            [usual.window.0.max(-before), usual.window.1.min(after)].map(|own| (own * 1e4).round() / 1e4 + 0.0);
        if (from, to) == usual.window || to <= from {
            return Self::check(recipe.table());
        }
        recipe.measures.retain(|entry| entry.definition.form() == Form::Evoked);
        let holds_interval = recipe.measures[0].settings.range("interval").is_some_and(|(_, end)| end <= to);
        let mut table = recipe.table();
        let set = |section: &mut Value, key: &str, range: Option<[f64; 2]>| {
            let section = section.as_table_mut().expect("a recipe's sections are tables");
            match range {
                Some(range) => section.insert(key.into(), range.to_vec().into()),
                None => section.remove(key),
            };
        };
        let baseline = usual.baseline.map(|(start, end)| [start.max(from), end]).filter(|[start, end]| start < end);
        set(&mut table["epochs"], "window", Some([from, to]));
        set(&mut table["epochs"], "baseline", baseline);
        set(&mut table["prepare"], "band_pass", recipe.prepare.range("band_pass").map(|(_, high)| [0.0, high]));
        set(&mut table["prepare"], "downsample_to", None);
        if !holds_interval {
            set(&mut table["measure"][0], "interval", None);
        }
        Self::check(table)
    }
}
