//! From what was found in each epoch, and what a person decided, to whether it is used.

use super::epochs::Scores;
use super::{Criteria, Decisions, Verdict};
use crate::prepare::Preparation;
use crate::problem::{Problem, Result, Warning, warning};
use crate::recording::{Recording, events};
use crate::text;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// All that the verdicts on epochs rest on, beside a person's decisions.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Grounds {
    pub onsets: Vec<f64>,
    pub seconds: f64,
    /// Within which a span's end counts as being on an epoch's border.
    pub slack: f64,
    /// For each epoch, what is wrong with its signal.
    pub found: Vec<Option<String>>,
    /// For each epoch, why the recipe has no use for it, whatever its signal.
    pub outside: Vec<Option<String>>,
    /// Only the first so many good ones are used.
    pub limit: Option<usize>,
}

/// An epoch's verdict, told apart from whether the recipe has a use for it.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct EpochStanding {
    /// On its signal alone.
    pub verdict: Verdict,
    /// Why it is not used in any case. No decision changes that.
    pub unused: Option<String>,
}

impl Grounds {
    /// Before anything has been looked for.
    pub fn unexamined(preparation: &Preparation) -> Self {
        let nothing = vec![None; preparation.epochs.len()];
        Self {
            onsets: preparation.epochs.iter().map(|epoch| epoch.onset).collect(),
            seconds: preparation.applied.epoch_seconds(),
            slack: preparation.applied.half_sample(),
            found: nothing.clone(),
            outside: nothing,
            limit: None,
        }
    }

    /// Of the epochs that lie within the time range, and `within` the annotations of one of the `conditions`.
    pub(super) fn wanted(
        recording: &Recording,
        preparation: &Preparation,
        criteria: &Criteria,
        within: Option<&str>,
        conditions: &[&str],
    ) -> Result<Self> {
        let mut grounds = Self { limit: criteria.options.epoch_limit, ..Self::unexamined(preparation) };
        match within {
            Some(label) if preparation.event_labels.is_empty() => {
                let blocks = grounds.blocks(recording, label, conditions)?;
                grounds.keep_within(&blocks, &format!("outside {}", text::quoted(label)));
            }
            Some(label) if recording.annotations.iter().all(|own| own.label != label) => {
                return Err(Problem::new(
                    format!("it has no event {}", text::quoted(label)),
                    crate::prepare::CHOOSE_LABELS,
                ));
            }
            Some(label) => grounds.keep_around(label, &preparation.event_labels)?,
            None => {}
        }
        if let Some((start, end)) = criteria.options.time_range
            && grounds.keep_within(std::slice::from_ref(&(start..end)), "outside the time range") == 0
        {
            let [start, end, last] = [start, end, recording.end()].map(text::number);
            return Err(Problem::new(
                format!("no whole epoch lies between {start} and {end} s of its {last} s"),
                "Widen the time range, or choose shorter epochs.",
            ));
        }
        Ok(grounds)
    }

    /// `labels` are those of the epochs' events.
    fn keep_around(&mut self, wanted: &str, labels: &[String]) -> Result<()> {
        if labels.iter().all(|label| label != wanted) {
            let cause = format!("it has no event {} with a whole window around it", text::quoted(wanted));
            return Err(Problem::new(cause, "Shorten the window."));
        }
        for (label, outside) in labels.iter().zip(&mut self.outside) {
            *outside = (label != wanted).then(|| format!("around {}", text::quoted(label)));
        }
        Ok(())
    }

    /// Gives the number of epochs that lie within one of the spans.
    fn keep_within(&mut self, spans: &[Range<f64>], reason: &str) -> usize {
        let mut within = 0;
        for epoch in 0..self.onsets.len() {
            if spans.iter().any(|span| self.lies_within(self.onsets[epoch], span)) {
                within += 1;
            } else {
                self.outside[epoch] = Some(reason.to_owned());
            }
        }
        within
    }

    /// Whether the epoch with this onset does.
    pub fn lies_within(&self, onset: f64, span: &Range<f64>) -> bool {
        span.start <= onset + self.slack && span.end >= onset + self.seconds - self.slack
    }

    /// The times of one of the `conditions`, of which at least one must be as long as an epoch.
    fn blocks(&self, recording: &Recording, label: &str, conditions: &[&str]) -> Result<Vec<Range<f64>>> {
        let blocks = events::blocks(recording, label, conditions);
        let Some(longest) = blocks.iter().map(|block| block.end - block.start).reduce(f64::max) else {
            let remedy = if recording.annotations.is_empty() {
                "It has no annotations at all. Add its file of events, or remove the recording."
            } else {
                "Choose the conditions among the labels of its events."
            };
            return Err(Problem::new(format!("it has no annotation {}", text::quoted(label)), remedy));
        };
        if longest < self.seconds - self.slack {
            let [seconds, longest] = [self.seconds, longest].map(text::number);
            let label = text::quoted(label);
            return Err(Problem::new(
                format!("no annotation {label} lasts a whole epoch of {seconds} s; the longest is {longest} s"),
                "Choose shorter epochs or another annotation.",
            ));
        }
        Ok(blocks)
    }

    /// Takes in the file's own marks, the amplitude limits and the recording's usual epochs, in that order.
    pub(super) fn examine(
        &mut self,
        recording: &Recording,
        preparation: &Preparation,
        scores: &Scores,
        criteria: &Criteria,
    ) {
        let sensors = &preparation.sensors;
        let names: Vec<&str> = sensors.iter().map(|sensor| sensor.name.as_str()).collect();
        let mut unusual = if criteria.options.reject { scores.reasons(&names) } else { Vec::new() }.into_iter();
        let marks: Vec<_> = recording.annotations.iter().filter(|note| note.marks_bad()).collect();
        for (epoch, (&from, found)) in self.onsets.iter().zip(&mut self.found).enumerate() {
            let (to, slack) = (from + self.seconds, self.slack);
            let is_marked = marks
                .iter()
                .any(|note| note.onset < to - slack && note.onset + note.duration.max(2.0 * slack) > from + slack);
            let marked = is_marked.then(|| "an annotation marks it bad".to_owned());
            *found = marked.or_else(|| scores.over_limit(epoch, sensors, criteria)).or(unusual.next().flatten());
        }
    }

    pub fn standings(&self, decisions: &Decisions) -> Vec<EpochStanding> {
        let mut used = 0;
        let standing = |((&onset, found), outside): ((&f64, &Option<String>), &Option<String>)| {
            let verdict = Verdict::new(found.clone(), decisions.on_epoch(onset, onset + self.seconds, self.slack));
            let reached = self.limit.filter(|&limit| !verdict.bad && used >= limit);
            let unused = outside.clone().or(reached.map(|limit| format!("beyond the limit of {limit}")));
            used += usize::from(!verdict.bad && unused.is_none());
            EpochStanding { verdict, unused }
        };
        self.onsets.iter().zip(&self.found).zip(&self.outside).map(standing).collect()
    }

    pub(super) fn verdicts(&self, decisions: &Decisions, warnings: &mut Vec<Warning>) -> Vec<Verdict> {
        let verdict =
            |EpochStanding { verdict, unused }| if unused.is_some() { Verdict::new(unused, None) } else { verdict };
        let verdicts: Vec<Verdict> = self.standings(decisions).into_iter().map(verdict).collect();
        let kept = verdicts.iter().filter(|verdict| !verdict.bad).count();
        if kept == 0 {
            let first =
                self.found.iter().flatten().next().map_or(String::new(), |why| format!(" In the first, {why}."));
            warnings.push(warning!(
                "every epoch is rejected, so there are no values.{first} Review the signal, and restore some."
            ));
        } else if let Some(limit) = self.limit.filter(|&limit| kept < limit) {
            warnings.push(warning!("it has only {}, short of the limit of {limit}.", text::count(kept, "clean epoch")));
        }
        verdicts
    }
}
