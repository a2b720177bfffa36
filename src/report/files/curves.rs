//! The tables of evoked responses and of time–frequency maps.

use super::tables::{Cell, Columns, RECORDING, Row};
use crate::measures::Form;
use crate::study::{Heading, Member, Outcome, Recipe};

const CONDITION: (&str, &str) = ("condition", "The event's label, after any condition of the recording.");
const CHANNEL: (&str, &str) = ("channel", "Its name.");
const TIME: (&str, &str) = ("time", "In seconds from the event.");
const EPOCHS: (&str, &str) = ("epochs", "How many were averaged.");

pub const EVOKED: Columns = &[RECORDING, CONDITION, CHANNEL, TIME, ("value", "In the signal's SI unit."), EPOCHS];
pub const TIME_FREQUENCY: Columns = &[
    RECORDING,
    CONDITION,
    CHANNEL,
    ("frequency", "In hertz."),
    TIME,
    ("power", "In dB against the baseline."),
    ("coherence", "Between the trials, from 0 to 1."),
    EPOCHS,
    ("measure", "Its name in the recipe."),
];

/// Of the measures of one form.
pub fn rows<'a>(
    member: &'a Member,
    outcome: &'a Outcome,
    recipe: &'a Recipe,
    form: Form,
) -> impl Iterator<Item = Row<'a>> {
    let Outcome { summary, detail } = outcome;
    let headings = || summary.series.iter().map(|series| &series.heading).filter(|own| recipe.is_curve(own));
    let of_measure = move |first: &'a Heading| {
        let axes = recipe.curve_axes(first, summary.applied.rate).expect("a curve has axes");
        let curves = Vec::from_iter(headings().filter(|own| own.entry == first.entry).map(|own| detail.sites(own)));
        let (points, times) = (axes.points(), axes.times.len());
        (0..summary.sensors.len() * points).map(move |index| {
            let (row, point) = (index / points, index % points);
            let epochs = curves[0][row].epochs;
            let place = axes.frequencies.get(point / times).copied().into_iter().chain([axes.times[point % times]]);
            let values = curves.iter().map(|sites| if epochs == 0 { f64::NAN } else { sites[row].course[point] });
            let numbers = place.chain(values).chain([epochs.into()]).map(Cell::Number);
            let measure = (form == Form::TimeFrequency).then(|| Cell::from(&recipe.measures[first.entry].name));
            [&member.recording, &member.condition, &summary.sensors[row].name]
                .map(Cell::from)
                .into_iter()
                .chain(numbers)
                .chain(measure)
                .collect()
        })
    };
    headings().filter(move |own| recipe.form_of(own) == form && own.output == 0).flat_map(of_measure)
}
