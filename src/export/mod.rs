//! A recording on its way out: the very signal that a recipe measures, with tables of what cleaning did to it.
//!
//! ```
//! use entrospect::export::{Export, Target};
//! use entrospect::recording::{Channel, Recording};
//! use entrospect::study::Recipe;
//! use std::rc::Rc;
//!
//! let signal = (0..3000).map(|sample| 1e-5 * (0.6 * f64::from(sample)).sin()).collect();
//! let recording = Rc::new(Recording::from_rows(vec![Channel::new("Cz", "V", 100.0)], vec![signal]));
//! let recipe = Recipe::built_in("standard").expect("it is built in");
//! let export = Export::cleaned(recording, &Default::default(), &recipe, &Default::default(), None)?;
//! let mut names = Vec::new();
//! export.write(Target::Set, "rest.set", &mut |name, fill| {
//!     names.push(name.to_owned());
//!     fill(&mut |_bytes| Ok(()))
//! })?;
//! assert_eq!(names[..3], ["rest.fdt", "rest.set", "rest_channels.csv"]);
//! # Ok::<(), entrospect::problem::Problem>(())
//! ```

mod read_ahead;
mod tables;

pub use crate::formats::write::{Folder, Sink, Target};
pub(crate) use tables::is_table_of_an_export;

use crate::cleaning::{Cleaning, Decisions};
use crate::formats::files::without_extension;
use crate::prepare::{Preparation, Reference};
use crate::problem::{Result, Warning, warning};
use crate::recording::{Annotation, ChannelKind, Recording, Stated, labels};
use crate::steps::{Cleaned, Step, sources};
use crate::study::{Analysis, Detail, Recipe};
use std::rc::Rc;

/// Over epochs that cleaning rejected, and over those that the recipe has no use for.
const REJECTED: &str = "BAD_rejected";
const UNUSED: &str = "BAD_not_analysed";

pub struct Export {
    recording: Recording,
    stated: Stated,
    /// Each with what follows the recording's stem in its name.
    tables: Vec<(&'static str, String)>,
    is_cleaned: bool,
    /// What reading and cleaning had to say.
    pub warnings: Vec<Warning>,
}

impl Export {
    /// Every channel, as it was recorded.
    pub fn recorded(recording: Recording, stated: &Stated) -> Self {
        // The name of a reference is free text.
        let stated = Stated { reference: None, ..stated.clone() };
        Self { warnings: recording.warnings.clone(), recording, stated, tables: Vec::new(), is_cleaned: false }
    }

    /// The analysed channels, as the recipe prepares and cleans them. `earlier` spares what it has found already.
    pub fn cleaned(
        input: Rc<Recording>,
        stated: &Stated,
        recipe: &Recipe,
        decisions: &Decisions,
        earlier: Option<&Detail>,
    ) -> Result<Self> {
        let analysis = Analysis::new(&input, recipe)?;
        let cleaning = analysis.clean(&Decisions { within: None, ..decisions.clone() }, earlier)?;
        let preparation = &analysis.preparation;
        let step = Cleaned::fit_pipeline(&input, recipe.pipeline(), recipe.criteria())?.by(&cleaning);
        let mut recording = read_ahead::read_ahead(step.apply(input.clone())?);
        let spans = tables::bad_spans(&cleaning, decisions);
        recording.annotations.extend(marks(&spans, preparation.applied.half_sample()));
        recording.annotations.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        let (holes, holes_warning) = tables::unusable_spans(analysis.stream(&cleaning.spatial))?;
        let mut warnings = [&input.warnings[..], &preparation.warnings, &cleaning.warnings].concat();
        warnings.extend(holes_warning);
        let mut methods = step.methods();
        methods.extend(sources::METHODS.iter().filter(|_| recipe.has_sources()).map(ToString::to_string));
        let mut tables = tables::all(preparation, &cleaning, &[spans, holes].concat(), &methods);
        if let Some(fitted) = cleaning.source_fit() {
            tables.push(tables::parcel_weights(fitted)?);
            warnings.push(warning!(
                "the export holds the cleaned electrodes. The table of parcel weights beside it turns them into the parcels."
            ));
        }
        Ok(Self {
            recording,
            stated: stated_after(stated, preparation, recipe, &cleaning),
            tables,
            is_cleaned: true,
            warnings,
        })
    }

    /// Annotations are free text, which may name a person. Those that mark a span bad lose only their words.
    pub fn keep_annotations(&mut self, is_kept: impl Fn(&str) -> bool) {
        let is_own = |label: &str| [REJECTED, UNUSED, crate::recording::PADDING].contains(&label);
        self.recording.annotations.retain_mut(|note| {
            let stays = is_own(&note.label) || is_kept(&note.label);
            if !stays && note.marks_bad() {
                note.label = "BAD".into();
            }
            stays || note.marks_bad()
        });
    }

    /// The usual name of its file, from the recording's own without its ending.
    pub fn name(&self, stem: &str, target: Target) -> String {
        let cleaned = if self.is_cleaned { "_clean" } else { "" };
        // MNE wants this of a continuous file's name.
        let raw = if target == Target::Fif && (self.is_cleaned || !stem.ends_with("raw")) { "_raw" } else { "" };
        format!("{stem}{cleaned}{raw}.{}", target.extension())
    }

    /// The tables that another export called `name` could have left, and that this one does not replace.
    pub fn tables_not_written(&self, name: &str) -> Vec<String> {
        let others = tables::ENDINGS.iter().filter(|ending| self.tables.iter().all(|(own, _)| own != *ending));
        others.map(|ending| format!("{}{ending}", without_extension(name))).collect()
    }

    /// Writes the file called `name`, and the others beside it. Says what the format could not hold.
    pub fn write(&self, target: Target, name: &str, folder: Folder) -> Result<Vec<Warning>> {
        let warnings = target.write(&self.recording, &self.stated, name, folder)?;
        for (ending, text) in &self.tables {
            folder(&format!("{}{ending}", without_extension(name)), &mut |sink| sink(text.as_bytes()))?;
        }
        Ok(warnings)
    }
}

/// One annotation for each run of spans that touch.
fn marks(spans: &[tables::Span], slack: f64) -> Vec<Annotation> {
    let mut marks: Vec<Annotation> = Vec::new();
    for span in spans {
        let label = if span.is_unused { UNUSED } else { REJECTED };
        match marks.last_mut() {
            Some(last) if last.label == label && span.from <= last.onset + last.duration + slack => {
                last.duration = last.duration.max(span.to - last.onset);
            }
            _ => marks.push(Annotation { onset: span.from, duration: span.to - span.from, label: label.into() }),
        }
    }
    marks
}

/// The filters and the reference that the cleaned signal has.
fn stated_after(before: &Stated, preparation: &Preparation, recipe: &Recipe, cleaning: &Cleaning) -> Stated {
    let applied = &preparation.applied;
    let mut stated = Stated { reference: None, ..before.clone() };
    let is_filtered = applied.band_pass.is_some() || applied.rate < applied.recorded_rate;
    if is_filtered {
        stated.add_filters(Some(applied.pass_band().0), Some(applied.pass_band().1));
    }
    let has_eeg = preparation.sensors.iter().any(|sensor| sensor.kind == ChannelKind::Eeg);
    stated.reference = match recipe.pipeline().reference {
        _ if has_eeg && labels::is_bipolar(&preparation.sensors) => Some("bipolar".into()),
        _ if cleaning.spatial.averaged.is_empty() => None,
        Reference::Named(names) => Some(names.join(" ")),
        Reference::Laplacian => Some("laplacian".into()),
        _ => Some("average".into()),
    };
    stated
}
