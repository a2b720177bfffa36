//! One shelf of dropped files, as a worker holds it.

use super::exports::{ExportRequest, Exported};
use super::opened::Opened;
use super::outcomes::{HeldOutcome, HeldStudy};
use super::study::Inspected;
use super::wire::{Js, Thrown, from_js, pack, source, to_js};
use crate::formats::parts::Listing;
use crate::formats::table::{self, Choices, Preview};
use crate::formats::{self, Assumptions, Files, Place, Source, Store, files};
use crate::problem::{Problem, Result};
use crate::recording::Described;
use crate::study::saved;
use crate::workspace::{self, Inspection, RecordingFile, SavedStudy};
use std::collections::BTreeMap;
use wasm_bindgen::prelude::*;
use web_sys::Blob;

struct Blobs(BTreeMap<String, Blob>);

impl Store for Blobs {
    fn source(&self, path: &str) -> Option<Result<Source>> {
        self.0.get(path).map(|blob| Ok(source(blob.clone())))
    }

    fn names_in(&self, folder: &str) -> Vec<String> {
        files::names_among(&self.0, folder)
    }
}

#[wasm_bindgen]
pub struct FileStore(Files);

#[wasm_bindgen]
impl FileStore {
    #[wasm_bindgen(constructor)]
    pub fn new(paths: Vec<String>, blobs: Vec<Blob>) -> Self {
        Self(Files::new(Blobs(paths.into_iter().zip(blobs).collect())))
    }

    fn place(&self, path: &str) -> Place {
        Place::new(&self.0, path)
    }

    pub fn list(&self, paths: Vec<String>) -> Js<Listing> {
        to_js(&workspace::list(&self.0, "", paths))
    }

    pub fn inspect(&self, path: &str, assumptions: Js<Assumptions>, with_hash: bool) -> Thrown<Js<Inspected>> {
        Ok(Inspected::of(path, &Inspection::of(&self.0, path, &from_js::<Assumptions>(assumptions)?, with_hash)))
    }

    fn described(&self, file: Js<RecordingFile>, assumptions: Js<Assumptions>) -> Thrown<Described> {
        let RecordingFile { path, annotations, .. } = from_js::<RecordingFile>(file)?;
        let described = formats::open_described(&self.place(&path), &from_js::<Assumptions>(assumptions)?)?;
        Ok(Described { recording: described.recording.annotated(&annotations), ..described })
    }

    pub fn open(&self, file: Js<RecordingFile>, assumptions: Js<Assumptions>) -> Thrown<Opened> {
        self.described(file, assumptions).map(Opened::new)
    }

    pub fn export(
        &self,
        file: Js<RecordingFile>,
        assumptions: Js<Assumptions>,
        request: Js<ExportRequest>,
    ) -> Thrown<Js<Exported>> {
        Ok(to_js(&from_js::<ExportRequest>(request)?.write(self.described(file, assumptions)?)?))
    }

    /// Nothing for a file that is not text.
    pub fn preview(&self, path: &str, choices: Js<Choices>) -> Thrown<Option<Js<Preview>>> {
        let is_text = |source: &Source| source.up_to(0, 4096).is_ok_and(|head| formats::text_of(&head).is_some());
        let Some(source) = self.place(path).source().ok().filter(is_text) else { return Ok(None) };
        Ok(Some(to_js(&table::preview(source, &from_js::<Choices>(choices)?)?)))
    }

    pub fn hash(&self, parts: Vec<String>) -> Thrown<String> {
        Ok(saved::content_hash(&self.0, &parts)?)
    }

    #[wasm_bindgen(js_name = isStudy)]
    pub fn is_study(&self, path: &str) -> bool {
        saved::is_study(&self.place(path))
    }

    /// For `OpenStudy.open`.
    pub fn study(&self, path: &str) -> Thrown<Js<HeldStudy>> {
        let file = saved::Opened::new(self.place(path).source()?)?;
        let (study, outcomes) = SavedStudy::read(&file, |outcome| Ok(HeldOutcome::of(&outcome)))?;
        Ok(to_js(&HeldStudy { packed: pack(&study), outcomes }))
    }
}

/// For an archive that could not be listed, or a file whose worker died.
#[wasm_bindgen(js_name = failedInspection)]
pub fn failed_inspection(path: &str, problem: Js<Problem>, assumptions: Js<Assumptions>) -> Thrown<Js<Inspected>> {
    let problem = from_js::<Problem>(problem)?;
    Ok(Inspected::of(path, &Inspection::failed(path, problem, &from_js::<Assumptions>(assumptions)?)))
}
