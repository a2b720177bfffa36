//! Epochs around events.

use super::epochs::{Cut, check_samples};
use super::{Epoch, Stretch};
use crate::problem::{Problem, Result, Warning, warning};
use crate::recording::{Recording, events};
use crate::settings::Settings;
use crate::text;
use std::ops::Range;

/// In seconds, where a recipe names events and no window.
const USUAL_WINDOW: (f64, f64) = (-0.2, 0.8);

pub(crate) const CHOOSE_LABELS: &str =
    "Choose among its own labels, which the Recordings screen and `entrospect info` list, or a recipe without events.";

/// Which events, and how much of the signal around each. Times are in seconds from the event.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct EventWindow {
    pub labels: Vec<String>,
    pub window: (f64, f64),
    pub baseline: Option<(f64, f64)>,
}

/// The places of the `times` that lie in an interval, both ends included.
pub(crate) fn times_within(times: &[f64], (from, to): (f64, f64)) -> Range<usize> {
    const ROUNDING: f64 = 1e-9;
    times.partition_point(|&time| time < from - ROUNDING)..times.partition_point(|&time| time <= to + ROUNDING)
}

impl EventWindow {
    /// `None` if the section has none of the keys.
    pub fn of(epochs: &Settings) -> Option<Self> {
        let labels = Vec::from_iter(epochs.names("events").into_iter().map(str::to_owned));
        let (window, baseline) = (epochs.range("window"), epochs.range("baseline"));
        let is_wanted = !labels.is_empty() || window.or(baseline).is_some();
        is_wanted.then(|| Self { labels, window: window.unwrap_or(USUAL_WINDOW), baseline })
    }

    /// Refuses an interval that the window does not hold. `name` is what the message calls it.
    pub fn check_holds(&self, name: &str, interval: (f64, f64)) -> Result<()> {
        if self.window.0 <= interval.0 && interval.1 <= self.window.1 {
            return Ok(());
        }
        let [interval, window] = [interval, self.window].map(text::milliseconds_between);
        let cause = format!("the {name}, {interval}, does not lie within the window of {window}");
        Err(Problem::new(cause, format!("Move the {name}, or widen the window. Both are given in seconds.")))
    }

    /// In samples from the event.
    fn offsets(&self, rate: f64) -> Range<i64> {
        let [first, last] = [self.window.0, self.window.1].map(|seconds| (seconds * rate).round_ties_even() as i64);
        first..last + 1
    }

    /// Of an epoch's samples.
    pub fn times(&self, rate: f64) -> Vec<f64> {
        self.offsets(rate).map(|offset| offset as f64 / rate).collect()
    }

    /// Each stretch comes with its index.
    pub(super) fn cut(
        &self,
        recording: &Recording,
        stretches: &[(usize, &Stretch)],
        rate: f64,
        warnings: &mut Vec<Warning>,
    ) -> Result<Cut> {
        let offsets = self.offsets(rate);
        let length = (offsets.end - offsets.start) as u64;
        check_samples(length as f64, rate)?;
        let label = |own: &String| self.labels.iter().position(|label| label == own);
        let events =
            Vec::from_iter(recording.annotations.iter().filter_map(|own| Some((own.onset, label(&own.label)?))));
        if events.is_empty() {
            return Err(self.none_found(recording));
        }
        let around = |&(onset, label): &(f64, usize)| {
            let begun = stretches.partition_point(|(_, stretch)| stretch.onset <= onset + 0.5 / rate);
            let (index, stretch) = stretches[begun.checked_sub(1)?];
            let sample = ((onset - stretch.onset) * rate).round_ties_even() as i64;
            let start = u64::try_from(sample.checked_add(offsets.start)?).ok()?;
            let epoch = Epoch { stretch: index, start, onset: stretch.onset + start as f64 / rate };
            (start + length <= stretch.samples).then_some((epoch, label))
        };
        let mut found = Vec::from_iter(events.iter().filter_map(around));
        let window = text::milliseconds_between(self.window);
        if found.is_empty() {
            let cause =
                format!("none of its {} has a whole window of {window} around it", text::count(events.len(), "event"));
            return Err(Problem::new(
                cause,
                "Shorten the window, which is given in seconds. A file of epochs holds only the window that it was cut to.",
            ));
        }
        if found.len() < events.len() {
            let (lost, all) = (events.len() - found.len(), events.len());
            warnings.push(warning!(
                "left out {lost} of its {all} events, whose window of {window} reaches past an end or a gap."
            ));
        }
        found.sort_by_key(|(epoch, label)| (epoch.stretch, epoch.start, *label));
        found.dedup();
        let is_followed = |pair: &[(Epoch, usize)]| {
            let (own, next) = (pair[0].0, pair[1].0);
            own.stretch == next.stretch && ((next.start - own.start) as i64) < offsets.end
        };
        let followed = found.windows(2).filter(|pair| is_followed(pair)).count();
        if 10 * followed > found.len() {
            warnings.push(warning!(
                "in over a tenth of its windows the next event comes before the end. Its response is then part of the \
                 average, and the epochs share samples. A shorter window or fewer labels would avoid that."
            ));
        }
        let (epochs, event_labels): (Vec<Epoch>, _) =
            found.into_iter().map(|(epoch, label)| (epoch, self.labels[label].clone())).unzip();
        let gap =
            |pair: &[Epoch]| if pair[0].stretch == pair[1].stretch { pair[1].start - pair[0].start } else { length };
        let usual_gap = crate::numeric::median(&Vec::from_iter(epochs.windows(2).map(|pair| gap(pair) as f64)));
        let stride = (usual_gap.min(length as f64) as usize).max(1);
        Ok(Cut { epochs, event_labels, length: length as usize, stride })
    }

    fn none_found(&self, recording: &Recording) -> Problem {
        let cause = match &self.labels[..] {
            [] => "the recipe has a window around events, and names no events".to_owned(),
            labels => {
                format!("it has no event {}", Vec::from_iter(labels.iter().map(|own| text::quoted(own))).join(" or "))
            }
        };
        let remedy = match events::counts(&recording.annotations).len() {
            0 => "It has no events at all. Add its file of events, or choose a recipe without events.".to_owned(),
            _ => CHOOSE_LABELS.to_owned(),
        };
        Problem::new(cause, remedy)
    }
}
