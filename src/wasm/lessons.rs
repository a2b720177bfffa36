//! The lessons' figures.

use super::wire::{Js, Thrown, from_js, to_js};
use crate::lessons::{self, Given, LESSONS, Shown};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_name = showLesson)]
pub fn show_lesson(lesson: usize, settings: &[f64], given: Option<Js<Given>>) -> Thrown<Js<Shown>> {
    Ok(to_js(&LESSONS[lesson].show(settings, given.map(from_js::<Given>).transpose()?.as_ref())))
}

#[wasm_bindgen(js_name = simulatedValue)]
pub fn simulated_value(study: usize, child: usize) -> Thrown<f64> {
    Ok(lessons::simulated_value(study, child)?)
}
