//! What the Review screen shows of a cleaning.

use super::results::outcome;
use super::{Thrown, to_js};
use crate::cleaning::Verdict;
use crate::figures::Drawing;
use crate::report::review;
use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::Blob;

/// Every verdict on a recording, with the evidence for the components'.
#[wasm_bindgen]
pub fn verdicts(summary: &Blob, detail: &Blob) -> Thrown<JsValue> {
    #[derive(Serialize)]
    struct Component<'a> {
        label: &'static str,
        evidence: &'a str,
        variance_share: f64,
        map: Vec<(&'a str, f64)>,
        verdict: &'a Verdict,
        figures: review::ComponentFigures,
    }
    #[derive(Serialize)]
    struct Verdicts<'a> {
        channels: &'a [Verdict],
        epochs: &'a [Verdict],
        components: Vec<Component<'a>>,
        quality: (Vec<(&'static str, String)>, Drawing),
    }
    let outcome = outcome(summary, detail)?;
    let cleaning = &outcome.detail.cleaning;
    let all = cleaning.decomposition().components.iter().zip(&cleaning.components).zip(review::components(&outcome));
    let components = all.map(|((component, verdict), figures)| Component {
        label: component.label.name(),
        evidence: &component.evidence,
        variance_share: component.variance_share,
        map: outcome
            .summary
            .sensors
            .iter()
            .map(|sensor| sensor.name.as_str())
            .zip(component.projection.pattern.iter().copied())
            .collect(),
        verdict,
        figures,
    });
    let quality = review::quality(&outcome);
    Ok(to_js(&Verdicts {
        channels: &cleaning.channels,
        epochs: &cleaning.epochs,
        components: components.collect(),
        quality,
    }))
}
