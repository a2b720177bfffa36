//! The open study, on the page's own thread. It reads no file, and so answers at once.

use super::form_edits::{FormEdit, edited};
use super::outcomes::{HeldOutcome, HeldStudy};
use super::vocabulary::{StudyChannels, Vocabulary, study_channels, vocabulary};
use super::wire::{Js, Thrown, from_js, pack, to_js, unpack_bytes};
use crate::problem::{Problem, Warning};
use crate::study::design::Pattern;
use crate::study::{Facts, Recipe};
use crate::workspace::{
    Added, Arrival, Audience, Batch, Contents, Edit, Exportable, Inspection, MissingMicrostates, PathView, QualityRow,
    RecordingFile, RecordingId, Task, VariantsView, View, Workspace,
};
use serde::{Deserialize, Serialize};
use tsify::Tsify;
use wasm_bindgen::prelude::*;

/// An inspection, as bytes that only the core reads.
#[derive(Serialize, Deserialize, Tsify)]
pub struct Inspected {
    pub path: String,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    #[tsify(type = "Uint8Array")]
    pub packed: js_sys::Uint8Array,
}

impl Inspected {
    pub fn of(path: &str, inspection: &Inspection) -> Js<Self> {
        to_js(&Self { path: path.to_owned(), packed: pack(inspection) })
    }

    fn read(&self) -> Thrown<Inspection> {
        Ok(unpack_bytes(&self.packed.to_vec())?)
    }
}

#[derive(Deserialize, Tsify)]
pub struct Dropped {
    shelf: u32,
    inspected: Vec<Inspected>,
    passed_over: Vec<String>,
    is_example: bool,
}

/// Where a task stands. With neither an outcome nor a problem, it waits.
#[derive(Serialize, Tsify)]
pub struct Status {
    outcome: Option<HeldOutcome>,
    problem: Option<Problem>,
    /// `restore` fetches only the traces that a saved study lacks; its outcome can be shown meanwhile.
    work: Option<Work>,
    /// Its newest outcome, even if out of date, for measuring to reuse.
    earlier: Option<HeldOutcome>,
    /// Whether that is by the present recipe, and so can be shown while the next is computed.
    is_earlier_by_this_recipe: bool,
    /// Those of the earlier outcome.
    warnings: Vec<Warning>,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "snake_case")]
pub enum Work {
    Measure,
    Restore,
}

#[wasm_bindgen]
pub struct OpenStudy(Workspace<HeldOutcome>);

impl Default for OpenStudy {
    fn default() -> Self {
        Self(Workspace::new(Recipe::built_in(super::setup::FIRST_RECIPE).expect("it is built in")))
    }
}

/// See [`Workspace`] for what each of these does.
#[wasm_bindgen]
impl OpenStudy {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn view(&self) -> Js<View> {
        to_js(&self.0.view())
    }

    pub fn facts(&self, recording: u32) -> Option<Js<Facts>> {
        self.0.facts(recording).map(to_js)
    }

    pub fn contents(&self) -> Js<Contents> {
        to_js(&self.0.contents())
    }

    pub fn quality(&self) -> Vec<Js<QualityRow>> {
        self.0.quality().iter().map(to_js).collect()
    }

    pub fn exportable(&self) -> Vec<Js<Exportable>> {
        self.0.exportable().iter().map(to_js).collect()
    }

    pub fn path(&self, recording: u32) -> Option<Js<PathView>> {
        self.0.path(recording).as_ref().map(to_js)
    }

    pub fn edit(&mut self, edit: Js<Edit>) -> Thrown<()> {
        Ok(self.0.edit(from_js::<Edit>(edit)?)?)
    }

    /// One step of undo, as any other edit.
    #[wasm_bindgen(js_name = editForm)]
    pub fn edit_form(&mut self, edit: Js<FormEdit>) -> Thrown<()> {
        let table = edited(self.0.recipe(), from_js::<FormEdit>(edit)?)?;
        Ok(self.0.edit(Edit::RecipeTable { table })?)
    }

    pub fn channels(&self) -> Js<StudyChannels> {
        study_channels(&self.0)
    }

    pub fn vocabulary(&self) -> Js<Vocabulary> {
        vocabulary(&self.0)
    }

    pub fn undo(&mut self) {
        self.0.undo();
    }

    pub fn redo(&mut self) {
        self.0.redo();
    }

    #[wasm_bindgen(js_name = useCodes)]
    pub fn use_codes(&mut self, uses_codes: bool) {
        self.0.use_codes(uses_codes);
    }

    pub fn shown(&self, problem: Js<Problem>) -> Thrown<Js<Problem>> {
        Ok(to_js(&self.0.shown(&from_js::<Problem>(problem)?)))
    }

    pub fn shelve(&mut self, paths: Vec<String>) -> u32 {
        self.0.shelve(&paths)
    }

    #[wasm_bindgen(js_name = shelfCopiedBy)]
    pub fn shelf_copied_by(&self, shelf: u32) -> Option<u32> {
        self.0.shelf_copied_by(shelf)
    }

    #[wasm_bindgen(js_name = wantsHashes)]
    pub fn wants_hashes(&self) -> bool {
        self.0.wants_hashes()
    }

    pub fn add(&mut self, dropped: Js<Dropped>) -> Thrown<Js<Added>> {
        let Dropped { shelf, inspected, passed_over, is_example } = from_js::<Dropped>(dropped)?;
        let mut arrival = Arrival::default();
        arrival.shelf = shelf;
        arrival.passed_over = passed_over;
        arrival.is_example = is_example;
        for file in inspected {
            arrival.add(&file.path, 0, file.read()?);
        }
        Ok(to_js(&self.0.add(arrival)))
    }

    pub fn stale(&self) -> Vec<Js<RecordingFile>> {
        self.0.stale().iter().map(to_js).collect()
    }

    /// One inspection for each file.
    pub fn update(&mut self, files: Vec<Js<RecordingFile>>, inspected: Vec<Js<Inspected>>) -> Thrown<()> {
        let pair = |(file, inspected)| Ok((from_js::<RecordingFile>(file)?, from_js::<Inspected>(inspected)?.read()?));
        self.0.update(files.into_iter().zip(inspected).map(pair).collect::<Thrown<Vec<_>>>()?);
        Ok(())
    }

    /// One for each of the view's tasks.
    pub fn statuses(&self) -> Vec<Js<Status>> {
        let stale: Vec<RecordingId> = self.0.stale().iter().map(|file| file.recording).collect();
        let status = |task: &Task| {
            let result = self.0.result(task);
            let earlier = self.0.earlier(task);
            let work = match &result {
                _ if task.file.is_none() || stale.contains(&task.recording) => None,
                Some(Ok(finished)) if finished.lacks_traces => Some(Work::Restore),
                Some(_) => None,
                None => Some(Work::Measure),
            };
            to_js(&Status {
                outcome: result.as_ref().and_then(|result| Some(result.as_ref().ok()?.held.clone())),
                problem: result.and_then(Result::err),
                work,
                earlier: earlier.map(|earlier| earlier.held.clone()),
                is_earlier_by_this_recipe: earlier.is_some_and(|earlier| earlier.recipe_key == task.recipe_key),
                warnings: earlier.map(|earlier| self.0.warnings(earlier)).unwrap_or_default(),
            })
        };
        self.0.tasks().iter().map(status).collect()
    }

    pub fn finish(&mut self, task: Js<Task>, outcome: Js<HeldOutcome>) -> Thrown<()> {
        let mut held = from_js::<HeldOutcome>(outcome)?;
        let digest = held.digest.take().unwrap_or_default();
        self.0.finish(&from_js::<Task>(task)?, Ok((held, digest)));
        Ok(())
    }

    pub fn fail(&mut self, task: Js<Task>, problem: Js<Problem>) -> Thrown<()> {
        self.0.finish(&from_js::<Task>(task)?, Err(from_js::<Problem>(problem)?));
        Ok(())
    }

    #[wasm_bindgen(js_name = missingMicrostates)]
    pub fn missing_microstates(&self) -> Option<Js<MissingMicrostates>> {
        self.0.missing_microstates().as_ref().map(to_js)
    }

    #[wasm_bindgen(js_name = finishFit)]
    pub fn finish_fit(&mut self, task: Js<Task>, outcome: Js<HeldOutcome>) -> Thrown<()> {
        let mut held = from_js::<HeldOutcome>(outcome)?;
        let digest = held.digest.take().unwrap_or_default();
        self.0.finish_fit(&from_js::<Task>(task)?, held, digest);
        Ok(())
    }

    pub fn variants(&self) -> Js<VariantsView> {
        to_js(&self.0.variants())
    }

    #[wasm_bindgen(js_name = missingBatches)]
    pub fn missing_batches(&self) -> Vec<Js<Batch>> {
        self.0.missing_batches().iter().map(to_js).collect()
    }

    /// Takes what `Opened.vary` gave.
    #[wasm_bindgen(js_name = finishBatch)]
    pub fn finish_batch(&mut self, batch: Js<Batch>, trials: &[u8]) -> Thrown<()> {
        self.0.finish_batch(&from_js::<Batch>(batch)?, unpack_bytes(trials)?);
        Ok(())
    }

    pub fn retry(&mut self) {
        self.0.retry();
    }

    /// Of what `FileStore.study` read.
    pub fn open(&mut self, study: Js<HeldStudy>) -> Thrown<()> {
        let HeldStudy { packed, outcomes } = from_js::<HeldStudy>(study)?;
        Ok(self.0.open(unpack_bytes(&packed.to_vec())?, outcomes)?)
    }

    #[wasm_bindgen(js_name = wouldJoin)]
    pub fn would_join(&self, study: Js<HeldStudy>) -> Thrown<bool> {
        Ok(self.0.would_join(&unpack_bytes(&from_js::<HeldStudy>(study)?.packed.to_vec())?))
    }

    #[wasm_bindgen(js_name = forgetSteps)]
    pub fn forget_steps(&mut self) {
        self.0.forget_steps();
    }

    pub fn unhashed(&self) -> Vec<Js<RecordingFile>> {
        self.0.unhashed().iter().map(to_js).collect()
    }

    #[wasm_bindgen(js_name = setHash)]
    pub fn set_hash(&mut self, file: Js<RecordingFile>, sha256: &str) -> Thrown<()> {
        self.0.set_hash(&from_js::<RecordingFile>(file)?, sha256);
        Ok(())
    }

    pub fn snapshot(&self, audience: Js<Audience>) -> Thrown<Js<HeldStudy>> {
        let (snapshot, held) = self.0.snapshot(from_js::<Audience>(audience)?);
        Ok(to_js(&HeldStudy { packed: pack(&snapshot), outcomes: held.into_iter().cloned().collect() }))
    }

    #[wasm_bindgen(js_name = snapshotOf)]
    pub fn snapshot_of(&self, task: Js<Task>, outcome: Js<HeldOutcome>) -> Thrown<Js<HeldStudy>> {
        let packed = pack(&self.0.snapshot_of(&from_js::<Task>(task)?));
        Ok(to_js(&HeldStudy { packed, outcomes: vec![from_js::<HeldOutcome>(outcome)?] }))
    }

    #[wasm_bindgen(js_name = markSaved)]
    pub fn mark_saved(&mut self, revision: Option<u32>) {
        self.0.mark_saved(revision);
    }

    #[wasm_bindgen(js_name = isUnsaved)]
    pub fn is_unsaved(&self) -> bool {
        self.0.is_unsaved()
    }

    #[wasm_bindgen(js_name = lostBySaving)]
    pub fn lost_by_saving(&self) -> usize {
        self.0.lost_by_saving()
    }
}

/// The pattern that gives each part of a path the role that the user gave it.
#[wasm_bindgen(js_name = patternOf)]
pub fn pattern_of(path: Js<PathView>) -> Thrown<String> {
    Ok(Pattern::written(&from_js::<PathView>(path)?.parts))
}
