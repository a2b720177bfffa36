//! The sections for one recording.

mod facts;
mod measures;
mod spectra;

#[cfg(any(test, target_arch = "wasm32"))]
pub(super) use measures::matrix;
pub(super) use measures::{entropy_grid, grid};
pub(super) use spectra::{before_and_after, spectrum_plot};

use crate::recording::Unit;
use crate::report::details::Details;
use crate::report::{Document, Draft, Section, Table, axis_label, finished, methods, quality, sides, sources, wording};
use crate::study::cohort::distinct;
use crate::study::quality::{QualityFigures, assess};
use crate::study::{Cohort, Heading, Level, Member, Outcome, Recipe, Series, Summary};
use crate::{prepare, text};

pub fn of_recording(member: &Member, outcome: &Outcome, recipe: &Recipe) -> Vec<Section> {
    document(member, outcome, recipe).sections
}

pub(super) fn document(member: &Member, outcome: &Outcome, recipe: &Recipe) -> Document {
    let summary = &outcome.summary;
    let mut first = facts::facts(member, summary);
    first.paragraphs.insert(0, quality::uncleaned(recipe, &[summary]).unwrap_or_else(|| quality::cleaned(outcome)));
    first.paragraphs.splice(1..1, sources::cautions(recipe, &[summary]));
    let assessed = assess(&[(&QualityFigures::of(outcome), &Default::default())]);
    let flags = assessed.iter().flat_map(|own| &own.flags);
    first.warnings.splice(..0, flags.map(|flag| format!("{}: {}. Review its traces.", member.recording, flag.text)));
    let mut sections = vec![first];
    let alone = [(member.clone(), summary.clone())];
    let cohort = Cohort::of(&alone, &[0], None, &[]);
    let details =
        Details { cohort: &cohort, recipe, outcome: &|_| Ok(outcome.clone()), sides: &sides::all(&cohort), leads: &[] };
    for (index, entry) in recipe.measures.iter().enumerate() {
        let series: Vec<&Series> = summary.series.iter().filter(|series| series.heading.entry == index).collect();
        let mut section = Draft::new(&entry.title);
        details.add_figures(&mut section, index);
        sections.extend((!series.is_empty()).then(|| measures::measure(section, recipe, entry, &series, outcome)));
    }
    // The spectrum is small enough to stand beside the first measure.
    if let Some(first) = sections.get_mut(1) {
        first.figure(
            "spectrum",
            wording::about(&summary.sensors, "The mean spectrum of each region's channels."),
            spectra::spectrum(summary),
        );
        first.title += " and spectrum";
    }
    let mut quality = Draft::new("Quality");
    quality.tables.push(Table::new("What was kept", &quality::HEADER, vec![quality::cells(&summary.quality)]));
    quality.paragraphs.extend(edge_epochs(outcome, recipe));
    let (caption, chart) = before_and_after(outcome);
    quality.figure("spectrum before and after", caption, chart);
    sections.extend([sources::section(&details), values(summary), quality]);
    sections.extend(methods::sections(recipe, &[summary], None, 0));
    finished(sections)
}

fn edge_epochs(Outcome { summary, detail }: &Outcome, recipe: &Recipe) -> Option<String> {
    let edges = prepare::Edges::of(&summary.applied, recipe.steps().notch_width);
    let kept = detail.epochs.iter().zip(&detail.cleaning.epochs).filter(|(_, verdict)| !verdict.bad);
    let count = kept
        .filter(|(epoch, _)| {
            summary.facts.segments.get(epoch.stretch).is_some_and(|own| edges.distort(epoch, own.seconds))
        })
        .count();
    (count > 0).then(|| {
        format!(
            "At a filter's edge: {count} of the {} kept epochs. Within {} s of a segment's ends, the filter runs on into mirrored \
             signal, which can distort the slowest waves. A time range leaves those epochs out.",
            summary.quality.kept,
            text::significant(edges.seconds, 2)
        )
    })
}

fn values(summary: &Summary) -> Draft {
    let mut section = Draft::new("Values");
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
        let heading = |(heading, _): &(&Heading, _)| match Unit::within(&heading.unit, summary.sensors[0].unit.symbol())
        {
            unit if unit.is_empty() => heading.label(),
            unit => axis_label(&heading.label(), &unit),
        };
        let header = ["Site".to_owned()].into_iter().chain(columns.iter().map(heading)).collect();
        let rows: Vec<_> =
            distinct(columns.iter().flat_map(|(_, sites)| sites).map(|(name, _)| name)).into_iter().map(row).collect();
        section.tables.extend((!rows.is_empty()).then(|| Table {
            title: wording::about(&summary.sensors, title),
            header,
            rows,
            is_detail: title != "Regions",
        }));
    }
    section
}
