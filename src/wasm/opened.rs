//! A recording held open by a worker, and the jobs that need its samples.

use super::outcomes::HeldOutcome;
use super::wire::{Js, Thrown, blob_of, from_js, pack_in_blob, to_js, unpack, unpack_all};
use crate::cleaning::{Cleaning, Decisions};
use crate::lessons::Given;
use crate::problem::Warning;
use crate::recording::Recording;
use crate::steps::{Cleaned, Pick, Step};
use crate::study::traces::{self, Derivation, Montage};
use crate::study::{Analysis, Detail, Job, Recipe};
use js_sys::{Array, Float32Array, Function, Uint8Array};
use serde::Serialize;
use std::rc::Rc;
use tsify::Tsify;
use wasm_bindgen::prelude::*;
use web_sys::Blob;

#[wasm_bindgen]
pub struct Opened {
    recording: Rc<Recording>,
    viewed: Option<Viewed>,
}

/// What the viewer last asked for.
struct Viewed {
    recorded: Rc<Recording>,
    cleaned: Rc<Recording>,
    bad: Vec<usize>,
}

/// The cleaning, and the jobs that remain.
#[derive(Serialize, Tsify)]
pub struct Plan {
    #[serde(with = "serde_wasm_bindgen::preserve")]
    #[tsify(type = "Blob")]
    cleaning: Blob,
    jobs: Vec<Job>,
}

#[derive(Serialize, Tsify)]
pub struct Anonymised {
    #[serde(with = "serde_wasm_bindgen::preserve")]
    #[tsify(type = "Blob")]
    file: Blob,
    warnings: Vec<Warning>,
}

#[derive(Serialize, Tsify)]
pub struct LessonSignal {
    channel: String,
    given: Given,
}

/// What the viewer has to lay out.
#[derive(Serialize, Tsify)]
pub struct Layout {
    channels: Vec<String>,
    montages: Vec<(Montage, Vec<Derivation>)>,
    onsets: Vec<f64>,
    epoch_seconds: f64,
    /// Within which a span's end counts as being on an epoch's border.
    slack: f64,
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

fn earlier(detail: Option<Blob>) -> Thrown<Option<Detail>> {
    Ok(detail.as_ref().map(unpack).transpose()?)
}

impl Opened {
    pub(super) fn new(recording: Recording) -> Self {
        Self { recording: Rc::new(recording), viewed: None }
    }

    fn analysed<T>(&self, recipe: &str, work: impl FnOnce(Analysis) -> Thrown<T>) -> Thrown<T> {
        work(Analysis::new(&self.recording, &Recipe::parse("", recipe)?)?)
    }
}

#[wasm_bindgen]
impl Opened {
    /// Every step at once, for a recording that has one worker.
    pub fn whole(&self, recipe: &str, decisions: Js<Decisions>, detail: Option<Blob>) -> Thrown<Js<HeldOutcome>> {
        let decisions = from_js::<Decisions>(decisions)?;
        self.analysed(recipe, |analysis| Ok(to_js(&HeldOutcome::of(&analysis.whole(&decisions, earlier(detail)?)?))))
    }

    /// A saved study's outcome, with the traces that its file lacks.
    pub fn restore(&self, recipe: &str, decisions: Js<Decisions>, detail: &Blob) -> Thrown<Js<HeldOutcome>> {
        let decisions = from_js::<Decisions>(decisions)?;
        self.analysed(recipe, |analysis| Ok(to_js(&HeldOutcome::of(&analysis.restore(&decisions, unpack(detail)?)?))))
    }

    pub fn plan(&self, recipe: &str, decisions: Js<Decisions>, detail: Option<Blob>, parts: usize) -> Thrown<Js<Plan>> {
        let earlier = earlier(detail)?;
        self.analysed(recipe, |analysis| {
            let cleaning = analysis.clean(&from_js::<Decisions>(decisions)?, earlier.as_ref())?;
            Ok(to_js(&Plan {
                cleaning: pack_in_blob(&cleaning),
                jobs: analysis.jobs(&cleaning, earlier.as_ref(), parts),
            }))
        })
    }

    pub fn run(&self, recipe: &str, cleaning: &Blob, job: Js<Job>, progress: &Function) -> Thrown<Blob> {
        let report = |share: f64| _ = progress.call1(&JsValue::NULL, &share.into());
        let job = from_js::<Job>(job)?;
        self.analysed(recipe, |analysis| {
            Ok(pack_in_blob(&analysis.run_reporting(&unpack(cleaning)?, &job, &report)?))
        })
    }

    pub fn assemble(
        &self,
        recipe: &str,
        cleaning: &Blob,
        detail: Option<Blob>,
        pieces: Vec<Blob>,
    ) -> Thrown<Js<HeldOutcome>> {
        self.analysed(recipe, |analysis| {
            Ok(to_js(&HeldOutcome::of(&analysis.assemble(
                unpack(cleaning)?,
                earlier(detail)?,
                unpack_all(&pieces)?,
            )?)))
        })
    }

    /// An EDF that has only the annotations with these labels.
    pub fn anonymised(&mut self, labels: Vec<String>) -> Thrown<Js<Anonymised>> {
        self.viewed = None;
        let recording = Rc::get_mut(&mut self.recording).expect("only the viewer shares it");
        let all = recording.annotations.clone();
        recording.annotations.retain(|annotation| labels.contains(&annotation.label));
        let pieces = Array::new();
        let warnings = crate::formats::edf::write(recording, |piece| {
            pieces.push(&Uint8Array::from(piece));
            Ok(())
        });
        recording.annotations = all;
        Ok(to_js(&Anonymised { file: blob_of(&pieces), warnings: warnings? }))
    }

    #[wasm_bindgen(js_name = lessonSignal)]
    pub fn lesson_signal(&self) -> Thrown<Js<LessonSignal>> {
        let (channel, given) = Given::of(&self.recording)?;
        Ok(to_js(&LessonSignal { channel, given }))
    }

    /// Readies [`Self::tile`]. Without a detail, nothing is cleaned yet.
    pub fn view(&mut self, recipe: &str, detail: Option<Blob>) -> Thrown<Js<Layout>> {
        let recipe = Recipe::parse("", recipe)?;
        let step = Cleaned::fit(&self.recording, recipe.steps(), recipe.cleaning())?;
        let fits = |cleaning: &Cleaning| cleaning.channels.len() == step.preparation().sensors.len();
        let spatial = earlier(detail)?.map(|detail| detail.cleaning).filter(fits).unwrap_or_default().spatial;
        let bad = spatial.dropped.clone();
        let step = step.mixing(spatial);
        let preparation = step.preparation();
        self.viewed = Some(Viewed {
            recorded: Rc::new(Pick::new(preparation.channels.clone()).apply(self.recording.clone())?),
            cleaned: Rc::new(step.apply(self.recording.clone())?),
            bad,
        });
        let montages = [Montage::Referential, Montage::Average, Montage::DoubleBanana];
        Ok(to_js(&Layout {
            channels: preparation.sensors.iter().map(|sensor| sensor.name.clone()).collect(),
            montages: montages.map(|montage| (montage, montage.derivations(&preparation.sensors))).into(),
            onsets: preparation.epochs.iter().map(|epoch| epoch.onset).collect(),
            epoch_seconds: preparation.applied.epoch_seconds(),
            slack: preparation.applied.half_sample(),
            signal: step.cache_key().to_string(),
        }))
    }

    pub fn tile(&self, montage: Js<Montage>, from: f64, to: f64) -> Thrown<Js<Tile>> {
        let viewed = self.viewed.as_ref().ok_or_else(|| JsError::new("no view is ready"))?;
        let montage = from_js::<Montage>(montage)?;
        let layer = |signal: &Rc<Recording>| -> Thrown<Layer> {
            let layer = traces::layer(&*montage.applied(signal.clone(), &viewed.bad)?, from..to)?;
            Ok(Layer { columns: layer.columns, extents: Float32Array::from(&layer.extents[..]) })
        };
        Ok(to_js(&Tile { recorded: layer(&viewed.recorded)?, cleaned: layer(&viewed.cleaned)? }))
    }
}
