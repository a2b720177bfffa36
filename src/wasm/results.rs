//! Sections and files, from results that are already measured.

use super::{Thrown, from_js, pack, source, to_js, unpack, unpack_all, unpacked};
use crate::clinical::Reference;
use crate::figures::print::{self, Width};
use crate::formats::archive::Packer;
use crate::problem::{Problem, Warning};
use crate::report::{self, Section, files};
use crate::study::saved::{self, Study};
use crate::study::{Cohort, Facts, Outcome};
use js_sys::{Array, Uint8Array};
use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::Blob;

#[wasm_bindgen]
pub struct Results(files::Results<'static>);

#[wasm_bindgen]
impl Results {
    /// The blobs follow the study's measured parts.
    #[wasm_bindgen(constructor)]
    pub fn new(study: JsValue, summaries: Vec<Blob>, details: Vec<Blob>) -> Thrown<Self> {
        let held = unpack_all(&summaries)?;
        let outcome = move |number: usize| {
            Ok(Outcome { summary: unpacked(&summaries[number])?, detail: unpacked(&details[number])? })
        };
        Ok(Self(files::Results::new(from_js(study)?, held, outcome)?))
    }

    pub fn report(&self) -> Thrown<JsValue> {
        #[derive(Serialize)]
        struct Shown<'a> {
            sections: &'a [Section],
            html: String,
            statistics: String,
        }
        let report = self.0.report()?;
        let html = report::html(self.0.recipe.title(), &report.sections);
        Ok(to_js(&Shown { sections: &report.sections, html, statistics: report.statistics_csv() }))
    }

    pub fn reference(&self, group: &str, condition: &str) -> Thrown<JsValue> {
        let reference = Reference::of(&Cohort::new(&self.0.recordings), &self.0.recipe, Some(group), Some(condition))?;
        Ok(to_js(&super::clinical::Described::new(&reference)?))
    }

    /// In pieces.
    pub fn file(&self, name: &str) -> Thrown<Array> {
        let pieces = Array::new();
        let mut sink = |piece: &[u8]| {
            pieces.push(&Uint8Array::from(piece));
            Ok::<_, Problem>(())
        };
        match name {
            "results.xlsx" => sink(&self.0.workbook(&self.0.report()?)?)?,
            _ => self.0.write_plain(name, &mut sink)?,
        }
        Ok(pieces)
    }

    /// Every file, with the figures that the page has drawn as PNG.
    pub fn zip(&self, width: JsValue, names: Vec<String>, pictures: Vec<Blob>) -> Thrown<Uint8Array> {
        let mut packer = Packer::default();
        for name in files::plain_files(&self.0.recipe) {
            packer.stream(name, &mut |sink| self.0.write_plain(name, sink))?;
        }
        self.0.write_report(&self.0.report()?, from_js(width)?, &mut |name, fill| packer.stream(name, fill))?;
        for (name, picture) in names.iter().zip(pictures) {
            packer.add(&format!("figures/{name}.png"), &source(picture).small("picture")?)?;
        }
        Ok(Uint8Array::from(&packer.finish()?[..]))
    }
}

pub(super) fn outcome(summary: &Blob, detail: &Blob) -> Thrown<Outcome> {
    Ok(Outcome { summary: unpack(summary)?, detail: unpack(detail)? })
}

/// The summary, the detail, and the warnings as they are and without the names of files.
pub(super) fn packed(Outcome { summary, detail }: &Outcome) -> Array {
    let masked: Vec<Warning> = summary.warnings.iter().map(Warning::without_file_names).collect();
    Array::of4(&pack(summary), &pack(detail), &to_js(&summary.warnings), &to_js(&masked))
}

/// The study with its recipe and each measured part's facts; then each such part's outcome.
pub(super) fn opened(file: &saved::Opened) -> Thrown<Array> {
    #[derive(Serialize)]
    struct Contents<'a> {
        study: &'a Study,
        recipe: super::setup::Checked,
        facts: Vec<Facts>,
    }
    let (outcomes, mut facts) = (Array::new(), Vec::new());
    for number in 0..file.study.measured().count() {
        let outcome = file.outcome(number)?;
        outcomes.push(&packed(&outcome));
        facts.push(outcome.summary.facts);
    }
    Ok(Array::of2(&to_js(&Contents { study: &file.study, recipe: (&file.recipe).into(), facts }), &outcomes))
}

/// A figure at a journal's width.
#[wasm_bindgen]
pub fn printed(svg: String, width: f64, height: f64, columns: JsValue) -> Thrown<JsValue> {
    let drawing = crate::figures::Drawing { svg, width, height, ..Default::default() };
    Ok(to_js(&from_js::<Width>(columns)?.printed(&drawing)))
}

#[wasm_bindgen(js_name = withResolution)]
pub fn with_resolution(png: Blob) -> Thrown<Vec<u8>> {
    Ok(print::with_resolution(&source(png).small("picture")?))
}
