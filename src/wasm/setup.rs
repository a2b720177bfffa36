//! What the page asks before anything is measured: its forms, pasted names and the examples.

use super::wire::{Js, Thrown, to_js};
use crate::formats::channel_list::ChannelList;
use crate::formats::edf;
use crate::lessons::{self, CHILDREN, Lesson};
use crate::measures::{self, Definition};
use crate::prepare::{EPOCHS, PREPARE};
use crate::settings::Parameter;
use crate::simulate;
use crate::study::recipe::{BUILT_IN, NAME, OF_THE_ANALYSIS, SPECTRUM};
use crate::study::{Recipe, TESTS, TestDefinition};
use crate::workspace::RecipeView;
use js_sys::Uint8Array;
use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

/// What the page runs on a drop.
pub(super) const FIRST_RECIPE: &str = "standard";

#[derive(Serialize, Tsify)]
pub struct Catalogue {
    version: &'static str,
    lessons: &'static [Lesson],
    /// In the simulated cohort.
    children: usize,
    measures: Vec<&'static Definition>,
    tests: &'static [TestDefinition],
    general: &'static [Parameter],
    prepare: &'static [Parameter],
    epochs: &'static [Parameter],
    spectrum: &'static [Parameter],
    name: Parameter,
    recipes: Vec<(&'static str, RecipeView)>,
}

#[wasm_bindgen]
pub fn catalogue() -> Js<Catalogue> {
    let others = BUILT_IN.iter().map(|(name, _)| *name).filter(|name| *name != FIRST_RECIPE);
    let names = std::iter::once(FIRST_RECIPE).chain(others);
    let recipes = names.filter_map(|name| Some((name, RecipeView::of(&Recipe::built_in(name)?))));
    to_js(&Catalogue {
        version: crate::VERSION,
        lessons: lessons::all(),
        children: CHILDREN,
        measures: measures::all().collect(),
        tests: TESTS,
        general: OF_THE_ANALYSIS,
        prepare: PREPARE,
        epochs: EPOCHS,
        spectrum: SPECTRUM,
        name: NAME,
        recipes: recipes.collect(),
    })
}

#[wasm_bindgen(js_name = readChannelNames)]
pub fn read_channel_names(text: &str) -> Thrown<Js<ChannelList>> {
    Ok(to_js(&ChannelList::read("The pasted names", text.as_bytes())?))
}

#[derive(Serialize, Tsify)]
pub struct Simulated {
    path: String,
    /// An EDF file.
    #[serde(with = "serde_wasm_bindgen::preserve")]
    #[tsify(type = "Uint8Array<ArrayBuffer>")]
    bytes: Uint8Array,
}

fn as_edf(path: String, recording: &crate::recording::Recording) -> Thrown<Js<Simulated>> {
    let mut bytes = Vec::new();
    edf::write(recording, |piece| {
        bytes.extend_from_slice(piece);
        Ok(())
    })?;
    Ok(to_js(&Simulated { path, bytes: Uint8Array::from(&bytes[..]) }))
}

#[wasm_bindgen(js_name = simulatedRecording)]
pub fn simulated_recording(index: usize, seconds: f64) -> Thrown<Js<Simulated>> {
    let child = &simulate::cohort(index + 1, 1)[index];
    as_edf(child.path(), &child.recording(seconds))
}

#[wasm_bindgen(js_name = simulatedExample)]
pub fn simulated_example(example: Js<simulate::Example>, index: usize, seconds: f64) -> Thrown<Js<Simulated>> {
    let example = super::wire::from_js::<simulate::Example>(example)?;
    as_edf(example.path(index), &example.recording(index, seconds, 1))
}

#[wasm_bindgen(js_name = simulatedParticipants)]
pub fn simulated_participants(count: usize) -> String {
    simulate::participants(&simulate::cohort(count, 1))
}
