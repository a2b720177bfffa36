//! What the Review screen shows of a cleaning.

use super::outcomes::HeldOutcome;
use super::wire::{Js, Thrown, from_js, to_js};
use crate::cleaning::{self, Decisions, EpochStanding, Grounds, Verdict};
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
    grounds: Grounds,
    components: Vec<Component>,
    quality: (Vec<(&'static str, String)>, Drawing),
}

/// Every verdict on a recording, with the evidence for the components'.
#[wasm_bindgen]
pub fn verdicts(outcome: Js<HeldOutcome>) -> Thrown<Js<Verdicts>> {
    let outcome = from_js::<HeldOutcome>(outcome)?.read()?;
    let cleaning = &outcome.detail.cleaning;
    let names = || outcome.cleaned_channels().iter().map(|sensor| sensor.name.clone());
    let judged = cleaning.suggestions.iter().zip(&cleaning.components);
    let all = cleaning.decomposition().components.iter().zip(judged).zip(review::components(&outcome));
    let components = all.map(|((component, (suggestion, verdict)), figures)| Component {
        label: suggestion.class.name(),
        evidence: suggestion.evidence.clone(),
        variance_share: component.variance_share,
        map: names().zip(component.projection.pattern.iter().copied()).collect(),
        verdict: verdict.clone(),
        figures,
    });
    Ok(to_js(&Verdicts {
        channels: cleaning.channels.clone(),
        grounds: cleaning.grounds.clone(),
        components: components.collect(),
        quality: review::quality(&outcome),
    }))
}

/// What the rules found, with no regard to any decision.
#[derive(Deserialize, Tsify)]
pub struct Undecided {
    /// Each name, with what is wrong with that channel.
    channels: Vec<(String, Option<String>)>,
    grounds: Grounds,
    maps: Vec<Vec<(String, f64)>>,
    /// For each map, why the rules remove its component.
    reasons: Vec<Option<String>>,
}

#[derive(Serialize, Tsify)]
pub struct Decided {
    channels: Vec<Verdict>,
    epochs: Vec<EpochStanding>,
    components: Vec<Verdict>,
}

/// The verdicts under the newest decisions, so that a click shows before the results have followed it.
#[wasm_bindgen]
pub fn decided(undecided: Js<Undecided>, decisions: Js<Decisions>) -> Thrown<Js<Decided>> {
    let Undecided { channels, grounds, maps, reasons } = from_js::<Undecided>(undecided)?;
    let decisions = from_js::<Decisions>(decisions)?;
    let by_hand = cleaning::decided_components(&maps, &decisions, &mut Vec::new());
    Ok(to_js(&Decided {
        channels: channels
            .into_iter()
            .map(|(name, reason)| Verdict::new(reason, decisions.on_channel(&name)))
            .collect(),
        epochs: grounds.standings(&decisions),
        components: reasons.into_iter().zip(by_hand).map(|(reason, by_hand)| Verdict::new(reason, by_hand)).collect(),
    }))
}
