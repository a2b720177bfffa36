//! A recording held open by a worker, and the jobs that need its samples.

use super::results::packed;
use super::{Thrown, from_js, pack, to_js, unpack, unpack_all};
use crate::cleaning::Cleaning;
use crate::prepare::{Preparation, Spatial, Steps, Stream};
use crate::recording::Recording;
use crate::study::traces::{self, Montage};
use crate::study::{Analysis, Detail, Recipe};
use js_sys::{Array, Float32Array, Function, Uint8Array};
use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::Blob;

#[wasm_bindgen]
pub struct Opened {
    recording: Recording,
    /// What the viewer last asked for.
    viewed: Option<(Preparation, Spatial)>,
}

fn earlier(detail: Option<Blob>) -> Thrown<Option<Detail>> {
    detail.as_ref().map(unpack).transpose()
}

impl Opened {
    pub(super) fn new(recording: Recording) -> Self {
        Self { recording, viewed: None }
    }
}

#[wasm_bindgen]
impl Opened {
    /// Every step at once, for a recording that has one worker.
    pub fn whole(&self, recipe: &str, decisions: JsValue, detail: Option<Blob>) -> Thrown<Array> {
        Ok(packed(
            &Analysis::new(&self.recording, &Recipe::parse("", recipe)?)?
                .whole(&from_js(decisions)?, earlier(detail)?)?,
        ))
    }

    /// The cleaning, and the jobs that remain.
    pub fn plan(&self, recipe: &str, decisions: JsValue, detail: Option<Blob>, parts: usize) -> Thrown<Array> {
        let (recipe, earlier) = (Recipe::parse("", recipe)?, earlier(detail)?);
        let analysis = Analysis::new(&self.recording, &recipe)?;
        let cleaning = analysis.clean(&from_js(decisions)?, earlier.as_ref())?;
        Ok(Array::of2(&pack(&cleaning), &to_js(&analysis.jobs(&cleaning, earlier.as_ref(), parts))))
    }

    pub fn run(&self, recipe: &str, cleaning: &Blob, job: JsValue, progress: &Function) -> Thrown<Uint8Array> {
        let report = |share: f64| _ = progress.call1(&JsValue::NULL, &share.into());
        Ok(pack(&Analysis::new(&self.recording, &Recipe::parse("", recipe)?)?.run_reporting(
            &unpack(cleaning)?,
            &from_js(job)?,
            &report,
        )?))
    }

    pub fn assemble(&self, recipe: &str, cleaning: &Blob, detail: Option<Blob>, pieces: Vec<Blob>) -> Thrown<Array> {
        let pieces = unpack_all(&pieces)?;
        Ok(packed(&Analysis::new(&self.recording, &Recipe::parse("", recipe)?)?.assemble(
            unpack(cleaning)?,
            earlier(detail)?,
            pieces,
        )?))
    }

    /// The pieces of an EDF that has only the annotations with these labels, then the warnings.
    pub fn anonymised(&mut self, labels: Vec<String>) -> Thrown<Array> {
        let (all, pieces) = (self.recording.annotations.clone(), Array::new());
        self.recording.annotations.retain(|annotation| labels.contains(&annotation.label));
        let warnings = crate::formats::edf::write(&self.recording, |piece| {
            pieces.push(&Uint8Array::from(piece));
            Ok(())
        });
        self.recording.annotations = all;
        Ok(Array::of2(&pieces, &to_js(&warnings?)))
    }

    /// A channel's name and its signal.
    #[wasm_bindgen(js_name = lessonSignal)]
    pub fn lesson_signal(&self) -> Thrown<JsValue> {
        Ok(to_js(&crate::lessons::Given::of(&self.recording)?))
    }

    /// Readies [`Self::tile`], and says what the viewer has to lay out. Without a detail, nothing is cleaned yet.
    pub fn view(&mut self, recipe: &str, detail: Option<Blob>) -> Thrown<JsValue> {
        #[derive(Serialize)]
        struct View<'a> {
            channels: Vec<&'a str>,
            montages: [Vec<traces::Derivation>; 3],
            onsets: Vec<f64>,
            epoch_seconds: f64,
            /// Within which a span's end counts as being on an epoch's border.
            slack: f64,
            /// Changes when the tiles do.
            signal: String,
        }
        let recipe = Recipe::parse("", recipe)?;
        let steps = Steps::new(&recipe.prepare, &recipe.epochs);
        let preparation = Preparation::fit(&self.recording, &steps)?;
        let cleaning: Cleaning = earlier(detail)?
            .map(|detail| detail.cleaning)
            .filter(|cleaning| cleaning.channels.len() == preparation.sensors.len())
            .unwrap_or_default();
        let view = to_js(&View {
            channels: preparation.sensors.iter().map(|sensor| sensor.name.as_str()).collect(),
            montages: [Montage::Referential, Montage::Average, Montage::DoubleBanana]
                .map(|montage| montage.derivations(&preparation.sensors)),
            onsets: preparation.epochs.iter().map(|epoch| epoch.onset).collect(),
            epoch_seconds: preparation.applied.epoch_seconds(),
            slack: preparation.applied.half_sample(),
            signal: crate::text::fingerprint((steps, &preparation.sensors, &cleaning.spatial)).to_string(),
        });
        self.viewed = Some((preparation, cleaning.spatial));
        Ok(view)
    }

    /// The columns and extents as recorded, then as cleaned.
    pub fn tile(&self, montage: JsValue, from: f64, to: f64) -> Thrown<Array> {
        let (preparation, spatial) = self.viewed.as_ref().ok_or_else(|| JsError::new("no view is ready"))?;
        let layers =
            traces::tile(Stream { recording: &self.recording, preparation, spatial }, from_js(montage)?, from..to)?;
        Ok(layers
            .iter()
            .map(|layer| Array::of2(&layer.columns.into(), &Float32Array::from(&layer.extents[..])))
            .collect())
    }
}
