//! Segments and annotations, gathered from the `.cnt` and the `.seg`, `.evt` and `.trg` files beside it.
//!
//! The three lists of triggers repeat one another, so only one is annotated: that of the `.evt` if it has any, else
//! that of the `.trg`, else the recording's own. Breaks in the signal count wherever they are listed. Segments follow
//! one another with no time between them, as they do in eego's exports.

use super::super::{Place, encoding};
use super::clock::{self, Clock, Moment, Resumption, Timestamp};
use super::evt::{self, Event};
use super::header::Header;
use super::triggers::{self, Trigger};
use crate::problem::{Result, Warning, warning};
use crate::recording::{Annotation, Segment};
use crate::text;

pub struct Timeline {
    pub annotations: Vec<Annotation>,
    pub warnings: Vec<Warning>,
    /// The samples at which a segment starts.
    breaks: Vec<u64>,
    rate: f64,
    sample_count: u64,
}

impl Timeline {
    pub fn read(place: &Place, header: &Header, start: Option<Timestamp>, own: Vec<Trigger>) -> Result<Self> {
        let Header { rate, sample_count, .. } = *header;
        let mut timeline = Self { annotations: vec![], warnings: vec![], breaks: vec![], rate, sample_count };
        let resumptions = timeline.read_seg(place)?;
        let mut events = timeline.read_evt(place)?;
        let listed = timeline.read_trg(place)?;

        timeline.breaks.extend(resumptions.iter().map(|resumption| resumption.sample));
        let breaking = own.iter().chain(&listed).filter(|trigger| trigger.breaks_signal());
        timeline.breaks.extend(breaking.map(|trigger| trigger.sample as u64));
        if let Some(start) = start {
            timeline.add_events(&events, &Clock { start, resumptions: &resumptions, rate });
        } else if !events.is_empty() {
            events.clear();
            timeline.warnings.push(warning!(
                "the file does not say when it starts, so the events in its .evt file cannot be placed. Left them out."
            ));
        }
        if events.iter().all(|event| event.code == 0) {
            let triggers = if listed.is_empty() { own } else { listed };
            for trigger in triggers.into_iter().filter(|trigger| !trigger.breaks_signal()) {
                timeline.annotate(trigger.sample, 0.0, trigger.code);
            }
        }
        Ok(timeline)
    }

    pub fn segments(&self) -> Vec<Segment> {
        let inside = self.breaks.iter().copied().filter(|&sample| sample < self.sample_count);
        let mut edges: Vec<u64> = inside.chain([0, self.sample_count]).collect();
        edges.sort_unstable();
        edges.dedup();
        let seconds = |samples: u64| samples as f64 / self.rate;
        edges.windows(2).map(|ends| Segment { onset: seconds(ends[0]), seconds: seconds(ends[1] - ends[0]) }).collect()
    }

    fn read_seg(&mut self, place: &Place) -> Result<Vec<Resumption>> {
        let Some(file) = place.with_extension("seg") else { return Ok(Vec::new()) };
        // BrainVision gives the same extension to files of samples.
        if !encoding::is_text(&file.source()?.up_to(0, 4096)?) {
            return Ok(Vec::new());
        }
        Ok(clock::parse_resumptions(&file.text()?, self.sample_count).unwrap_or_else(|| {
            self.warnings.push(warning!(
                "its .seg file is damaged or belongs to another recording. Read on without it, so pauses are not \
                 marked and events after a pause are late. Copy that file again."
            ));
            Vec::new()
        }))
    }

    fn read_evt(&mut self, place: &Place) -> Result<Vec<Event>> {
        let Some(file) = place.with_extension("evt") else { return Ok(Vec::new()) };
        let (events, is_complete) = evt::parse(&file.take()?.small("file of events")?);
        if !is_complete {
            self.warnings.push(warning!(
                "its .evt file is damaged, or holds a kind of event that Entrospect does not read. Read {} from it. \
                 If you need the rest, copy that file again or export the recording as BrainVision.",
                text::count(events.len(), "event")
            ));
        }
        Ok(events)
    }

    fn read_trg(&mut self, place: &Place) -> Result<Vec<Trigger>> {
        let Some(file) = place.with_extension("trg") else { return Ok(Vec::new()) };
        let text = file.text()?;
        let triggers = triggers::from_text(&text, self.rate);
        // A recording without triggers may have an empty file of them.
        if triggers.is_none() && !text.trim().is_empty() {
            self.warnings.push(warning!(
                "its .trg file is damaged or was written for another sampling rate. Left out its triggers. \
                 If you need them, export that file again."
            ));
        }
        Ok(triggers.unwrap_or_default())
    }

    fn add_events(&mut self, events: &[Event], clock: &Clock) {
        let mut disconnected_at = None;
        let mut in_pauses = 0;
        for event in events {
            let moment = clock.locate(event.time);
            let (Moment::At(sample) | Moment::InPause(sample)) = moment;
            match (event.condition.to_lowercase().as_str(), moment) {
                ("amplifier disconnected", _) => {
                    self.breaks.push(sample as u64);
                    disconnected_at.get_or_insert(sample);
                }
                ("amplifier reconnected", _) => {
                    self.breaks.push(sample as u64);
                    self.mark_disconnection(disconnected_at.take().unwrap_or(sample), sample);
                }
                (_, Moment::At(_)) => self.annotate(sample, event.seconds, label(event)),
                (_, Moment::InPause(_)) => in_pauses += 1,
            }
        }
        // Samples after this can only mean that it came back unannounced, so they are not marked bad.
        if let Some(sample) = disconnected_at {
            self.mark_disconnection(sample, sample);
        }
        if in_pauses > 0 {
            let events = text::count(in_pauses, "event");
            self.warnings.push(warning!("left out {events} from while the recording was paused."));
        }
    }

    fn mark_disconnection(&mut self, from_sample: f64, to_sample: f64) {
        self.annotate(from_sample, (to_sample - from_sample) / self.rate, "BAD_disconnection".into());
    }

    fn annotate(&mut self, sample: f64, duration: f64, label: String) {
        // Adding zero turns the negative zero that rounding can give into zero.
        self.annotations.push(Annotation { onset: sample / self.rate + 0.0, duration, label });
    }
}

/// The code, the condition and the description with slashes between them, as MNE has them, but for a code of zero.
fn label(event: &Event) -> String {
    if event.description.eq_ignore_ascii_case("impedance") {
        return "impedance".into();
    }
    let code = if event.code == 0 { String::new() } else { event.code.to_string() };
    let mut parts = vec![code.as_str(), &event.condition, &event.description];
    parts.retain(|part| !part.is_empty());
    if parts.is_empty() { event.name.clone() } else { parts.join("/") }
}
