//! The core as the page's workers call it. Small values cross as plain objects; results cross as bytes, which the page
//! keeps in blobs and never reads. Errors are thrown as [`Problem`] objects.

mod clinical;
mod kernels;
mod lessons;
mod opened;
mod results;
mod setup;
mod shelf;
mod slices;
mod verdicts;

use crate::formats::Source;
use crate::problem::Problem;
use js_sys::{Array, Uint8Array};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;
use web_sys::Blob;

type Thrown<T> = Result<T, JsValue>;

impl From<Problem> for JsValue {
    fn from(problem: Problem) -> Self {
        to_js(&problem)
    }
}

fn to_js(value: &impl Serialize) -> JsValue {
    value.serialize(&serde_wasm_bindgen::Serializer::json_compatible()).expect("plain data")
}

fn from_js<T: DeserializeOwned>(value: JsValue) -> Thrown<T> {
    Ok(serde_wasm_bindgen::from_value(value)?)
}

/// Copied out, since a view into wasm memory dies when that grows.
fn pack(value: &impl Serialize) -> Uint8Array {
    Uint8Array::from(&postcard::to_allocvec(value).expect("plain data")[..])
}

fn decoded<T: DeserializeOwned>(source: &Source) -> Result<T, Problem> {
    postcard::from_bytes(&source.up_to(0, source.size() as usize)?)
        .map_err(|error| Problem::new(format!("its results were lost ({error})"), "Drop it again."))
}

fn unpacked<T: DeserializeOwned>(blob: &Blob) -> Result<T, Problem> {
    decoded(&source(blob.clone()))
}

/// Joined first, since each blob that is read is a round trip to the browser.
fn unpack_all<T: DeserializeOwned>(blobs: &[Blob]) -> Thrown<Vec<T>> {
    let (joined, mut end) = (source(Blob::new_with_blob_sequence(&Array::from_iter(blobs))?), 0);
    let next = |blob: &Blob| {
        let own = joined.span(end, blob.size() as u64);
        end += own.size();
        Ok(decoded(&own)?)
    };
    blobs.iter().map(next).collect()
}

fn unpack<T: DeserializeOwned>(blob: &Blob) -> Thrown<T> {
    Ok(unpacked(blob)?)
}

fn source(blob: Blob) -> Source {
    Source::new(slices::Slices(blob))
}
