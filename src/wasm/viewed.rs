//! A recording as the trace viewer shows it: before and after the recipe's filters and cleaning.

use crate::cleaning::{Cleaning, Grounds};
use crate::problem::Result;
use crate::recording::Recording;
use crate::steps::{Cleaned, Step};
use crate::study::Recipe;
use crate::study::traces::{self, Derivation, Montage};
use js_sys::Float32Array;
use serde::Serialize;
use std::ops::Range;
use std::rc::Rc;
use tsify::Tsify;

/// What the viewer last asked for.
pub(super) struct Viewed {
    recorded: Rc<Recording>,
    cleaned: Rc<Recording>,
    bad: Vec<usize>,
    montages: Vec<ShownMontage>,
    /// Of the signal that the montages' sizes were taken from.
    filtered: u64,
}

#[derive(Clone, Serialize, Tsify)]
pub struct ShownMontage {
    name: Montage,
    lines: Vec<Derivation>,
    /// For each unit, the SD of a usual second of signal.
    sizes: Vec<(String, f64)>,
}

/// What the viewer has to lay out.
#[derive(Serialize, Tsify)]
pub struct Layout {
    channels: Vec<String>,
    montages: Vec<ShownMontage>,
    /// With nothing found, until the recording is cleaned.
    grounds: Grounds,
    /// For each epoch, whether a filter's edge distorts it.
    at_an_edge: Vec<bool>,
    /// Changes when the tiles do.
    signal: String,
}

/// By derivation and column, a least and a greatest value.
#[derive(Serialize, Tsify)]
pub struct Layer {
    columns: usize,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    #[tsify(type = "Float32Array")]
    extents: Float32Array,
}

#[derive(Serialize, Tsify)]
pub struct Tile {
    recorded: Layer,
    cleaned: Layer,
}

impl Viewed {
    /// The sizes are those of the `earlier` view while the filters stay, so that no decision changes the gain.
    pub fn of(
        recording: &Rc<Recording>,
        recipe: &Recipe,
        cleaning: Option<Cleaning>,
        earlier: Option<Self>,
    ) -> Result<(Self, Layout)> {
        let mut step = Cleaned::fit_pipeline(recording, recipe.pipeline(), recipe.criteria())?;
        let cleaning = cleaning.filter(|cleaning| cleaning.channels.len() == step.preparation().sensors.len());
        let filtered = crate::text::fingerprint((step.cache_key(), cleaning.is_some()));
        if let Some(cleaning) = &cleaning {
            step = step.by(cleaning);
        }
        let bad = cleaning.map(|cleaning| cleaning.spatial.dropped).unwrap_or_default();
        let cleaned = Rc::new(step.apply(recording.clone())?);
        let montages = match earlier.filter(|earlier| earlier.filtered == filtered) {
            Some(earlier) => earlier.montages,
            None => montages(&cleaned, &bad)?,
        };
        let preparation = step.preparation();
        let layout = Layout {
            channels: preparation.sensors.iter().map(|sensor| sensor.name.clone()).collect(),
            montages: montages.clone(),
            grounds: Grounds::unexamined(preparation),
            at_an_edge: preparation.at_an_edge(),
            signal: step.cache_key().to_string(),
        };
        Ok((Self { recorded: Rc::new(step.unfiltered(recording.clone())), cleaned, bad, montages, filtered }, layout))
    }

    pub fn tile(&self, montage: Montage, seconds: Range<f64>) -> Result<Tile> {
        let layer = |signal: &Rc<Recording>| -> Result<Layer> {
            let layer = traces::layer(&*montage.applied(signal.clone(), &self.bad)?, seconds.clone())?;
            Ok(Layer { columns: layer.columns, extents: Float32Array::from(&layer.extents[..]) })
        };
        Ok(Tile { recorded: layer(&self.recorded)?, cleaned: layer(&self.cleaned)? })
    }
}

fn montages(signal: &Recording, bad: &[usize]) -> Result<Vec<ShownMontage>> {
    let excerpts = traces::excerpts(signal)?;
    let shown = |name: Montage| {
        let lines = name.derivations(&signal.channels);
        let applied = excerpts.iter().filter(|_| !lines.is_empty()).map(|excerpt| name.applied(excerpt.clone(), bad));
        let sizes = traces::usual_sizes(&applied.collect::<Result<Vec<_>>>()?)?;
        Ok(ShownMontage { name, lines, sizes })
    };
    [Montage::Referential, Montage::Average, Montage::DoubleBanana].into_iter().map(shown).collect()
}
