//! Sections and files, from results that are already measured.

use super::{Thrown, from_js, to_js, unpack};
use crate::cleaning::Verdict;
use crate::figures::Drawing;
use crate::findings::Findings;
use crate::problem::Problem;
use crate::report::{self, csv, review};
use crate::study::{Cohort, Member, Outcome, Recipe, Summary};
use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::Blob;

fn outcome(summary: &Blob, detail: &Blob) -> Thrown<Outcome> {
    Ok(Outcome { summary: unpack(summary)?, detail: unpack(detail)? })
}

#[derive(Serialize)]
struct Report {
    sections: Vec<report::Section>,
    html: String,
    statistics: String,
}

fn finished(recipe: &Recipe, sections: Vec<report::Section>, statistics: String) -> JsValue {
    to_js(&Report { html: report::html(recipe.title(), &sections), sections, statistics })
}

#[wasm_bindgen(js_name = recordingReport)]
pub fn recording_report(recipe: &str, member: JsValue, summary: &Blob, detail: &Blob) -> Thrown<JsValue> {
    let recipe = Recipe::parse("", recipe)?;
    let sections = report::of_recording(&from_js(member)?, &outcome(summary, detail)?, &recipe);
    Ok(finished(&recipe, sections, csv::statistics(&Cohort::new(&[]), &Findings::default())))
}

#[wasm_bindgen(js_name = cohortReport)]
pub fn cohort_report(recipe: &str, members: JsValue, summaries: Vec<Blob>, failures: JsValue) -> Thrown<JsValue> {
    let (recipe, members, failures): (_, Vec<Member>, Vec<Problem>) =
        (Recipe::parse("", recipe)?, from_js(members)?, from_js(failures)?);
    let recordings: Vec<(Member, Summary)> =
        members.into_iter().zip(summaries.iter().map(unpack).collect::<Thrown<Vec<_>>>()?).collect();
    let cohort = Cohort::new(&recordings);
    let findings = Findings::new(&cohort, &recipe);
    Ok(finished(
        &recipe,
        report::of_cohort(&cohort, &findings, &recipe, &failures),
        csv::statistics(&cohort, &findings),
    ))
}

/// One recording's rows of a long table, after the header if it is the first.
#[wasm_bindgen(js_name = tableRows)]
pub fn table_rows(
    table: &str,
    recipe: &str,
    member: JsValue,
    summary: &Blob,
    detail: &Blob,
    is_first: bool,
) -> Thrown<String> {
    let member = from_js(member)?;
    let (header, rows) = match table {
        "pairs.csv" => (csv::PAIRS_HEADER, csv::pairs(&member, &outcome(summary, detail)?)),
        "time_courses.csv" => (
            csv::TIME_COURSES_HEADER,
            csv::time_courses(&member, &outcome(summary, detail)?, &Recipe::parse("", recipe)?),
        ),
        _ => (csv::FEATURES_HEADER, csv::features(&member, &unpack(summary)?)),
    };
    Ok(if is_first { header.to_owned() + &rows } else { rows })
}

/// Every verdict on a recording, with the evidence for the components'.
#[wasm_bindgen]
pub fn verdicts(summary: &Blob, detail: &Blob) -> Thrown<JsValue> {
    #[derive(Serialize)]
    struct Component<'a> {
        label: &'static str,
        evidence: &'a str,
        variance_share: f64,
        map: Vec<(&'a str, f64)>,
        verdict: &'a Verdict,
        figures: review::ComponentFigures,
    }
    #[derive(Serialize)]
    struct Verdicts<'a> {
        channels: &'a [Verdict],
        epochs: &'a [Verdict],
        components: Vec<Component<'a>>,
        quality: (Vec<(&'static str, String)>, Drawing),
        warnings: &'a [crate::problem::Warning],
    }
    let outcome = outcome(summary, detail)?;
    let cleaning = &outcome.detail.cleaning;
    let all = cleaning.decomposition().components.iter().zip(&cleaning.components).zip(review::components(&outcome));
    let components = all.map(|((component, verdict), figures)| Component {
        label: component.label.name(),
        evidence: &component.evidence,
        variance_share: component.variance_share,
        map: outcome
            .summary
            .sensors
            .iter()
            .map(|sensor| sensor.name.as_str())
            .zip(component.projection.pattern.iter().copied())
            .collect(),
        verdict,
        figures,
    });
    let (quality, warnings) = (review::quality(&outcome), &outcome.summary.warnings);
    Ok(to_js(&Verdicts {
        channels: &cleaning.channels,
        epochs: &cleaning.epochs,
        components: components.collect(),
        quality,
        warnings,
    }))
}
