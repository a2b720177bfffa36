//! References, and the review of one recording.

use super::charts::{PackedChart, ShownSection};
use super::outcomes::HeldOutcome;
use super::wire::{Js, Thrown, from_js, pack, to_js, unpack_bytes};
use crate::clinical::{self, Description, Reference};
use crate::figures::Chart;
use crate::notice::Withheld;
use crate::problem::Result;
use crate::reading::{ChosenPage, ReaderNotes, Trends};
use crate::recording::Annotation;
use crate::report::clinical::{Reading, Review, reading};
use crate::study::{Outcome, Recipe};
use crate::workspace::RecipeView;
use js_sys::Uint8Array;
use serde::{Deserialize, Serialize};
use tsify::Tsify;
use wasm_bindgen::prelude::*;

#[derive(Serialize, Tsify)]
pub struct DescribedReference {
    /// The file.
    text: String,
    description: String,
    has_ages: bool,
    recipe: RecipeView,
}

impl DescribedReference {
    pub fn new(reference: &Reference) -> Result<Self> {
        Ok(Self {
            text: reference.text(),
            description: reference.description(),
            has_ages: reference.ages.is_some(),
            recipe: RecipeView::of(&reference.own_recipe()?),
        })
    }
}

#[derive(Serialize, Deserialize, Tsify)]
pub struct PackedDescription {
    #[serde(with = "serde_wasm_bindgen::preserve")]
    #[tsify(type = "Uint8Array")]
    packed: Uint8Array,
    /// The channels that only the rules call bad.
    doubted: Vec<String>,
}

impl PackedDescription {
    pub(super) fn of(description: &Description) -> Self {
        Self { packed: pack(description), doubted: description.doubted.clone() }
    }
}

#[derive(Serialize, Tsify)]
pub struct ShownTrends {
    /// To go on from, and for the summary.
    #[serde(with = "serde_wasm_bindgen::preserve")]
    #[tsify(type = "Uint8Array")]
    packed: Uint8Array,
    chart: PackedChart,
    caption: String,
    /// That is done.
    share: f64,
}

impl ShownTrends {
    pub(super) fn of(trends: Trends) -> Self {
        let (packed, caption, share) = (pack(&trends), reading::caption(&trends), trends.share());
        Self { packed, caption, share, chart: PackedChart::of(&Chart::Trends(trends)) }
    }
}

#[derive(Deserialize, Tsify)]
pub struct PageRequest {
    pub(super) pages: Vec<ChosenPage>,
    /// All that may be drawn on them.
    pub(super) annotations: Vec<Annotation>,
}

#[derive(Deserialize, Tsify)]
pub struct ReviewedVisit {
    name: String,
    outcome: HeldOutcome,
    description: PackedDescription,
}

/// What only the summary holds.
#[derive(Deserialize, Tsify)]
pub struct SummaryRequest {
    notes: ReaderNotes,
    /// Why there are no trends, if so.
    no_trends: Option<String>,
}

#[derive(Deserialize, Tsify)]
pub struct ReviewRequest {
    /// The visit, then any earlier one.
    visits: Vec<ReviewedVisit>,
    /// The file's text.
    reference: Option<String>,
    age: Option<f64>,
    /// As the view has it.
    withheld: Withheld,
}

#[wasm_bindgen(js_name = describeReference)]
pub fn describe_reference(text: &str) -> Thrown<Js<DescribedReference>> {
    Ok(to_js(&DescribedReference::new(&Reference::read(text.as_bytes())?)?))
}

#[wasm_bindgen(js_name = withTimeCourses)]
pub fn with_time_courses(recipe: &str) -> Thrown<String> {
    Ok(clinical::with_time_courses(&Recipe::parse("", recipe)?).toml())
}

/// How Clinical's viewer is set at first.
#[wasm_bindgen(js_name = routinePage)]
pub fn routine_page() -> Js<ChosenPage> {
    to_js(&ChosenPage::at(0.0))
}

/// A chosen page in a few words.
#[wasm_bindgen(js_name = describePage)]
pub fn describe_page(page: Js<ChosenPage>) -> Thrown<String> {
    let page = from_js::<ChosenPage>(page)?;
    Ok(format!("{}: {}", reading::title(&page), page.display.montage.title().to_lowercase()))
}

/// The sections for the screen.
#[wasm_bindgen]
pub fn review(request: Js<ReviewRequest>) -> Thrown<Vec<Js<ShownSection>>> {
    reviewed(&from_js::<ReviewRequest>(request)?, "", |review, descriptions| {
        Ok(ShownSection::all(review.document(descriptions, false)?).iter().map(to_js).collect())
    })
}

/// As [`review`], as a document to print. `trends` and `pages` are as `Opened` packs them.
#[wasm_bindgen(js_name = reviewSummary)]
pub fn review_summary(
    request: Js<ReviewRequest>,
    summary: Js<SummaryRequest>,
    trends: Option<Vec<u8>>,
    pages: &[u8],
) -> Thrown<String> {
    let SummaryRequest { notes, no_trends } = from_js::<SummaryRequest>(summary)?;
    let trends = trends.map(|own| unpack_bytes(&own)).transpose()?.map(Ok).or(no_trends.map(Err));
    let reading = Reading { trends, annotations: notes.annotations, pages: unpack_bytes(pages)? };
    reviewed(&from_js::<ReviewRequest>(request)?, &notes.text, |review, descriptions| {
        Ok(review.html(&notes.identifier, &review.summary(descriptions, &reading)?))
    })
}

fn reviewed<T>(
    request: &ReviewRequest,
    notes: &str,
    write: impl Fn(&Review, &[Description]) -> Result<T>,
) -> Thrown<T> {
    let descriptions =
        request.visits.iter().map(|own| unpack_bytes(&own.description.packed.to_vec())).collect::<Result<Vec<_>>>()?;
    let shown = |outcome: Outcome| Outcome { summary: request.withheld.summary(outcome.summary), ..outcome };
    let outcomes = request.visits.iter().map(|own| own.outcome.read().map(shown)).collect::<Result<Vec<_>>>()?;
    let reference = request.reference.as_ref().map(|text| Reference::read(text.as_bytes())).transpose()?;
    let mut visits = request.visits.iter().map(|own| own.name.as_str()).zip(&outcomes);
    let visit = visits.next().ok_or_else(|| JsError::new("no recording is given"))?;
    let review = Review { visit, earlier: visits.next(), reference: reference.as_ref(), age: request.age, notes };
    Ok(write(&review, &descriptions)?)
}
