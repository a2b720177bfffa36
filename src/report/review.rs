//! The figures of the Review screen.

use super::{kinds, on_map, quality, recording};
use crate::figures::lines::{Line, Plot};
use crate::figures::maps::{self, Map};
use crate::figures::{Drawing, Palette};
use crate::study::Outcome;
use serde::Serialize;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ComponentFigures {
    /// `None` without positions.
    pub map: Option<Drawing>,
    pub trace: Drawing,
    pub spectrum: Drawing,
}

pub fn components(outcome @ Outcome { summary, detail }: &Outcome) -> Vec<ComponentFigures> {
    let (decomposition, kind, (low, high)) =
        (detail.cleaning.decomposition(), kinds(outcome.cleaned_channels())[0].kind, summary.applied.pass_band());
    let line = |points| vec![Line { points, ..Line::default() }];
    let figures = |component: &crate::cleaning::ica::Component| {
        let fitted = || {
            outcome
                .cleaned_channels()
                .iter()
                .zip(&component.projection.pattern)
                .filter(|(sensor, weight)| sensor.kind == kind && **weight != 0.0)
        };
        let largest = fitted().map(|(_, weight)| weight.abs()).fold(0.0, f64::max);
        let sensors: Vec<_> = fitted().filter_map(|(sensor, weight)| on_map(sensor, weight / largest, false)).collect();
        let trace = component
            .trace
            .iter()
            .enumerate()
            .map(|(sample, &value)| (sample as f64 / summary.applied.rate, value.into()))
            .collect();
        let density = decomposition
            .frequencies
            .iter()
            .zip(&component.density)
            .filter(|(frequency, _)| (low.max(0.1)..=high).contains(*frequency));
        let spectrum = Plot { logarithmic_y: true, ..Plot::new("Frequency (Hz)", "Density (1/Hz)", (150.0, 80.0)) };
        ComponentFigures {
            map: (!sensors.is_empty()).then(|| {
                maps::draw(&[Map { has_bar: false, ..Map::new("", sensors, Palette::Diverging, "of the peak") }], 44.0)
            }),
            trace: Plot::new("Time in the fitted epochs (s)", "Source (SD)", (380.0, 80.0)).draw(line(trace)),
            spectrum: spectrum.draw(line(density.map(|(&frequency, &value)| (frequency, value.into())).collect())),
        }
    };
    decomposition.components.iter().map(figures).collect()
}

/// Each heading with its value, and the spectrum before and after.
pub fn quality(outcome: &Outcome) -> (Vec<(&'static str, String)>, Drawing) {
    (
        quality::HEADER.into_iter().zip(quality::cells(&outcome.summary.quality)).collect(),
        recording::before_and_after(outcome).1.drawing(),
    )
}
