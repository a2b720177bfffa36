//! What the Review screen shows of a cleaning.

use super::outcomes::HeldOutcome;
use super::wire::{Js, Thrown, from_js, to_js};
use crate::cleaning::{Decisions, Verdict};
use crate::figures::Drawing;
use crate::report::review::{self, ComponentFigures};
use serde::{Deserialize, Serialize};
use tsify::Tsify;
use wasm_bindgen::prelude::*;

#[derive(Serialize, Tsify)]
pub struct Component {
    label: &'static str,
    evidence: String,
    variance_share: f64,
    map: Vec<(String, f64)>,
    verdict: Verdict,
    figures: ComponentFigures,
}

#[derive(Serialize, Tsify)]
pub struct Verdicts {
    channels: Vec<Verdict>,
    epochs: Vec<Verdict>,
    components: Vec<Component>,
    quality: (Vec<(&'static str, String)>, Drawing),
}

/// Every verdict on a recording, with the evidence for the components'.
#[wasm_bindgen]
pub fn verdicts(outcome: Js<HeldOutcome>) -> Thrown<Js<Verdicts>> {
    let outcome = from_js::<HeldOutcome>(outcome)?.read()?;
    let cleaning = &outcome.detail.cleaning;
    let names = || outcome.summary.sensors.iter().map(|sensor| sensor.name.clone());
    let all = cleaning.decomposition().components.iter().zip(&cleaning.components).zip(review::components(&outcome));
    let components = all.map(|((component, verdict), figures)| Component {
        label: component.label.name(),
        evidence: component.evidence.clone(),
        variance_share: component.variance_share,
        map: names().zip(component.projection.pattern.iter().copied()).collect(),
        verdict: verdict.clone(),
        figures,
    });
    Ok(to_js(&Verdicts {
        channels: cleaning.channels.clone(),
        epochs: cleaning.epochs.clone(),
        components: components.collect(),
        quality: review::quality(&outcome),
    }))
}

/// The viewer's layout, with the last verdicts if there are any yet.
#[derive(Deserialize, Tsify)]
pub struct Undecided {
    names: Vec<String>,
    onsets: Vec<f64>,
    epoch_seconds: f64,
    slack: f64,
    channels: Vec<Verdict>,
    epochs: Vec<Verdict>,
}

#[derive(Serialize, Tsify)]
pub struct Decided {
    channels: Vec<Verdict>,
    epochs: Vec<Verdict>,
}

/// The verdicts under the newest decisions, so that a click shows before the results have followed it.
#[wasm_bindgen]
pub fn decided(undecided: Js<Undecided>, decisions: Js<Decisions>) -> Thrown<Js<Decided>> {
    let Undecided { names, onsets, epoch_seconds, slack, channels, epochs } = from_js::<Undecided>(undecided)?;
    let decisions = from_js::<Decisions>(decisions)?;
    let reason = |verdicts: &[Verdict], index: usize| verdicts.get(index).and_then(|verdict| verdict.reason.clone());
    let channel = |(row, name): (usize, &String)| Verdict::new(reason(&channels, row), decisions.on_channel(name));
    let epoch = |(index, &onset): (usize, &f64)| {
        Verdict::new(reason(&epochs, index), decisions.on_epoch(onset, onset + epoch_seconds, slack))
    };
    Ok(to_js(&Decided {
        channels: names.iter().enumerate().map(channel).collect(),
        epochs: onsets.iter().enumerate().map(epoch).collect(),
    }))
}
