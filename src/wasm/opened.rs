//! A recording held open by a worker, and the jobs that need its samples.

use super::clinical::{PackedDescription, PageRequest, ShownTrends};
use super::outcomes::HeldOutcome;
use super::selected::Selected;
use super::viewed::{Analysed, Layout, ShownLines, Tile, Tried, Viewed};
use super::wire::{Js, Thrown, from_js, pack, pack_in_blob, to_js, unpack, unpack_all, unpack_bytes};
use crate::cleaning::Decisions;
use crate::clinical::Description;
use crate::lessons::Given;
use crate::reading::{Display, Montage, Page, Trends};
use crate::recording::{Described, Recording};
use crate::study::{Analysis, Detail, Job, Recipe};
use crate::workspace::Batch;
use js_sys::{Function, Uint8Array};
use serde::Serialize;
use std::rc::Rc;
use tsify::Tsify;
use wasm_bindgen::prelude::*;
use web_sys::Blob;

#[wasm_bindgen]
pub struct Opened {
    recording: Rc<Recording>,
    day: Option<f64>,
    analysed: Option<Analysed>,
    viewed: Option<Viewed>,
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
pub struct LessonSignal {
    channel: String,
    given: Given,
}

fn earlier(detail: Option<Blob>) -> Thrown<Option<Detail>> {
    Ok(detail.as_ref().map(unpack).transpose()?)
}

impl Opened {
    pub(super) fn new(Described { recording, day, .. }: Described) -> Self {
        Self { recording: Rc::new(recording), day, analysed: None, viewed: None }
    }

    fn viewed(&self) -> Thrown<&Viewed> {
        Ok(self.viewed.as_ref().ok_or_else(|| JsError::new("no view is ready"))?)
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

    /// What the clinical review says of the recording by itself. `outcome` is by this recipe.
    pub fn describe(&self, recipe: &str, outcome: Js<HeldOutcome>) -> Thrown<Js<PackedDescription>> {
        let outcome = from_js::<HeldOutcome>(outcome)?.read()?;
        self.analysed(recipe, |analysis| {
            Ok(to_js(&PackedDescription::of(&Description::of(&analysis, &outcome)?.on_day(self.day))))
        })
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

    /// `outcome` is the task's own.
    pub fn vary(&self, recipe: &str, batch: Js<Batch>, outcome: Js<HeldOutcome>) -> Thrown<Uint8Array> {
        let outcome = from_js::<HeldOutcome>(outcome)?.read()?;
        Ok(pack(&from_js::<Batch>(batch)?.run(&self.recording, &Recipe::parse("", recipe)?, &outcome)))
    }

    /// Takes what `Results.microstates` gave. `outcome` is by this recipe.
    #[wasm_bindgen(js_name = fitBack)]
    pub fn fit_back(&self, recipe: &str, outcome: Js<HeldOutcome>, microstates: &[u8]) -> Thrown<Js<HeldOutcome>> {
        let outcome = from_js::<HeldOutcome>(outcome)?.read()?;
        self.analysed(recipe, |analysis| {
            Ok(to_js(&HeldOutcome::of(&analysis.fit_back(outcome, &unpack_bytes(microstates)?)?)))
        })
    }

    #[wasm_bindgen(js_name = lessonSignal)]
    pub fn lesson_signal(&self) -> Thrown<Js<LessonSignal>> {
        let (channel, given) = Given::of(&self.recording)?;
        Ok(to_js(&LessonSignal { channel, given }))
    }

    /// Readies the cleaned signal for [`Self::show`]. Without a detail, it is only filtered.
    #[wasm_bindgen(js_name = layOut)]
    pub fn lay_out(&mut self, recipe: &str, detail: Option<Blob>) -> Thrown<Js<Layout>> {
        let (analysed, layout) = Analysed::of(&self.recording, &Recipe::parse("", recipe)?, earlier(detail)?)?;
        self.analysed = Some(analysed);
        Ok(to_js(&layout))
    }

    /// Readies [`Self::lines`], [`Self::tile`] and [`Self::selected`].
    pub fn show(&mut self, display: Js<Display>, is_cleaned: bool, has_behind: bool) -> Thrown<()> {
        let analysed = self.analysed.as_ref().filter(|_| is_cleaned);
        self.viewed =
            Some(Viewed::of(&self.recording, analysed, has_behind, from_js::<Display>(display)?, self.viewed.take())?);
        Ok(())
    }

    pub fn lines(&self) -> Thrown<Js<ShownLines>> {
        Ok(to_js(&self.viewed()?.lines()))
    }

    pub fn tried(&self, montage: Js<Montage>) -> Thrown<Js<Tried>> {
        Ok(to_js(&self.viewed()?.tried(&from_js::<Montage>(montage)?)))
    }

    pub fn tile(&self, from: f64, to: f64) -> Thrown<Js<Tile>> {
        Ok(to_js(&self.viewed()?.tile(from..to)?))
    }

    pub fn selected(&self, line: &str, from: f64, to: f64) -> Thrown<Option<Js<Selected>>> {
        Ok(self.viewed()?.selected(line, from..to)?.as_ref().map(to_js))
    }

    /// Goes on from the `earlier` ones, for this many seconds of the recording.
    pub fn trends(&self, bad: Vec<String>, earlier: Option<Vec<u8>>, seconds: f64) -> Thrown<Js<ShownTrends>> {
        let mut trends = earlier.map_or_else(|| Trends::planned(&self.recording, &bad), |own| unpack_bytes(&own))?;
        trends.extend(&self.recording, seconds)?;
        Ok(to_js(&ShownTrends::of(trends)))
    }

    /// For the summary.
    pub fn pages(&self, request: Js<PageRequest>) -> Thrown<Uint8Array> {
        let PageRequest { pages, annotations } = from_js::<PageRequest>(request)?;
        let pages = pages.iter().map(|chosen| Page::of(self.recording.clone(), chosen, &annotations));
        Ok(pack(&pages.collect::<Result<Vec<_>, _>>()?))
    }
}
