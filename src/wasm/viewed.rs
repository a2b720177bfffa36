//! A recording as the trace viewer shows it: as it was recorded, or as a recipe filters and cleans it.

use super::selected::Selected;
use crate::cleaning::Grounds;
use crate::measures::{Form, microstates};
use crate::problem::Result;
use crate::reading::{Display, Filters, Line, Montage, SCREEN_COLUMNS, Traces};
use crate::recording::Recording;
use crate::steps::{Cleaned, Step};
use crate::study::{Detail, Recipe};
use js_sys::{Float32Array, Float64Array};
use serde::Serialize;
use std::ops::Range;
use std::rc::Rc;
use tsify::Tsify;

/// The analysed channels, before and after a recipe.
pub(super) struct Analysed {
    recorded: Rc<Recording>,
    cleaned: Rc<Recording>,
    /// Identifies its filters, and whether it is cleaned yet. No decision changes that.
    filtered: u64,
}

/// What Review has to lay out.
#[derive(Serialize, Tsify)]
pub struct Layout {
    channels: Vec<String>,
    /// With nothing found, until the recording is cleaned.
    grounds: Grounds,
    /// For each epoch, whether a filter's edge distorts it.
    at_an_edge: Vec<bool>,
    /// Changes when the cleaned signal does.
    signal: String,
    microstates: Option<ShownSequence>,
}

/// The runs of a recording's microstates.
#[derive(Serialize, Tsify)]
pub struct ShownSequence {
    /// By a class's number.
    names: Vec<String>,
    /// Each run lasts until the next one's start. A class of NaN is a gap.
    #[serde(with = "serde_wasm_bindgen::preserve")]
    #[tsify(type = "Float64Array")]
    starts: Float64Array,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    #[tsify(type = "Float64Array")]
    classes: Float64Array,
}

impl ShownSequence {
    fn of(detail: &Detail, recipe: &Recipe) -> Option<Self> {
        let runs = detail
            .measured
            .get(recipe.entry_of(Form::Microstates)?)?
            .outputs
            .get(microstates::output::SEQUENCE)?
            .first()?;
        let names =
            (0..microstates::IDEALISED.len() + microstates::COUNTS.end()).map(microstates::class_name).collect();
        Some(Self { names, starts: runs.marks[..].into(), classes: runs.course[..].into() })
    }
}

impl Analysed {
    pub fn of(recording: &Rc<Recording>, recipe: &Recipe, detail: Option<Detail>) -> Result<(Self, Layout)> {
        let microstates = detail.as_ref().and_then(|own| ShownSequence::of(own, recipe));
        let cleaning = detail.map(|own| own.cleaning);
        let mut step = Cleaned::fit_pipeline(recording, recipe.pipeline(), recipe.criteria())?;
        let cleaning = cleaning.filter(|cleaning| cleaning.channels.len() == step.preparation().sensors.len());
        let filtered = crate::text::fingerprint((step.cache_key(), cleaning.is_some()));
        if let Some(cleaning) = &cleaning {
            step = step.by(cleaning);
        }
        let preparation = step.preparation();
        let layout = Layout {
            channels: preparation.sensors.iter().map(|sensor| sensor.name.clone()).collect(),
            grounds: Grounds::unexamined(preparation),
            at_an_edge: preparation.at_an_edge(),
            signal: step.cache_key().to_string(),
            microstates,
        };
        let [recorded, cleaned] = [step.unfiltered(recording.clone()), step.apply(recording.clone())?].map(Rc::new);
        Ok((Self { recorded, cleaned, filtered }, layout))
    }
}

/// What the viewer last asked for.
pub(super) struct Viewed {
    recording: Rc<Recording>,
    signal: Rc<Recording>,
    display: Display,
    front: Traces,
    /// The same lines before cleaning, with no display filter.
    behind: Option<Traces>,
    surveyed: Surveyed,
}

/// What takes reading all over a signal. It outlasts a change of montage or a decision, which so keep the gain and are quick.
struct Surveyed {
    /// The recipe's filters, if any, and the display's.
    under: (Option<u64>, Filters),
    sizes: Vec<(String, f64)>,
    hum: Option<f64>,
}

#[derive(Serialize, Tsify)]
pub struct OfferedMontage {
    montage: Montage,
    title: &'static str,
    /// Why this signal cannot be shown in it.
    unfit: Option<String>,
}

#[derive(Serialize, Tsify)]
pub struct ShownLines {
    lines: Vec<Line>,
    /// For each scale, the signal that suits one row.
    sizes: Vec<(String, f64)>,
    notes: Vec<String>,
    /// The frequency of any strong mains hum that the filters let through.
    hum: Option<f64>,
    montages: Vec<OfferedMontage>,
    /// Each channel that the montage does not show by itself, and whether it is shown below.
    others: Vec<(String, bool)>,
}

/// What a montage would come to.
#[derive(Serialize, Tsify)]
pub struct Tried {
    lines: usize,
    notes: Vec<String>,
}

/// By line and column, a least and a greatest value.
#[derive(Serialize, Tsify)]
pub struct Layer {
    columns: usize,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    #[tsify(type = "Float32Array")]
    extents: Float32Array,
}

#[derive(Serialize, Tsify)]
pub struct Tile {
    front: Layer,
    behind: Option<Layer>,
}

impl Viewed {
    /// With nothing `analysed`, of the recording itself.
    pub fn of(
        recording: &Rc<Recording>,
        analysed: Option<&Analysed>,
        has_behind: bool,
        display: Display,
        earlier: Option<Self>,
    ) -> Result<Self> {
        let signal = analysed.map_or(recording, |own| &own.cleaned).clone();
        let front = Traces::beside(signal.clone(), recording.clone(), &display);
        let under = (analysed.map(|own| own.filtered), display.filters);
        let mut surveyed = match earlier.filter(|earlier| earlier.surveyed.under == under) {
            Some(earlier) => earlier.surveyed,
            None => Surveyed { under, sizes: Vec::new(), hum: front.hum()?.map(|mains| mains.frequency) },
        };
        surveyed.sizes.extend(front.usual_sizes(&surveyed.sizes)?);
        let unfiltered = Display { filters: Default::default(), ..display.clone() };
        let behind = analysed
            .filter(|_| has_behind)
            .map(|own| Traces::beside(own.recorded.clone(), recording.clone(), &unfiltered));
        Ok(Self { recording: recording.clone(), signal, display, front, behind, surveyed })
    }

    pub fn lines(&self) -> ShownLines {
        let front = &self.front;
        let offered = |(_, montage): (&str, Montage)| OfferedMontage {
            title: montage.title(),
            unfit: front.unfit_for(&montage),
            montage,
        };
        ShownLines {
            lines: front.lines().to_vec(),
            sizes: self.surveyed.sizes.clone(),
            notes: front.notes(),
            hum: self.surveyed.hum,
            montages: Montage::USUAL.map(offered).into(),
            others: front.others.clone(),
        }
    }

    pub fn tried(&self, montage: &Montage) -> Tried {
        match self.front.tried(montage) {
            Ok((lines, notes)) => Tried { lines, notes },
            Err(why) => Tried { lines: 0, notes: vec![format!("Nothing can be shown, since {why}.")] },
        }
    }

    pub fn tile(&self, seconds: Range<f64>) -> Result<Tile> {
        let layer = |traces: &Traces| -> Result<Layer> {
            let layer = traces.layer(seconds.clone(), SCREEN_COLUMNS)?;
            Ok(Layer { columns: layer.columns, extents: Float32Array::from(&layer.extents[..]) })
        };
        Ok(Tile { front: layer(&self.front)?, behind: self.behind.as_ref().map(layer).transpose()? })
    }

    /// `None` if there is no such line.
    pub fn selected(&self, line: &str, seconds: Range<f64>) -> Result<Option<Selected>> {
        let traces_in = |display: &Display| Traces::beside(self.signal.clone(), self.recording.clone(), display);
        let index = self.front.lines().iter().position(|own| own.name == line);
        index.map(|index| Selected::of((&self.front, index), seconds, &self.display, traces_in)).transpose()
    }
}
