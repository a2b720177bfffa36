//! The lessons' figures.

use super::{Thrown, from_js, to_js};
use crate::lessons::{self, Given, LESSONS};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_name = showLesson)]
pub fn show_lesson(lesson: usize, settings: &[f64], given: JsValue) -> Thrown<JsValue> {
    Ok(to_js(&LESSONS[lesson].show(settings, from_js::<Option<Given>>(given)?.as_ref())))
}

#[wasm_bindgen(js_name = simulatedValue)]
pub fn simulated_value(study: usize, child: usize) -> Thrown<f64> {
    Ok(lessons::simulated_value(study, child)?)
}
