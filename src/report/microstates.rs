//! The cohort's maps of microstates, and what each number of them explains.

use super::details::Details;
use super::{Draft, Table, on_map, wording};
use crate::figures::lines::{Line, Plot};
use crate::figures::maps::{self, Map, Maps};
use crate::figures::{Chart, Dot, Palette, Scale};
use crate::measures::microstates::{COUNTS, Class, Classes, FEWEST_CHANNELS, IDEALISED, Stamp, class_name};
use crate::measures::{Form, Placing};
use crate::problem::Result;
use crate::recording::Channel;
use crate::study::Microstates;
use crate::text;

/// A class that correlates less with its idealised map has that name only for want of a better.
const LEAST_LIKENESS: f64 = 0.8;

pub(super) struct Fitted {
    microstates: Microstates,
    classes: Classes,
    /// Those of the maps.
    sensors: Vec<Channel>,
}

/// Whether a recording has values for the classes.
fn has_values(details: &Details, recording: usize) -> bool {
    let series = details.cohort.recordings[recording].1.series.iter();
    let of_classes = series.filter(|own| details.recipe.placing(&own.heading) == Placing::Classes);
    of_classes.flat_map(|own| &own.sites).any(|site| site.value.is_finite())
}

/// Of a recording that has no values.
pub(super) fn why_missing(details: &Details, recording: usize) -> String {
    let stamp = details
        .recipe
        .entry_of(Form::Microstates)
        .and_then(|entry| Stamp::of(&(details.outcome)(recording).ok()?.detail.measured.get(entry)?.outputs));
    match stamp.map(|own| own.cohort) {
        None => "The warnings under Quality say why.".into(),
        Some(None) => {
            "New maps need the signals of all the recordings, which a saved study does not hold. Add them all again."
                .into()
        }
        Some(Some(_)) => format!(
            "The maps are of the EEG channels, at least {FEWEST_CHANNELS}, that are good in every recording in the statistics. Rebuild bad \
             channels, or exclude a recording that lacks many. If it is left out for its rate, downsample all to the lowest."
        ),
    }
}

/// What a reader must know before the classes' values. Empty for a recipe without microstates.
pub(super) fn cautions(details: &Details) -> Vec<String> {
    if details.recipe.entry_of(Form::Microstates).is_none() {
        return Vec::new();
    }
    let (having, lacking): (Vec<usize>, Vec<usize>) =
        details.cohort.included().into_iter().partition(|&own| has_values(details, own));
    let names = text::list(lacking.iter().map(|&own| &details.cohort.recordings[own].0.recording));
    let missing = |&first: &usize| format!("There are no microstates for {names}. {}", why_missing(details, first));
    let mut cautions = Vec::from_iter(lacking.first().map(missing));
    let Ok(Some(Fitted { classes, microstates, .. })) = Fitted::of(details) else { return cautions };
    if microstates.recordings > having.len() {
        let count = text::count(microstates.recordings, "recording");
        cautions.push(format!("The maps of microstates were fitted to {count}, and not to these alone."));
    }
    let unlike = classes.all.iter().filter(|class| class.likeness < LEAST_LIKENESS);
    let unlike = text::list(unlike.map(|class| class_name(class.number)));
    cautions.extend((!unlike.is_empty()).then(|| {
        format!(
            "For microstate {unlike}, the map correlates under {LEAST_LIKENESS} with the idealised one, so the letter may not \
             mean what it does in other studies."
        )
    }));
    cautions
}

impl Fitted {
    /// `None` if no recording has values.
    pub fn of(details: &Details) -> Result<Option<Self>> {
        let Some(recording) = details.cohort.included().into_iter().find(|&own| has_values(details, own)) else {
            return Ok(None);
        };
        let outcome = (details.outcome)(recording)?;
        let fitted = |mut microstates: Microstates| {
            let sensors =
                microstates.rows_in(&outcome.summary)?.into_iter().map(|row| outcome.summary.sensors[row].clone());
            Some(Self { sensors: sensors.collect(), classes: microstates.classes.take()?, microstates })
        };
        Ok(Microstates::of(&outcome, details.recipe).and_then(fitted))
    }

    pub fn origin(&self) -> String {
        let Microstates { recordings, subjects, .. } = self.microstates;
        let explained =
            self.classes.all.len().checked_sub(*COUNTS.start()).and_then(|own| self.classes.explained.get(own));
        format!(
            "Fitted to {} of {}, at {}. They explain {} of the variance at the peaks.",
            text::count(recordings, "recording"),
            text::count(subjects, "subject"),
            text::count(self.sensors.len(), "channel"),
            wording::percent(explained.copied().unwrap_or(f64::NAN))
        )
    }

    /// `None` without positions.
    pub fn maps(&self, radius: f64) -> Option<Chart> {
        self.sensors.iter().find_map(|sensor| sensor.position)?;
        Some(class_maps(&self.classes.all, &self.sensors, radius))
    }

    pub fn choice(&self) -> (String, Chart) {
        let points =
            Vec::from_iter(COUNTS.zip(&self.classes.explained).map(|(count, share)| (count as f64, 100.0 * share)));
        let chosen = points.iter().filter(|own| own.0 == self.classes.all.len() as f64);
        let dots =
            chosen.map(|&(count, value)| (count, Dot { value, name: "Chosen".into(), recording: None })).collect();
        let plot = Plot::new("Classes", "Explained variance (%)", (260.0, 150.0));
        let caption =
            "More classes always explain more; look for where the gain slows. The dot is the recipe's number.";
        (caption.into(), plot.chart(vec![Line { points, dots, ..Line::default() }]))
    }
}

pub(crate) fn class_maps(classes: &[Class], sensors: &[Channel], radius: f64) -> Chart {
    let map = |class: &Class| {
        let likeness = if class.likeness.is_finite() { format!(" (r = {:.2})", class.likeness) } else { String::new() };
        let placed = sensors.iter().zip(&class.map).filter_map(|(sensor, &value)| on_map(sensor, value, false));
        Map::new(&format!("{}{likeness}", class_name(class.number)), placed.collect(), Palette::Diverging, "")
    };
    let mut all = Vec::from_iter(classes.iter().map(map));
    maps::give_scale(&mut all, &Scale::over(classes.iter().flat_map(|own| own.map.clone()), Palette::Diverging, ""));
    Chart::Maps(Maps::new(all.into_iter().map(|map| (map, "Weight (unitless), EEG".to_owned())), radius))
}

pub(super) const MAPS_KEY: &str =
    "A map's sign means nothing; r is its correlation with the idealised map of its name.";

pub(super) fn figures(section: &mut Draft, details: &Details, feature: usize) -> Result<()> {
    let name = &details.cohort.features[feature].heading.measure;
    section.warnings.extend(cautions(details));
    let Some(fitted) = Fitted::of(details)? else { return Ok(()) };
    section.paragraphs.push(format!(
        "{} Another cohort has other maps, so its values are not comparable with these.",
        fitted.origin()
    ));
    if let Some(chart) = fitted.maps(60.0) {
        section.figure(&format!("{name} classes"), format!("The classes of microstates. {MAPS_KEY}"), chart);
    }
    let (caption, chart) = fitted.choice();
    section.figure(&format!("{name} number of classes"), caption, chart);
    let row = |class: &Class| {
        let shape = IDEALISED.get(class.number).map_or("none", |(_, shape)| shape);
        vec![class_name(class.number), shape.to_owned(), wording::value(class.likeness)]
    };
    section.tables.push(Table::new(
        "Classes",
        &["Class", "Idealised map", "Correlation"],
        fitted.classes.all.iter().map(row).collect(),
    ));
    Ok(())
}
