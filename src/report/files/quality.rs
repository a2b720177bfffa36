//! `quality.csv`: a row for each recording that was measured, excluded ones too.

use super::tables::{Cell, Columns, FEATURES, Row, who};
use crate::report::quality::Assessed;
use crate::study::quality::traits::Recorded;

pub const QUALITY: Columns = &[
    FEATURES[0],
    FEATURES[1],
    FEATURES[2],
    FEATURES[3],
    ("seconds", "The recording's length, gaps not counted."),
    ("epochs", "How many epochs were cut."),
    ("kept", "How many were used."),
    ("bad_channels", "How many channels were dropped or rebuilt."),
    ("components_removed", "How many independent components were removed."),
    ("amplitude", "The root mean square of the analysed signal, in the unit that the column unit gives."),
    ("mains_db", "The height of the mains peak over the spectrum beside it, as recorded."),
    ("muscle_db", "The mean density at 25–45 Hz over that at 2–25 Hz, as recorded."),
    ("high_pass", "In hertz, as the file states it."),
    ("low_pass", "In hertz, as the file states it."),
    ("flags", "What stands out, by fixed limits or against the cohort, with semicolons between."),
    ("unit", "Of the amplitude."),
    ("reviewed", "Whether a person marked it as reviewed."),
    ("excluded", "The reason, if a person left it out of the other tables."),
    ("epoch_seconds", "The length of an epoch."),
    ("sampling_rate", "In hertz, as recorded."),
    ("reference", "As the header or the channels' labels state it."),
    ("folder", "The folders that the file is in, but for those named after its subject, group or condition."),
    ("channels", "How many channels were cleaned, bad ones included."),
];

pub fn row<'a>(Assessed { member, figures, notes, flags, .. }: &Assessed<'a>, folder: &str) -> Row<'a> {
    let counts = [figures.epochs, figures.kept, figures.bad_channels, figures.components_removed];
    let levels =
        [figures.amplitude, figures.mains_db, figures.muscle_db, notes.stated.high_pass, notes.stated.low_pass];
    let texts = [
        flags.iter().map(|flag| flag.code).collect::<Vec<_>>().join(";"),
        figures.unit.as_ref().map_or("", |unit| unit.symbol()).to_owned(),
        notes.review.is_reviewed.to_string(),
        notes.review.excluded.clone().unwrap_or_default(),
    ];
    let numbers = [figures.seconds].into_iter().chain(counts.map(|count| count as f64));
    let numbers = numbers.chain(levels.map(|level| level.unwrap_or(f64::NAN)));
    let reference = Recorded { figures, stated: &notes.stated, folder }.reference().unwrap_or_default();
    let last = [figures.epoch_seconds, figures.sampling_rate]
        .map(Cell::Number)
        .into_iter()
        .chain([reference, folder.to_owned()].map(|text| Cell::Text(text.into())));
    who(member)
        .into_iter()
        .chain(numbers.map(Cell::Number))
        .chain(texts.map(|text| Cell::Text(text.into())))
        .chain(last)
        .chain([Cell::Number(figures.channels as f64)])
        .collect()
}
