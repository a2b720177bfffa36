//! The review of one person's recording: its quality first, then any notes, what it shows by itself, where it lies, then how it has changed.

mod alone;
pub(crate) mod reading;

pub use reading::Reading;

use super::heads::Quantity;
use super::{Document, Draft, Section, Table, finished, kinds, on_map, quality, shown_unit, wording};
use crate::clinical::{Comparison, Description, POSSIBLE_AGES, Placed, Reference, visits};
use crate::figures::maps::{self, Map, Maps};
use crate::figures::{Chart, Palette, Scale};
use crate::problem::{Problem, Result};
use crate::statistics::ALPHA;
use crate::study::cohort::distinct;
use crate::study::{Facts, Level, Outcome, Summary};
use crate::text;

pub const TITLE: &str = "Review of one recording";
const NOTICE: &str = "Entrospect is a research tool, not a medical device. This describes a recording; it gives no diagnosis, and supports none by itself.";
const POOR: &str = "Signal quality is poor";
/// The most that a summary scores or compares.
const SUMMARY_MEASURES: usize = 10;
const Z_SHOWN: f64 = 4.0;

pub struct Review<'a> {
    /// Each recording with its name.
    pub visit: (&'a str, &'a Outcome),
    pub earlier: Option<(&'a str, &'a Outcome)>,
    pub reference: Option<&'a Reference>,
    pub age: Option<f64>,
    pub notes: &'a str,
}

impl Review<'_> {
    /// A summary leaves out the longest tables, and says so.
    pub fn sections(&self, is_summary: bool) -> Result<Vec<Section>> {
        self.described(&[], is_summary)
    }

    /// As [`Self::sections`], with the description of the visit and then of any earlier one.
    pub fn described(&self, descriptions: &[Description], is_summary: bool) -> Result<Vec<Section>> {
        Ok(self.document(descriptions, is_summary)?.sections)
    }

    /// The [described](Self::described) summary, and after it what the reading adds.
    pub fn summary(&self, descriptions: &[Description], reading: &Reading) -> Result<Vec<Section>> {
        let mut drafts = self.drafts(descriptions, true)?;
        drafts.extend(reading.sections());
        Ok(finished(drafts).sections)
    }

    /// The sections as a document to print, with the `identifier`, the age and any poor quality at the head of every page.
    pub fn html(&self, identifier: &str, sections: &[Section]) -> String {
        let age = self.age.map(|age| format!("Age {age}"));
        let poor = sections.iter().any(|section| section.title == POOR).then(|| POOR.to_owned());
        let head =
            [Some(identifier.trim().to_owned()), age, poor].into_iter().flatten().filter(|part| !part.is_empty());
        super::html::headed(TITLE, &Vec::from_iter(head).join(" · "), sections)
    }

    pub(crate) fn document(&self, descriptions: &[Description], is_summary: bool) -> Result<Document> {
        Ok(finished(self.drafts(descriptions, is_summary)?))
    }

    fn drafts(&self, descriptions: &[Description], is_summary: bool) -> Result<Vec<Draft>> {
        let ((name, outcome), most) = (self.visit, if is_summary { SUMMARY_MEASURES } else { usize::MAX });
        if let Some(age) = self.age.filter(|age| !POSSIBLE_AGES.contains(age)) {
            return Err(
                Problem::new(format!("{age} is no possible age"), "Give the person's age in years.").in_file(name)
            );
        }
        let comparison =
            self.reference.map(|reference| Comparison::new(reference, &outcome.summary, self.age)).transpose();
        let comparison = comparison.map_err(|problem| problem.in_file(name))?;
        let mut sections = vec![self.quality(descriptions)];
        if let Some((_, earlier)) = self.earlier {
            let warnings = visits::mismatches(&earlier.summary, &outcome.summary, descriptions);
            sections.push(Draft { warnings, ..Draft::new("The two visits may not be comparable") });
        }
        let notes =
            self.notes.lines().filter(|line| is_summary && !line.trim().is_empty()).map(str::to_owned).collect();
        sections.push(Draft { paragraphs: notes, ..Draft::new("Reviewer's notes") });
        if let Some(description) = descriptions.first() {
            // A reference has maps of its own.
            let radius = self.reference.is_none().then_some(if is_summary { 46.0 } else { 64.0 });
            sections.extend(alone::sections(description, &outcome.summary, radius));
        }
        sections.extend(
            comparison
                .as_ref()
                .zip(self.reference)
                .map(|(comparison, reference)| self.placing(comparison, reference, most, is_summary)),
        );
        sections.extend(
            self.earlier
                .map(|earlier| self.change(earlier, visits::days_between(descriptions), most, is_summary))
                .transpose()
                .map_err(|problem| problem.in_file(name))?,
        );
        Ok(sections)
    }

    fn quality(&self, descriptions: &[Description]) -> Draft {
        let visits = || [Some(self.visit), self.earlier].into_iter().flatten();
        let faults = |(place, (name, outcome)): (usize, (&str, &Outcome))| {
            let suspects = descriptions.get(place).map_or(&[][..], |own| &own.suspects);
            let poor = crate::clinical::poor(&outcome.summary, self.reference.filter(|_| place == 0), suspects);
            Vec::from_iter(poor.into_iter().map(|warning| format!("{name}: {warning}")))
        };
        let warnings = Vec::from_iter(visits().enumerate().flat_map(faults));
        let title = if warnings.is_empty() { "Signal quality" } else { POOR };
        let mut section = Draft { warnings, ..Draft::new(title) };
        section.paragraphs.push(NOTICE.into());
        let Outcome { summary, detail } = self.visit.1;
        section.paragraphs.extend(detail.cleaning.had_no_rules.then(|| quality::not_cleaned(&[summary])));
        for (name, outcome) in visits() {
            let Facts { unstated, rate, .. } = outcome.summary.facts;
            let given = format!("{name} states no rate, and was read at the {} that was given.", text::hertz(rate));
            section.paragraphs.extend(unstated.rate.then_some(given));
            section.warnings.extend(outcome.summary.warnings.iter().map(|warning| format!("{name}: {warning}")));
        }
        let rows =
            visits().map(|(name, outcome)| [vec![name.to_owned()], quality::cells(&outcome.summary.quality)].concat());
        section.tables.push(Table::new("", &[&["Recording"], &quality::HEADER[..]].concat(), rows.collect()));
        section
    }

    fn placing(&self, comparison: &Comparison, reference: &Reference, most: usize, is_summary: bool) -> Draft {
        let (mut section, summary) = (Draft::new("Against the reference"), &self.visit.1.summary);
        let age = self
            .age
            .filter(|_| reference.ages.is_some())
            .map_or(String::new(), |age| format!(" Scores are adjusted to the age of {age}."));
        section.paragraphs.push(format!("The reference: {}.{age}", reference.description()));
        let counted = |(levels, noun): (&[Level], &str)| {
            let (outside, all) = comparison.outside(levels);
            (all > 0).then(|| {
                format!(
                    "{outside} of {all} {noun} values (about {} would by chance)",
                    text::significant(ALPHA * all as f64, 2)
                )
            })
        };
        let counts =
            [(&[Level::Region, Level::Connection, Level::All][..], "regional"), (&[Level::Channel], "channel")]
                .into_iter()
                .filter_map(counted);
        section.paragraphs.push(match text::list(counts) {
            counts if counts.is_empty() => "No site of this recording has a norm in the reference.".into(),
            counts => format!("Outside the controls' 95% limits lie {counts}. Neighbouring sites and bands move together, so a healthy person can show many more than that, or none."),
        });
        section.warnings.extend(comparison.unlike.iter().map(ToString::to_string));
        let shown = &comparison.measures[..most.min(comparison.measures.len())];
        section.paragraphs.extend(only_the_first(most, comparison.measures.len()));
        section.paragraphs.extend(is_summary.then(|| "This summary leaves out the table of every single site.".into()));
        let maps = z_maps(shown, summary);
        if !maps.is_empty() {
            let caption = "z at each sensor, from the single-case t: red is above the controls and blue below. Rings mark sensors above the 95% limits, and black discs those below.";
            let label = format!("z against the reference, {}", wording::sensor_kind(kinds(&summary.sensors)[0].kind));
            let maps =
                Maps::new(maps.into_iter().map(|map| (map, label.clone())), if is_summary { 52.0 } else { 76.0 });
            section.figure("z maps", caption, Chart::Maps(maps));
        }
        let cells = shown.iter().flat_map(|placed| {
            let regions = placed.scored().filter(|(site, _)| [Level::Region, Level::All].contains(&site.level));
            regions.map(|(site, score)| {
                (
                    placed.series.heading.label(),
                    site.name.as_str(),
                    percentile(score.percentile) + if score.p < ALPHA { " *" } else { "" },
                )
            })
        });
        section.tables.push(by_region(
            "Percentile among the controls; a star marks values outside the 95% limits",
            cells.collect(),
        ));
        section.tables.extend((!is_summary).then(|| every_score(shown, summary)));
        section
    }

    fn change(
        &self,
        (earlier_name, earlier): (&str, &Outcome),
        days: Option<f64>,
        most: usize,
        is_summary: bool,
    ) -> Result<Draft> {
        let (mut section, (name, later)) = (Draft::new("Against the earlier visit"), self.visit);
        let changes = visits::changes(earlier, later)?;
        if changes.is_empty() {
            section.paragraphs.push(
                "No measure has a value in four or more epochs of both visits, so no change can be judged. Measures of a whole \
                 recording, such as microstates or an evoked response, are not compared here.".into(),
            );
            return Ok(section);
        }
        let order = if days.is_some() {
            ""
        } else {
            " Their order is as it was given, since no two dates were read from them."
        };
        section.paragraphs.push(format!(
            "From {earlier_name} to {name}, {} of {} regional values changed by more than the variation between each visit's own epochs explains (about {} would by chance). People also vary from day to day, which two recordings cannot show.{order}",
            changes.iter().filter(|change| change.p < ALPHA).count(),
            changes.len(),
            text::significant(ALPHA * changes.len() as f64, 2)
        ));
        let mut headings = distinct(changes.iter().map(|change| change.heading));
        section.paragraphs.extend(only_the_first(most, headings.len()));
        headings.truncate(most);
        let first = kinds(&later.summary.sensors)[0];
        let label = |heading| match shown_unit(heading, first).0 {
            unit if unit.is_empty() => heading.label(),
            unit => format!("{} ({unit})", heading.label()),
        };
        let cell = |change: &visits::Change| {
            let [before, now] =
                change.means.map(|mean| text::significant(mean * shown_unit(change.heading, first).1, 3));
            format!("{before} → {now} ({:+.1}){}", change.size, if change.p < ALPHA { "\u{a0}*" } else { "" })
        };
        let cells = changes
            .iter()
            .filter(|change| headings.contains(&change.heading))
            .map(|change| (label(change.heading), change.region, cell(change)));
        section.tables.push(by_region(
            "Earlier → now (the change in SDs between epochs); a star marks p < 0.05, uncorrected, allowing for drift",
            cells.collect(),
        ));
        for heading in headings.into_iter().take(if is_summary { 2 } else { most }) {
            let (unit, factor) = shown_unit(heading, first);
            let map = |(title, Outcome { summary, .. }): (&str, &Outcome)| {
                let series = summary.series.iter().find(|series| series.heading.label() == heading.label())?;
                let sensors = summary.sensors.iter().zip(&series.sites).filter(|(sensor, _)| sensor.kind == first.kind);
                let sensors: Vec<_> =
                    sensors.filter_map(|(sensor, site)| on_map(sensor, site.value * factor, false)).collect();
                (!sensors.is_empty()).then(|| Map::new(title, sensors, Palette::Sequential, &unit))
            };
            let mut maps: Vec<Map> = [("Earlier", earlier), ("Now", later)].into_iter().filter_map(map).collect();
            maps::share_scale(&mut maps);
            if maps.len() == 2 {
                let label = Quantity { name: heading.label(), unit: unit.clone(), kind: first.kind }.label();
                let maps = maps.into_iter().map(|map| (map, label.clone()));
                section.figure(
                    &format!("visits {}", heading.label()),
                    format!("{}.", heading.label()),
                    Chart::Maps(Maps::new(maps, if is_summary { 48.0 } else { 60.0 })),
                );
            }
        }
        Ok(section)
    }
}

fn only_the_first(most: usize, count: usize) -> Option<String> {
    (count > most).then(|| format!("The first {most} of {count} measures are shown here."))
}

fn percentile(percentile: f64) -> String {
    match percentile {
        ..0.1 => "< 0.1".into(),
        99.9.. => "> 99.9".into(),
        5.0..=95.0 => format!("{percentile:.0}"),
        _ => format!("{percentile:.1}"),
    }
}

fn z_maps(measures: &[Placed], summary: &Summary) -> Vec<Map> {
    let kind = kinds(&summary.sensors)[0].kind;
    let map = |placed: &Placed| {
        let channels = summary
            .sensors
            .iter()
            .zip(&placed.scores)
            .take(placed.series.at(Level::Channel).count())
            .filter(|(sensor, _)| sensor.kind == kind);
        let sensors: Vec<_> = channels
            .filter_map(|(sensor, score)| {
                on_map(sensor, score.map_or(f64::NAN, |score| score.z), score.is_some_and(|score| score.p < ALPHA))
            })
            .collect();
        let heading = &placed.series.heading;
        let title = if heading.band.is_empty() {
            heading.label()
        } else {
            format!("{}: {}", heading.band, heading.title.to_lowercase().replace("relative", "rel."))
        };
        let scale = Scale::over([Z_SHOWN], Palette::Diverging, "z");
        (!sensors.is_empty()).then(|| Map {
            scale,
            has_bar: false,
            ..Map::new(&title, sensors, Palette::Diverging, "z")
        })
    };
    let mut maps: Vec<Map> = measures.iter().filter_map(map).collect();
    maps.last_mut().into_iter().for_each(|last| last.has_bar = true);
    maps
}

/// A row for each measure and a column for each region.
fn by_region(title: &str, cells: Vec<(String, &str, String)>) -> Table {
    let regions = distinct(cells.iter().map(|(_, region, _)| *region));
    let row = |own: &[(String, &str, String)]| {
        let cell = |region: &&str| {
            own.iter().find(|(_, other, _)| other == region).map_or("–".into(), |(.., cell)| cell.clone())
        };
        [own[0].0.clone()].into_iter().chain(regions.iter().map(cell)).collect()
    };
    let header = ["Measure".to_owned()]
        .into_iter()
        .chain(regions.iter().map(|region| wording::site(region, Level::Region)))
        .collect();
    Table { title: title.into(), header, rows: cells.chunk_by(|a, b| a.0 == b.0).map(row).collect(), is_detail: false }
}

fn every_score(measures: &[Placed], summary: &Summary) -> Table {
    let rows = measures.iter().flat_map(|placed| {
        let (unit, factor) = shown_unit(&placed.series.heading, kinds(&summary.sensors)[0]);
        let transform = [(1.0, "none"), (0.5, "square root"), (0.0, "logarithm"), (-1.0, "reciprocal")]
            .iter()
            .find(|(power, _)| *power == placed.power)
            .map_or("square", |(_, name)| name);
        placed.scored().map(move |(site, score)| {
            let [low, expected, high] = score.expected.map(|value| wording::value(value * factor));
            let value = format!("{} {unit}", wording::value(site.value * factor));
            vec![
                placed.series.heading.label(),
                wording::site(&site.name, site.level),
                value,
                format!("{expected} [{low}, {high}]"),
                format!("{:.2}", score.z),
                percentile(score.percentile),
                wording::p(score.p),
                transform.into(),
            ]
        })
    });
    Table::new(
        "Every site",
        &["Measure", "Site", "Value", "Expected [95% limits]", "z", "Percentile", "p", "Transform"],
        rows.collect(),
    )
    .folded()
}
