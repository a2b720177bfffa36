//! What was done, in words, from the recipe as it was fitted to a recording.

use super::Section;
use crate::findings::Findings;
use crate::settings::{Parameter, Settings};
use crate::study::cohort::distinct;
use crate::study::{Recipe, Summary};
use crate::text::{self, hertz, number};

fn settings_in_words(settings: &Settings, parameters: &[Parameter]) -> String {
    let said = |parameter: &Parameter| {
        settings
            .table()
            .get(parameter.key)
            .filter(|value| value.as_bool() != Some(false))
            .map(|value| format!("{} = {value}", parameter.key))
    };
    parameters.iter().filter_map(said).collect::<Vec<_>>().join(", ").replace('"', "")
}

fn preparation(recipe: &Recipe, summary: &Summary) -> String {
    let (applied, prepare, mut steps) = (&summary.applied, &recipe.prepare, Vec::new());
    if prepare.word("bad_channels") == "auto" {
        let fate = if prepare.flag("interpolate") {
            "rebuilt by spherical splines if EEG, and otherwise dropped"
        } else {
            "dropped"
        };
        steps.push(format!("Flat, clipped and noisy channels, and those unlike their neighbours, were {fate}."));
    }
    steps.extend(applied.notch.map(|mains| {
        format!(
            "Mains was stopped at {} and its harmonics, {} wide.",
            hertz(mains),
            hertz(prepare.number("notch_width"))
        )
    }));
    steps.extend(applied.band_pass.map(|(low, high)| {
        format!(
            "Signals were filtered to {}–{} with a zero-phase Hamming-windowed FIR filter.",
            number(low),
            hertz(high)
        )
    }));
    steps.push(match applied.rate < applied.recorded_rate {
        true => format!("They were downsampled from {} to {}.", hertz(applied.recorded_rate), hertz(applied.rate)),
        false => format!("The sampling rate was {}.", hertz(applied.rate)),
    });
    steps.extend(
        applied.average_reference.then(|| "EEG was referenced to the average of the good channels.".to_owned()),
    );
    if !prepare.word("ica").is_empty() {
        let removed = if prepare.word("ica") == "auto" {
            "those labelled eye, heart, muscle or mains by fixed rules"
        } else {
            "those chosen by the user"
        };
        steps.push(format!(
            "Up to {} independent components were found by extended Picard, and {removed} were removed.",
            prepare.whole("ica_components")
        ));
    }
    steps.push(format!(
        "Consecutive epochs of {} s ({} samples) were cut.",
        number(applied.epoch_seconds()),
        applied.epoch_samples
    ));
    steps.extend(
        (recipe.epochs.word("reject") == "auto")
            .then(|| "Those far larger or rougher than the recording's usual ones were rejected.".to_owned()),
    );
    steps.extend(
        recipe.epochs.maybe_number("limit").map(|limit| format!("Only the first {limit} clean epochs were used.")),
    );
    steps.join(" ")
}

pub(super) fn section(recipe: &Recipe, summary: &Summary, findings: &Findings) -> Section {
    let bands =
        text::list(summary.bands.iter().map(|band| format!("{} {}–{}", band.name, number(band.low), hertz(band.high))));
    let spectra = match recipe.spectrum.word("method") {
        "welch" => {
            format!("by Welch's method with Hann windows of {} s", number(recipe.spectrum.number("window_seconds")))
        }
        "multitaper" => {
            format!("with Slepian tapers of time–half-bandwidth {}", number(recipe.spectrum.number("half_bandwidth")))
        }
        _ => "from each epoch's autocorrelation".into(),
    };
    let mut paragraphs =
        vec![preparation(recipe, summary), format!("Spectra were estimated {spectra}. The bands were {bands}.")];
    for entry in &recipe.measures {
        let (definition, settings) =
            (entry.definition, settings_in_words(&entry.settings, entry.definition.parameters));
        paragraphs.push(format!(
            "{} ({}). {}",
            definition.title,
            [definition.source, &settings].join("; ").trim_end_matches("; "),
            definition.formula
        ));
    }
    for (index, test) in distinct(findings.rows.iter().map(|row| (row.entry, row.test))) {
        let (entry, definition) = (&recipe.tests[index], test.definition());
        paragraphs.push(format!(
            "{} ({}). {}",
            definition.title,
            settings_in_words(&entry.settings, entry.definition.parameters),
            definition.description
        ));
    }
    paragraphs.push(format!("Computed with Entrospect {}, seed {}.", env!("CARGO_PKG_VERSION"), recipe.seed()));
    Section { paragraphs, ..Section::new("Methods") }
}
