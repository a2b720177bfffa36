//! Recordings on their way out, as blobs, so that a cohort's files need not fit in memory.

use super::growing_blob::GrowingBlob;
use super::wire::{Thrown, source, unpack};
use crate::cleaning::Decisions;
use crate::export::{Export, Target};
use crate::formats::packing::Streamer;
use crate::problem::{Result, Warning};
use crate::recording::Described;
use crate::study::{Detail, Recipe};
use serde::{Deserialize, Serialize};
use std::rc::Rc;
use tsify::Tsify;
use wasm_bindgen::prelude::*;
use web_sys::Blob;

#[derive(Deserialize, Tsify)]
pub struct ExportRequest {
    /// With none, the recording is written as it is.
    recipe: Option<String>,
    decisions: Decisions,
    /// Of an earlier outcome, to spare finding its cleaning again. An empty blob if there is none.
    #[serde(with = "serde_wasm_bindgen::preserve")]
    #[tsify(type = "Blob")]
    detail: Blob,
    target: Target,
    stem: String,
    /// Of the annotations that are kept.
    labels: Vec<String>,
}

#[derive(Serialize, Tsify)]
pub struct ExportedFile {
    name: String,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    #[tsify(type = "Blob")]
    content: Blob,
}

#[derive(Serialize, Tsify)]
pub struct Exported {
    files: Vec<ExportedFile>,
    /// What the format could not hold.
    warnings: Vec<Warning>,
}

impl ExportRequest {
    pub(super) fn write(self, Described { recording, stated, .. }: Described) -> Result<Exported> {
        let detail: Option<Detail> = (self.detail.size() > 0.0).then(|| unpack(&self.detail)).transpose()?;
        let mut export = match &self.recipe {
            Some(recipe) => {
                let recipe = Recipe::parse("", recipe)?;
                Export::cleaned(Rc::new(recording), &stated, &recipe, &self.decisions, detail.as_ref())?
            }
            None => Export::recorded(recording, &stated),
        };
        export.keep_annotations(|label| self.labels.iter().any(|kept| kept == label));
        let mut files = Vec::new();
        let warnings = export.write(self.target, &export.name(&self.stem, self.target), &mut |name, fill| {
            let mut growing = GrowingBlob::default();
            fill(&mut |piece| {
                growing.push(piece);
                Ok(())
            })?;
            files.push(ExportedFile { name: name.to_owned(), content: growing.finish() });
            Ok(())
        })?;
        Ok(Exported { files, warnings })
    }
}

/// One archive of these files.
#[wasm_bindgen]
pub fn zipped(names: Vec<String>, contents: Vec<Blob>) -> Thrown<Blob> {
    let mut zip = Streamer::new(GrowingBlob::default());
    names.iter().zip(contents).try_for_each(|(name, content)| zip.add_recording(name, &source(content)))?;
    Ok(zip.finish()?.finish())
}
