//! A study that a worker keeps open, so that each view of it comes at once.

use super::charts::PackedChart;
use super::outcomes::HeldStudy;
use super::wire::{Js, Thrown, from_js, to_js};
use crate::report::explorer::{self, Explorer, Focus, ShownCursor, SiteChoice, ViewKind};
use crate::report::files;
use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

self_cell::self_cell!(
    struct Open {
        owner: files::Results<'static>,
        #[not_covariant]
        dependent: Explorer,
    }
);

#[derive(Serialize, Tsify)]
pub struct ShownPanel {
    name: String,
    title: String,
    caption: String,
    chart: Option<PackedChart>,
    cursor: Option<ShownCursor>,
    choices: Vec<String>,
    choice: usize,
}

#[wasm_bindgen]
pub struct Explored(Open);

// Only JavaScript calls these, so the crate need not export their types.
#[allow(private_interfaces)]
#[wasm_bindgen]
impl Explored {
    #[wasm_bindgen(constructor)]
    pub fn new(study: Js<HeldStudy>) -> Thrown<Self> {
        let results = from_js::<HeldStudy>(study)?.results()?;
        Ok(Self(Open::new(results, |results| {
            Explorer::new(results.cohort(), &results.recipe, |number| results.outcome(number))
        })))
    }

    pub fn panel(&self, focus: Js<Focus>, view: Js<ViewKind>) -> Thrown<Js<ShownPanel>> {
        let (focus, view) = (from_js::<Focus>(focus)?, from_js::<ViewKind>(view)?);
        let explorer::Panel { name, title, caption, chart, cursor, choices, choice } =
            self.0.with_dependent(|_, own| own.panel(&focus, view))?;
        Ok(to_js(&ShownPanel {
            name,
            title,
            caption,
            chart: chart.as_ref().map(PackedChart::of),
            cursor,
            choices,
            choice,
        }))
    }

    pub fn sites(&self, feature: usize) -> Vec<Js<SiteChoice>> {
        self.0.with_dependent(|_, own| own.sites(feature)).iter().map(to_js).collect()
    }
}
