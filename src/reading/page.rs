//! A page of traces that a reader chose to print.

use super::{Display, Filters, Layer, Line, Montage, Traces};
use crate::problem::{Problem, Result};
use crate::recording::{Annotation, Recording};
use crate::text;
use serde::{Deserialize, Serialize};
use std::rc::Rc;

/// More would leave no room for their names.
const MOST_PRINTED_LINES: usize = 48;
const LONGEST_SECONDS: f64 = 160.0;
/// Three to a pixel of the printed width.
const PRINTED_COLUMNS: usize = 1700;
/// A line whose scale was not chosen gets the one at which its usual signal is this high.
const FITTED_MILLIMETRES: f64 = 9.0;

/// Where it is and how it is shown. It holds no samples.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct ChosenPage {
    pub start: f64,
    pub seconds: f64,
    pub display: Display,
    pub first_line: usize,
    pub lines: usize,
    /// By the lines' [`scale`](Line::scale), the signal in a millimetre. Any other is fitted.
    pub sensitivities: Vec<(String, f64)>,
    pub is_negative_up: bool,
}

impl ChosenPage {
    /// Ten seconds in [`Display::clinical`], at 7 µV/mm with negative up.
    pub fn at(start: f64) -> Self {
        Self {
            start,
            seconds: 10.0,
            display: Display::clinical(),
            first_line: 0,
            lines: MOST_PRINTED_LINES,
            sensitivities: vec![("µV".into(), 7.0)],
            is_negative_up: true,
        }
    }
}

/// A chosen page with its samples.
#[derive(Clone, Serialize, Deserialize)]
pub struct Page {
    pub(crate) chosen: ChosenPage,
    /// These two as they could be applied.
    pub(crate) montage: Montage,
    pub(crate) filters: Filters,
    /// Each with the signal in a millimetre.
    pub(crate) lines: Vec<(Line, f64)>,
    pub(crate) layer: Layer,
    pub(crate) annotations: Vec<Annotation>,
    pub(crate) notes: Vec<String>,
}

impl Page {
    /// Of the signal as it was recorded. Those of the `annotations` that fall on it are drawn.
    pub fn of(recording: Rc<Recording>, chosen: &ChosenPage, annotations: &[Annotation]) -> Result<Self> {
        let (&ChosenPage { start, seconds, first_line, .. }, end) = (chosen, recording.end());
        if !((0.0..end).contains(&start) && seconds > 0.0 && seconds <= LONGEST_SECONDS) {
            let [start, seconds, end] = [start, seconds, end].map(text::number);
            let cause = format!("no page of {seconds} s starts at {start} s of its {end} s");
            return Err(Problem::new(cause, "Choose a page within the recording."));
        }
        let seconds = seconds.min(end);
        if chosen.sensitivities.iter().any(|(_, own)| !(own.is_finite() && *own > 0.0)) {
            return Err(Problem::new("a sensitivity must be above zero", "Give one such as 7 µV/mm."));
        }
        let all = Traces::of(recording, &chosen.display);
        let (count, mut notes) = (all.lines().len(), all.notes());
        let first = first_line.min(count.saturating_sub(1));
        let shown = first..count.min(first + chosen.lines.clamp(1, MOST_PRINTED_LINES));
        notes.extend(
            (shown.len() < count).then(|| format!("Only lines {}–{} of {count} are shown.", first + 1, shown.end)),
        );
        let traces = all.keeping(&Vec::from_iter(shown));
        notes.extend(traces.hum()?.map(|hum| format!("It has strong mains hum at {}.", text::hertz(hum.frequency))));
        let sizes = traces.usual_sizes(&chosen.sensitivities)?;
        let with_sensitivity = |line: &Line| {
            let among = |all: &[(String, f64)]| all.iter().find(|own| own.0 == line.scale).map(|own| own.1);
            let fitted = || format!("{:.0e}", among(&sizes)? / FITTED_MILLIMETRES).parse().ok();
            (line.clone(), among(&chosen.sensitivities).or_else(fitted).unwrap_or(1.0))
        };
        let is_on_it = |note: &&Annotation| note.onset < start + seconds && note.onset + note.duration >= start;
        let mut annotations = Vec::from_iter(annotations.iter().filter(is_on_it).cloned());
        annotations.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        Ok(Self {
            chosen: ChosenPage { seconds, ..chosen.clone() },
            montage: traces.montage.clone(),
            filters: traces.filters,
            lines: traces.lines().iter().map(with_sensitivity).collect(),
            layer: traces.layer(start..start + seconds, PRINTED_COLUMNS)?,
            annotations,
            notes,
        })
    }
}
