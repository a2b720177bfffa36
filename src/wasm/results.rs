//! Sections and files, from results that are already measured.

use super::charts::{PackedChart, ShownSection};
use super::clinical::DescribedReference;
use super::growing_blob::GrowingBlob;
use super::outcomes::HeldStudy;
use super::wire::{Js, Thrown, blob_of, from_js, pack_in_blob, source, to_js, unpack};
use crate::clinical::Reference;
use crate::figures::Chart;
use crate::figures::print::Width;
use crate::formats::packing::Streamer;
use crate::problem::Problem;
use crate::report::files::{self, Checksums, Report};
use crate::report::overview::Overview;
use crate::report::{self, Document};
use js_sys::{Array, Uint8Array};
use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;
use web_sys::Blob;

#[derive(Serialize, Tsify)]
pub struct ShownReport {
    sections: Vec<ShownSection>,
    overview: Overview,
    forest: PackedChart,
    html: String,
    statistics: String,
    checks: Option<String>,
    robustness: Option<String>,
    /// The title of the section that shows the variants, if the study has a comparison to repeat.
    variants_title: Option<&'static str>,
    /// For the files that are made from it, so that it is computed once.
    #[serde(with = "serde_wasm_bindgen::preserve")]
    #[tsify(type = "Blob")]
    packed: Blob,
}

#[wasm_bindgen]
pub struct Results(files::Results<'static>);

#[wasm_bindgen]
impl Results {
    #[wasm_bindgen(constructor)]
    pub fn new(study: Js<HeldStudy>) -> Thrown<Self> {
        Ok(Self(from_js::<HeldStudy>(study)?.results()?))
    }

    pub fn report(&self) -> Thrown<Js<ShownReport>> {
        let report = self.0.report()?;
        Ok(to_js(&ShownReport {
            html: report::html(self.0.recipe.title(), &report.sections),
            statistics: report.statistics_csv(),
            checks: report.checks_csv(),
            robustness: report.robustness_csv(),
            variants_title: report.has_comparisons().then_some(report::robustness::TITLE),
            packed: pack_in_blob(&report),
            forest: PackedChart::of(&Chart::Forest(report.overview.forest.clone())),
            overview: report.overview,
            sections: ShownSection::all(Document { sections: report.sections, charts: report.charts }),
        }))
    }

    /// `cohort` is that of `OpenStudy.missingMicrostates`.
    pub fn microstates(&self, cohort: f64) -> Thrown<Uint8Array> {
        Ok(super::wire::pack(&self.0.microstates(cohort)?))
    }

    /// The report that was shown, or else a new one.
    fn known_report(&self, packed: Option<Blob>) -> Result<Report, Problem> {
        packed.map_or_else(|| self.0.report(), |packed| unpack(&packed))
    }

    pub fn reference(&self, group: &str, condition: &str) -> Thrown<Js<DescribedReference>> {
        let reference = Reference::of(&self.0.cohort(), &self.0.recipe, Some(group), Some(condition))?;
        Ok(to_js(&DescribedReference::new(&reference)?))
    }

    pub fn workbook(&self, report: Option<Blob>) -> Thrown<Blob> {
        Ok(blob_of(&Array::of1(&Uint8Array::from(&self.0.workbook(&self.known_report(report)?)?[..]))))
    }

    /// One of those that need no statistics, such as `features.csv` or `study.entrospect`.
    pub fn file(&self, name: &str) -> Thrown<Blob> {
        let mut growing = GrowingBlob::default();
        self.0.write_plain(name, &mut |piece| {
            growing.push(piece);
            Ok(())
        })?;
        Ok(growing.finish())
    }

    /// Every file, with the figures that the page has drawn as PNG, under their paths. `on_screen` is the report of the one
    /// recording of a cohort that is being shown.
    pub fn zip(
        &self,
        report: Option<Blob>,
        on_screen: Option<Blob>,
        width: Js<Width>,
        names: Vec<String>,
        pictures: Vec<Blob>,
    ) -> Thrown<Blob> {
        let mut packer = Streamer::new(GrowingBlob::default());
        let mut checksums = Checksums::default();
        let mut add =
            |name: &str, fill: files::Fill| packer.stream(name, &mut |sink| checksums.stream(name, fill, sink));
        for name in files::plain_files(&self.0.recipe) {
            add(name, &mut |sink| self.0.write_plain(name, sink))?;
        }
        let width = from_js::<Width>(width)?;
        self.0.write_report(&self.known_report(report)?, width, &mut add)?;
        if let Some(own) = on_screen.map(|packed| unpack::<Report>(&packed)).transpose()? {
            let html = report::html(self.0.recipe.title(), &own.sections);
            add("recording/report.html", &mut |sink| sink(html.as_bytes()))?;
            files::write_figures(&own, width, "recording/figures", &mut add)?;
        }
        for (name, picture) in names.iter().zip(pictures) {
            add(name, &mut |sink| sink(&source(picture.clone()).small("picture")?))?;
        }
        packer.stream(Checksums::FILE, &mut |sink| sink(checksums.text().as_bytes()))?;
        Ok(packer.finish()?.finish())
    }
}
