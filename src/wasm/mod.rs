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
use js_sys::Uint8Array;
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

fn unpacked<T: DeserializeOwned>(blob: &Blob) -> Result<T, Problem> {
    let bytes = source(blob.clone()).up_to(0, blob.size() as usize)?;
    postcard::from_bytes(&bytes)
        .map_err(|error| Problem::new(format!("its results were lost ({error})"), "Drop it again."))
}

fn unpack<T: DeserializeOwned>(blob: &Blob) -> Thrown<T> {
    Ok(unpacked(blob)?)
}

fn source(blob: Blob) -> Source {
    Source::new(slices::Slices(blob))
}
