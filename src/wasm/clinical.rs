//! References, and the review of one recording.

use super::results::outcome;
use super::setup::Checked;
use super::{Thrown, from_js, to_js};
use crate::clinical::{self, Reference};
use crate::problem::Result;
use crate::report::{self, Section, clinical::Review};
use crate::study::{Outcome, Recipe};
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;
use web_sys::Blob;

#[derive(Serialize)]
pub(super) struct Described {
    text: String,
    description: String,
    has_ages: bool,
    recipe: Checked,
}

impl Described {
    pub(super) fn new(reference: &Reference) -> Result<Self> {
        Ok(Self {
            text: reference.text(),
            description: reference.description(),
            has_ages: reference.ages.is_some(),
            recipe: (&reference.recipe()?).into(),
        })
    }
}

#[wasm_bindgen(js_name = withTimeCourses)]
pub fn with_time_courses(recipe: &str) -> Thrown<String> {
    Ok(clinical::with_time_courses(&Recipe::parse("", recipe)?).toml())
}

/// The sections for the screen. The blobs are the visit's, then any earlier one's.
#[wasm_bindgen]
pub fn review(asked: JsValue, summaries: Vec<Blob>, details: Vec<Blob>) -> Thrown<JsValue> {
    Ok(to_js(&sections(asked, &summaries, &details, false)?))
}

/// As [`review`], as a document to print.
#[wasm_bindgen(js_name = reviewSummary)]
pub fn review_summary(asked: JsValue, summaries: Vec<Blob>, details: Vec<Blob>) -> Thrown<String> {
    Ok(report::html(report::clinical::TITLE, &sections(asked, &summaries, &details, true)?))
}

fn sections(asked: JsValue, summaries: &[Blob], details: &[Blob], is_printed: bool) -> Thrown<Vec<Section>> {
    #[derive(Deserialize)]
    struct Asked {
        names: Vec<String>,
        reference: Option<String>,
        age: Option<f64>,
        notes: String,
        has_codes: bool,
    }
    let asked: Asked = from_js(asked)?;
    let shown = |outcome: Outcome| {
        if asked.has_codes { Outcome { summary: outcome.summary.without_file_names(), ..outcome } } else { outcome }
    };
    let outcomes = summaries
        .iter()
        .zip(details)
        .map(|(summary, detail)| outcome(summary, detail).map(shown))
        .collect::<Thrown<Vec<_>>>()?;
    let reference = asked.reference.as_ref().map(|text| Reference::read(text.as_bytes())).transpose()?;
    let mut visits = asked.names.iter().map(String::as_str).zip(&outcomes);
    let visit = visits.next().ok_or_else(|| JsError::new("no recording is given"))?;
    let review =
        Review { visit, earlier: visits.next(), reference: reference.as_ref(), age: asked.age, notes: &asked.notes };
    Ok(review.sections(is_printed)?)
}
