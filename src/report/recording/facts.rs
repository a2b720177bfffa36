//! What a recording is, and what stands out in it.

use crate::recording::Unit;
use crate::report::{Draft, Table, kinds, wording};
use crate::study::cohort::distinct;
use crate::study::{Heading, Level, Member, Series, Summary};
use crate::text;

pub fn facts(member: &Member, summary: &Summary) -> Draft {
    let (facts, applied) = (&summary.facts, &summary.applied);
    let count = |kind| facts.channels.iter().filter(|channel| channel.kind == kind).count();
    let channels = distinct(facts.channels.iter().map(|channel| channel.kind)).into_iter().map(|kind| {
        format!(
            "{} {}",
            count(kind),
            if kind.name().len() == 3 { kind.name().to_uppercase() } else { kind.name().replace('_', " ") }
        )
    });
    let gaps = if facts.segments.len() > 1 {
        format!(" with {}", text::count(facts.segments.len() - 1, "gap"))
    } else {
        String::new()
    };
    let row = vec![
        facts.format.clone(),
        text::list(channels),
        text::hertz(applied.recorded_rate),
        format!("{} s{gaps}", text::number(facts.seconds)),
        facts.annotations.len().to_string(),
        applied.band_pass.map_or("none".into(), |(low, high)| format!("{}–{}", text::number(low), text::hertz(high))),
        format!(
            "{} of {}, {} s each",
            summary.quality.kept,
            summary.quality.epochs,
            text::significant(applied.epoch_seconds(), 3)
        ),
    ];
    Draft {
        paragraphs: facts
            .is_simulated()
            .then(|| "This recording is simulated. It comes from no person.".to_owned())
            .into_iter()
            .chain(findings(summary).filter(|_| summary.quality.kept > 0))
            .collect(),
        warnings: summary.warnings.iter().map(|warning| format!("{}: {warning}", member.recording)).collect(),
        tables: vec![Table::new(
            "",
            &["Format", "Channels", "Rate", "Length", "Annotations", "Filter", "Epochs kept"],
            vec![row],
        )],
        ..Draft::new(&member.recording)
    }
}

/// For each measure, its value over all channels in each band, and for a single value where it is highest and lowest.
fn findings(summary: &Summary) -> impl Iterator<Item = String> {
    const MOST: usize = 4;
    let sentence = |all: &[Series]| {
        let major: Vec<&Series> = all.iter().filter(|series| !series.heading.is_minor()).collect();
        let value = |series: &&Series| {
            let Heading { detail, band, unit, .. } = &series.heading;
            let (value, unit) = (
                wording::value(series.at(Level::All).next()?.value),
                Unit::within(unit, kinds(&summary.sensors)[0].unit.symbol()),
            );
            let which = Some([detail.as_str(), band].join(" ").trim().to_owned()).filter(|which| !which.is_empty());
            Some(
                format!("{value} {unit}").trim().to_owned()
                    + &which.map_or(String::new(), |which| format!(" ({which})")),
            )
        };
        let mut regions: Vec<_> = major
            .first()?
            .sites
            .iter()
            .take_while(|site| site.level != Level::All)
            .filter(|site| site.level == Level::Region && site.value.is_finite())
            .collect();
        regions.sort_by(|a, b| a.value.total_cmp(&b.value));
        let range = match regions[..] {
            [lowest, .., highest] if major.len() == 1 => {
                let [lowest, highest] = [lowest, highest]
                    .map(|site| format!("{} ({})", wording::site(&site.name, site.level), wording::value(site.value)));
                format!(" It is highest in the region {highest} and lowest in {lowest}.")
            }
            _ => String::new(),
        };
        Some(format!(
            "{} {} is {}.{range}",
            major[0].heading.title,
            wording::about(&summary.sensors, "over all channels"),
            text::list(major.iter().filter_map(value))
        ))
    };
    summary.series.chunk_by(|a, b| a.heading.entry == b.heading.entry).filter_map(sentence).take(MOST)
}
