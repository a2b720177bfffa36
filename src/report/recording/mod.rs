//! The sections for one recording.

mod facts;
mod measures;
mod spectra;

pub(super) use measures::{entropy_grid, grid};
pub(super) use spectra::{before_and_after, spectrum_plot};

use crate::findings::Findings;
use crate::report::{Section, Table, axis_label, finished, methods, quality, wording};
use crate::study::cohort::distinct;
use crate::study::{Heading, Level, Member, Outcome, Recipe, Series, Summary};

pub fn of_recording(member: &Member, outcome: &Outcome, recipe: &Recipe) -> Vec<Section> {
    let summary = &outcome.summary;
    let mut sections = vec![facts::facts(member, summary)];
    for (index, entry) in recipe.measures.iter().enumerate() {
        let series: Vec<&Series> = summary.series.iter().filter(|series| series.heading.entry == index).collect();
        sections.extend((!series.is_empty()).then(|| measures::measure(recipe, entry, &series, outcome)));
    }
    // The spectrum is small enough to stand beside the first measure.
    if let Some(first) = sections.get_mut(1) {
        first.figure("spectrum", "The mean spectrum of each region's channels.", spectra::spectrum(summary));
        first.title += " and spectrum";
    }
    let mut quality = Section::new("Quality");
    quality.tables.push(Table::new("What was kept", &quality::HEADER, vec![quality::cells(&summary.quality)]));
    quality.figure(
        "spectrum before and after",
        "Before: the median of up to 16 channels over 20 s. After: the mean of all good channels and epochs.",
        before_and_after(summary),
    );
    sections.extend([values(summary), quality]);
    sections.extend(methods::sections(recipe, &[summary], &Findings::default()));
    finished(sections)
}

fn values(summary: &Summary) -> Section {
    let mut section = Section::new("Values");
    for (title, levels) in [
        ("Regions", &[Level::Region, Level::All][..]),
        ("Connections", &[Level::Connection]),
        ("Channels", &[Level::Channel]),
    ] {
        let sites = |series: &'_ Series| {
            series
                .sites
                .iter()
                .filter(|site| levels.contains(&site.level))
                .map(|site| (wording::site(&site.name, site.level), site.value))
                .collect::<Vec<_>>()
        };
        let columns: Vec<_> = summary
            .series
            .iter()
            .filter(|series| !series.heading.is_minor())
            .map(|series| (&series.heading, sites(series)))
            .filter(|(_, sites)| !sites.is_empty())
            .collect();
        let row = |name: &String| {
            let cell = |(_, sites): &(_, Vec<(String, f64)>)| {
                wording::value(sites.iter().find(|(site, _)| site == name).map_or(f64::NAN, |(_, value)| *value))
            };
            [name.clone()].into_iter().chain(columns.iter().map(cell)).collect()
        };
        let heading = |(heading, _): &(&Heading, _)| match heading.unit.replace("{}", summary.sensors[0].unit.symbol())
        {
            unit if unit.is_empty() => heading.label(),
            unit => axis_label(&heading.label(), &unit),
        };
        let header = ["Site".to_owned()].into_iter().chain(columns.iter().map(heading)).collect();
        let rows: Vec<_> =
            distinct(columns.iter().flat_map(|(_, sites)| sites).map(|(name, _)| name)).into_iter().map(row).collect();
        section.tables.extend((!rows.is_empty()).then(|| Table {
            title: title.into(),
            header,
            rows,
            is_detail: title != "Regions",
        }));
    }
    section
}
