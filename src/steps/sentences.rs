//! What filtering and cleaning did to one recording, in words for a paper's methods. The clauses have no full stops, so
//! that a report can add how many recordings each is true of.

use super::{average_reference, double_banana};
use crate::cleaning::Criteria;
use crate::prepare::{Applied, Notch, Pipeline, Reference, Steps};
use crate::recording::{Channel, ChannelKind, labels, positions};
use crate::signal::fir;
use crate::text::{self, hertz, number};

/// What was asked for, and what came of it.
pub(crate) struct Done<'a> {
    pub pipeline: &'a Pipeline,
    pub criteria: &'a Criteria,
    /// All of the recording's.
    pub channels: &'a [Channel],
    pub sensors: &'a [Channel],
    pub applied: &'a Applied,
    pub has_bad_channels: bool,
    pub has_components: bool,
}

/// Clauses that stand in the same places for every recording.
pub(crate) type Clauses = Vec<Option<String>>;

impl Done<'_> {
    pub fn channels(&self) -> Clauses {
        let listed = |what: &str, typed: &[String]| {
            let (matched, _) = labels::split_by_match(typed, self.channels);
            (!matched.is_empty()).then(|| format!("{what}: {}", matched.join(", ")))
        };
        let is_all_eeg = self.sensors.iter().all(|sensor| sensor.kind == ChannelKind::Eeg && sensor.position.is_some());
        let fate = if self.criteria.rebuilds(self.sensors) {
            let others = if is_all_eeg { "" } else { ", and other bad channels dropped" };
            Some(format!("Bad EEG channels were rebuilt by spherical splines (Perrin et al. 1989){others}"))
        } else {
            (self.has_bad_channels || self.criteria.options.find_bad_channels)
                .then(|| "Bad channels were dropped".into())
        };
        vec![
            listed("Only these channels were chosen", &self.pipeline.steps.channels),
            listed("These channels were left out", &self.pipeline.steps.exclude),
            self.criteria.channel_rules(),
            fate,
        ]
    }

    pub fn reference(&self) -> Option<String> {
        self.sensors.iter().find(|sensor| sensor.kind == ChannelKind::Eeg)?;
        Some(match &self.pipeline.reference {
            _ if self.applied.average_reference => average_reference::SENTENCE.into(),
            Reference::Named(names) if names.len() == 1 => format!("EEG was referenced to {}", names[0]),
            Reference::Named(names) => format!("EEG was referenced to the mean of {}", names.join(" and ")),
            Reference::Laplacian => format!(
                "EEG was turned into current source density by spherical splines (Perrin et al. 1989) of stiffness 4 \
                 and smoothing 0.00001, on a sphere of radius {} m",
                positions::HEAD_RADIUS_METRES
            ),
            Reference::DoubleBanana if !labels::is_bipolar(self.channels) => double_banana::SENTENCE.into(),
            _ if labels::is_bipolar(self.sensors) => "EEG kept its recorded bipolar montage".into(),
            _ => "EEG kept its recorded reference".into(),
        })
    }

    pub fn components(&self) -> Clauses {
        let options = &self.criteria.options;
        let removed = match self.criteria.component_rules() {
            Some(labels) if self.criteria.is_strict => {
                format!("up to a third of them were removed: those labelled {labels}")
            }
            Some(labels) => format!("those were removed that were labelled {labels}"),
            None => "those chosen by the user were removed".into(),
        };
        let ica = |most: usize| {
            if !self.has_components {
                return "ICA was left out, for want of channels or of signal".into();
            }
            format!(
                "Up to {most} independent components were found by extended Picard (Ablin et al. 2018), and {removed}"
            )
        };
        vec![
            options.projectors.then(|| "Any projectors stored with a recording were applied".into()),
            options.ica.map(ica),
        ]
    }

    pub fn epochs(&self) -> Clauses {
        let Self { applied, criteria, .. } = self;
        let length = format!("{} s ({} samples)", number(applied.epoch_seconds()), applied.epoch_samples);
        let cut = match (&self.pipeline.events, self.pipeline.overlap) {
            (Some(events), _) => format!(
                "Epochs of {length} were cut from {} around the events {}, with {}",
                text::milliseconds_between(events.window),
                events.labels.join(", "),
                events
                    .baseline
                    .map_or("no baseline".into(), |own| format!("a baseline of {}", text::milliseconds_between(own)))
            ),
            (None, 0.0) => format!("Consecutive epochs of {length} were cut"),
            (None, overlap) => format!("Epochs of {length} were cut, overlapping by {}%", number(100.0 * overlap)),
        };
        let limits = criteria.limits.iter().filter(|(unit, _)| self.sensors.iter().any(|sensor| sensor.unit == *unit));
        let limits: Vec<_> = limits.map(|(unit, limit)| format!("{} {}", number(*limit), unit.customary().0)).collect();
        let limited = format!("Epochs in which a good channel spanned more than {} were rejected", limits.join(" or "));
        vec![Some(cut), (!limits.is_empty()).then_some(limited), criteria.epoch_rules()]
    }
}

/// Of the notch, the band-pass and the rate.
pub(crate) fn filters(steps: &Steps, applied: &Applied) -> Clauses {
    let notch = match applied.notch {
        Some(mains) => Some(format!(
            "Mains was stopped at {} and its harmonics with zero-phase FIR notches {} wide",
            hertz(mains),
            hertz(steps.notch_width)
        )),
        None => {
            (steps.notch == Some(Notch::Detected)).then(|| "No mains hum was detected, so no notch was applied".into())
        }
    };
    let rate = (applied.rate < applied.recorded_rate)
        .then(|| format!("They were downsampled to {} after anti-alias filtering", hertz(applied.rate)));
    vec![notch, applied.band_pass.map(|band| band_clause(band, applied.recorded_rate)), rate]
}

fn band_clause((low, high): (f64, f64), rate: f64) -> String {
    let upper = hertz(fir::stop_above(high, rate) - high);
    let transitions = if low > 0.0 {
        format!("transition bands of {} and {upper}", hertz(fir::lower_transition(low)))
    } else {
        format!("a transition band of {upper}")
    };
    let order = 2 * fir::Fir::band_pass(low, high, rate).reach();
    format!(
        "Signals were filtered to {}–{} with a zero-phase Hamming-windowed FIR filter of order {order}, with {transitions}",
        text::number(low),
        hertz(high)
    )
}
