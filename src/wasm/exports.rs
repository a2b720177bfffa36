//! Recordings on their way out, as blobs, so that a cohort's files need not fit in memory.

use super::wire::{Thrown, blob_of, source, unpack};
use crate::cleaning::Decisions;
use crate::export::{Export, Target};
use crate::formats::archive;
use crate::problem::{Result, Warning};
use crate::recording::Described;
use crate::study::{Detail, Recipe};
use js_sys::{Array, Uint8Array};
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
    let members: Vec<_> = names.iter().map(String::as_str).zip(contents.into_iter().map(source)).collect();
    let mut growing = GrowingBlob::default();
    archive::pack_into(&members, &mut growing)?;
    Ok(growing.finish())
}

/// Hands its bytes to the browser every few megabytes, which may then keep them on disk.
#[derive(Default)]
struct GrowingBlob {
    handed_over: Array,
    waiting: Vec<u8>,
}

impl GrowingBlob {
    const MOST_WAITING_BYTES: usize = 8 << 20;

    fn push(&mut self, piece: &[u8]) {
        self.waiting.extend_from_slice(piece);
        if self.waiting.len() > Self::MOST_WAITING_BYTES {
            self.hand_over();
        }
    }

    fn hand_over(&mut self) {
        self.handed_over.push(&blob_of(&Array::of1(&Uint8Array::from(&self.waiting[..]))));
        self.waiting.clear();
    }

    fn finish(mut self) -> Blob {
        self.hand_over();
        Blob::new_with_blob_sequence(&self.handed_over).expect("these are blobs")
    }
}

impl std::io::Write for GrowingBlob {
    fn write(&mut self, piece: &[u8]) -> std::io::Result<usize> {
        self.push(piece);
        Ok(piece.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}
