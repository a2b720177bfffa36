//! What one recording shows with nothing to compare it with: its posterior rhythm, its two sides, and its maps.

use crate::clinical::{Description, LEAST_SECONDS, Rhythm, SOUGHT};
use crate::figures::Chart;
use crate::figures::maps::Maps;
use crate::measures::Family;
use crate::report::heads::{Quantity, SensorMeans};
use crate::report::{Draft, Table, kinds, shown_unit};
use crate::study::{Series, Summary};
use crate::text;

/// The asymmetry of a pair whose one side has twice the other's power.
const TWOFOLD: f64 = 1.0 / 3.0;

/// With no `map_radius`, there are no maps.
pub(super) fn sections(description: &Description, summary: &Summary, map_radius: Option<f64>) -> Vec<Draft> {
    if description.rhythm_seconds < LEAST_SECONDS {
        let kept = text::significant(description.rhythm_seconds, 2);
        let why = format!("Its rhythm and its sides need {LEAST_SECONDS} s of kept signal, and it has {kept} s.");
        return vec![Draft { paragraphs: vec![why], ..Draft::new("Not described") }];
    }
    let maps = map_radius.map(|radius| maps(summary, radius));
    [rhythm(description), asymmetry(description, summary)].into_iter().chain(maps).collect()
}

fn of_side(side: &str, rhythm: Option<&Rhythm>) -> String {
    let Some(Rhythm { sensors, peak, left_when_open }) = rhythm else {
        return format!(
            "On the {side}, it was not sought: the sensors at the back of the head are bad, or none is known to lie there."
        );
    };
    let sensors = if sensors.len() > 4 { text::count(sensors.len(), "sensor") } else { text::list(sensors) };
    let Some(peak) = peak else { return format!("On the {side} ({sensors}), no rhythm stands out.") };
    let reactivity = match *left_when_open {
        Some(share) if share < 1.0 => format!(" With the eyes open, its power is {:.0}% lower.", 100.0 * (1.0 - share)),
        Some(share) if share < 2.0 => " With the eyes open, its power is no lower.".into(),
        Some(share) => {
            format!(" With the eyes open, its power is {share:.0} times as high: check that the marks are not swapped.")
        }
        None => String::new(),
    };
    format!(
        "On the {side} ({sensors}), it is at {:.1} Hz, {:.0} dB above the background.{reactivity}",
        peak.hertz, peak.decibels
    )
}

fn rhythm(description: &Description) -> Draft {
    let mut section = Draft::new("Posterior dominant rhythm");
    let sides = ["left", "right"].into_iter().zip(&description.rhythms);
    section.paragraphs.push(Vec::from_iter(sides.map(|(side, own)| of_side(side, own.as_ref()))).join(" "));
    let was_compared = description.rhythms.iter().flatten().any(|own| own.left_when_open.is_some());
    let eyes = match description.has_closed_eyes {
        true if was_compared => " with the eyes closed.",
        true => {
            " with the eyes closed. Its reactivity was not measured: that needs a rhythm on a side, and also spans that are marked “eyes open”."
        }
        false if description.eye_shares[1] > 0.9 => {
            " with the eyes open, which weakens it. Its reactivity was not measured."
        }
        false => {
            ". Too little is marked “eyes closed”, so the eyes may have been open, and its reactivity was not measured."
        }
    };
    section.paragraphs.push(format!(
        "It is the highest peak between {} and {} Hz, in {:.0} s of kept signal{eyes} Drowsiness slows it, and is not looked for.",
        SOUGHT.0, SOUGHT.1, description.rhythm_seconds
    ));
    section
}

fn asymmetry(Description { asymmetries, uncompared, doubted, .. }: &Description, summary: &Summary) -> Draft {
    let mut section = Draft::new("Left against right");
    let doubt = match doubted.is_empty() {
        true => "",
        false => {
            " The rules cannot tell a bad electrode from large activity at one place, so what they left out may be a finding. Read its traces."
        }
    };
    let left_out = format!("Not compared, for a bad channel: {}.{doubt}", text::list(uncompared));
    section.warnings.extend((!uncompared.is_empty()).then_some(left_out));
    if asymmetries.is_empty() {
        section
            .paragraphs
            .push("The sides were not compared: that needs good pairs of 10–20 sites, such as O1 and O2.".into());
        return section;
    }
    let greater = |(side, sign): (&str, f64)| {
        let in_band = |(place, band): (usize, &crate::measures::Band)| {
            let pairs = text::list(asymmetries.iter().filter(|own| sign * own.1[place] >= TWOFOLD).map(|own| &own.0));
            (!pairs.is_empty()).then(|| format!("in {} at {pairs}", band.name))
        };
        let bands = Vec::from_iter(summary.bands.iter().enumerate().filter_map(in_band)).join("; ");
        (!bands.is_empty()).then(|| format!("The {side} has at least twice the power of the other side {bands}."))
    };
    section.paragraphs.extend([("left", -1.0), ("right", 1.0)].into_iter().filter_map(greater));
    section.paragraphs.push(match section.paragraphs.is_empty() {
        true => "In no pair and band below does one side have twice the power of the other.".into(),
        false => "That is a description and no test. An electrode, the reference or a muscle can make it too.".into(),
    });
    let removed = summary.quality.removed.len();
    section.paragraphs.extend((removed > 0).then(|| {
        format!(
            "This is after {} removed, which can take focal activity away too.",
            text::count(removed, "component") + if removed == 1 { " was" } else { " were" }
        )
    }));
    let cell = |value: &f64| match value {
        _ if value.is_nan() => "–".into(),
        _ if value.abs() < 0.005 => "0.00".into(),
        _ => format!("{value:+.2}{}", if value.abs() >= TWOFOLD { " *" } else { "" }),
    };
    let row = |(name, values): &(String, Vec<f64>)| [name.clone()].into_iter().chain(values.iter().map(cell)).collect();
    let header = Vec::from_iter(["Pair"].into_iter().chain(summary.bands.iter().map(|band| band.name.as_str())));
    section.tables.push(Table::new(
        "Power as (right − left)/(right + left); a star marks a twofold difference or more",
        &header,
        asymmetries.iter().map(row).collect(),
    ));
    section
}

/// Of each entropy, and of the recipe's first measure of bands.
fn maps(summary: &Summary, radius: f64) -> Draft {
    let (mut section, first) = (Draft::new("Maps"), kinds(&summary.sensors)[0]);
    let of_bands = summary
        .series
        .iter()
        .map(|own| &own.heading)
        .find(|own| own.family == Family::Spectral && !own.band.is_empty());
    let is_shown = |Series { heading, .. }: &&Series| {
        heading.family == Family::Complexity || of_bands.is_some_and(|own| own.entry == heading.entry)
    };
    for Series { heading, sites, .. } in summary.series.iter().filter(is_shown) {
        let (unit, factor) = shown_unit(heading, first);
        let own = summary.sensors.iter().zip(sites).filter(|(sensor, _)| sensor.kind == first.kind);
        let (sensors, values) = own.map(|(sensor, site)| (sensor, site.value * factor)).unzip();
        let quantity = Quantity { name: heading.title.clone(), unit, kind: first.kind };
        let means = SensorMeans { quantity, sensors, means: vec![values], is_signed: false };
        if !means.has_positions() {
            section.paragraphs.push("There are no maps, since the sensors' positions are not known.".into());
            break;
        }
        let chart = Chart::Maps(Maps::new(means.of_sides([""]), radius));
        section.figure(&heading.label(), format!("{}.", heading.label()), chart);
    }
    let view = "Seen from above, with the nose up and the person's left on the left.";
    section.paragraphs.extend(section.figures.first().map(|_| view.to_owned()));
    section
}
