//! Every file that a study gives. The command line writes them to a folder, and the page offers each, or all as a zip.

mod checksums;
mod curves;
mod findings;
mod quality;
mod tables;
mod workbook;

pub use checksums::{Checksums, FILES, KEPT_FOLDER, RECIPE_AS_RUN, is_output};

use super::overview::Overview;
use super::quality::Assessed;
use super::{Document, Section, citations, cohort, html, recording};
use crate::csv;
use crate::figures::Chart;
use crate::figures::print::{Printed, Width};
use crate::findings::evidence::Evidence;
use crate::findings::{Conclusions, Inference};
use crate::measures::Form;
use crate::problem::{Problem, Result};
use crate::reading::{NamedMontage, ReaderNotes};
use crate::study::quality::{QualityFigures, QualityNotes, assess, traits};
use crate::study::recipe::DesignKey;
use crate::study::saved::{Origins, Part, Snapshot, Study};
use crate::study::{Cohort, Member, Microstates, Outcome, Recipe, Series, Summary, Trials};
use tables::{Cell, Row};

/// Takes a file's bytes in pieces.
pub type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;
/// Gives a file's bytes to a sink.
pub type Fill<'a> = &'a mut dyn FnMut(Sink) -> Result<()>;
/// Takes a file's name, and what fills it.
pub type Folder<'a> = &'a mut dyn FnMut(&str, &mut dyn FnMut(Sink) -> Result<()>) -> Result<()>;

/// A study with its outcomes. Only the summaries are held, so memory grows with the tables and not with the details.
pub struct Results<'a> {
    pub study: Study,
    pub recipe: Recipe,
    /// Without those that were excluded on review.
    pub recordings: Vec<(Member, Summary)>,
    /// For each of those, its number in [`Study::measured`].
    numbers: Vec<usize>,
    /// The others' summaries, by that number.
    excluded: Vec<(usize, Summary)>,
    origins: Option<Origins>,
    quality: Vec<QualityNotes>,
    figures: Vec<QualityFigures>,
    trials: Vec<Trials>,
    /// These two only pass on to the study file.
    notes: Vec<ReaderNotes>,
    montages: Vec<NamedMontage>,
    outcome: Box<dyn Fn(usize) -> Result<Outcome> + 'a>,
}

/// What takes time to find, so it is found once for all the files.
#[derive(serde::Serialize, serde::Deserialize)]
pub struct Report {
    pub sections: Vec<Section>,
    /// Of each of the sections' figures in turn.
    pub(crate) charts: Vec<Chart>,
    pub(crate) overview: Overview,
    cautions: Vec<String>,
    has_comparisons: bool,
    statistics: Vec<Row<'static>>,
    checks: Vec<Row<'static>>,
    robustness: Vec<Row<'static>>,
}

fn write_rows<'a>(rows: impl IntoIterator<Item = impl AsRef<[Cell<'a>]>>, sink: Sink) -> Result<()> {
    let mut lines = String::new();
    for row in rows {
        for cell in row.as_ref() {
            lines += &match cell {
                Cell::Text(text) => csv::text(text),
                Cell::Number(value) => csv::number(*value),
            };
            lines.push(',');
        }
        lines.pop();
        lines.push('\n');
        if lines.len() > 1 << 20 {
            sink(std::mem::take(&mut lines).as_bytes())?;
        }
    }
    sink(lines.as_bytes())
}

/// [`Study::measured`], each with the index of its recording.
fn measured(study: &Study) -> impl Iterator<Item = (usize, &Part)> {
    let parts =
        study.recordings.iter().enumerate().flat_map(|(file, entry)| entry.parts.iter().map(move |part| (file, part)));
    parts.filter(|(_, part)| part.problem.is_none())
}

/// The files that need no statistics.
pub fn plain_files(recipe: &Recipe) -> Vec<&'static str> {
    let has_courses = recipe.measures.iter().any(|entry| entry.keeps_time_course());
    let names = ["features.csv", "features_wide.csv", "pairs.csv", "quality.csv", "recipe.toml", "study.entrospect"];
    let of_form = |form: Form, name: &'static str| recipe.entry_of(form).map(|_| name);
    let curves = [of_form(Form::Evoked, "evoked.csv"), of_form(Form::TimeFrequency, "time_frequency.csv")];
    names.into_iter().chain(has_courses.then_some("time_courses.csv")).chain(curves.into_iter().flatten()).collect()
}

fn as_csv(rows: &[Row]) -> String {
    let mut bytes = Vec::new();
    _ = write_rows(rows, &mut |piece| {
        bytes.extend_from_slice(piece);
        Ok(())
    });
    String::from_utf8_lossy(&bytes).into_owned()
}

impl Report {
    /// Each figure with its name, laid out for a journal's width. No text in it is smaller than 7 points.
    pub fn printed(&self, width: Width) -> Vec<(&str, Printed)> {
        let figures = self.sections.iter().flat_map(|section| &section.figures).zip(&self.charts);
        figures.map(|(figure, chart)| (figure.name.as_str(), width.laid_out(chart, figure.drawing.width))).collect()
    }

    pub fn statistics_csv(&self) -> String {
        as_csv(&self.statistics)
    }

    /// `None` for one recording, for a recipe with no tests, and with `checks = false`.
    pub fn checks_csv(&self) -> Option<String> {
        (!self.checks.is_empty()).then(|| as_csv(&self.checks))
    }

    /// `None` until a variant is finished for every recording.
    pub fn robustness_csv(&self) -> Option<String> {
        (!self.robustness.is_empty()).then(|| as_csv(&self.robustness))
    }

    /// Whether any test compared groups or conditions, without which variants have nothing to repeat.
    pub fn has_comparisons(&self) -> bool {
        self.has_comparisons
    }

    /// What else differs between the groups or conditions. The first section says this before its findings.
    pub fn cautions(&self) -> &[String] {
        &self.cautions
    }
}

impl<'a> Results<'a> {
    /// `summaries` and `outcome` follow the numbers of [`Study::measured`].
    pub fn of(
        snapshot: Snapshot,
        summaries: Vec<Summary>,
        outcome: impl Fn(usize) -> Result<Outcome> + 'a,
    ) -> Result<Self> {
        let Snapshot { study, withheld, origins, quality, figures, trials, notes, montages, of_other_maps } = snapshot;
        let recipe = study.checked_recipe()?;
        let (mut recordings, mut numbers, mut excluded) = (Vec::new(), Vec::new(), Vec::new());
        for (number, ((file, part), summary)) in measured(&study).zip(summaries).enumerate() {
            let mut summary = withheld.summary(summary);
            let is_incomparable = |own: &&mut Series| {
                of_other_maps.contains(&number) && recipe.form_of(&own.heading) == Form::Microstates
            };
            summary
                .series
                .iter_mut()
                .filter(is_incomparable)
                .flat_map(|own| &mut own.sites)
                .for_each(|site| site.value = f64::NAN);
            if quality.get(file).is_some_and(|notes| notes.review.excluded.is_some()) {
                excluded.push((number, summary));
            } else {
                recordings.push((part.member.clone(), summary));
                numbers.push(number);
            }
        }
        let outcome = Box::new(outcome);
        Ok(Self {
            recipe,
            study,
            recordings,
            numbers,
            excluded,
            origins,
            quality,
            figures,
            trials,
            notes,
            montages,
            outcome,
        })
    }

    /// The summaries' messages are masked already.
    fn snapshot(&self) -> Snapshot {
        Snapshot {
            study: self.study.clone(),
            origins: self.origins.clone(),
            quality: self.quality.clone(),
            trials: self.trials.clone(),
            notes: self.notes.clone(),
            montages: self.montages.clone(),
            ..Snapshot::default()
        }
    }

    /// The recordings that gave no results.
    pub fn failures(&self) -> Vec<Problem> {
        Snapshot { study: self.study.clone(), ..Snapshot::default() }.failures()
    }

    pub fn cohort(&self) -> Cohort<'_> {
        let files: Vec<usize> = measured(&self.study).map(|(file, _)| file).collect();
        let files: Vec<usize> = self.numbers.iter().map(|&number| files[number]).collect();
        let (controls, events) = (self.recipe.design_key(DesignKey::Controls), self.recipe.epochs.names("events"));
        Cohort::of(&self.recordings, &files, controls, &events)
    }

    /// Of one of [`Self::recordings`].
    pub fn outcome(&self, number: usize) -> Result<Outcome> {
        Ok(Outcome { summary: self.recordings[number].1.clone(), ..(self.outcome)(self.numbers[number])? })
    }

    /// `cohort` is that of the [work](crate::workspace::MissingMicrostates) that asks for them.
    pub fn microstates(&self, cohort: f64) -> Result<Microstates> {
        Microstates::fit(&self.cohort(), &self.recipe, &|number| self.outcome(number), cohort)
    }

    /// Of one of [`Study::measured`], excluded or not.
    fn measured_outcome(&self, number: usize) -> Result<Outcome> {
        match self.excluded.iter().find(|(own, _)| *own == number) {
            Some((_, summary)) => Ok(Outcome { summary: summary.clone(), ..(self.outcome)(number)? }),
            None => self.outcome(self.numbers.partition_point(|&own| own < number)),
        }
    }

    fn assessed(&self) -> Result<Vec<Assessed<'_>>> {
        let mut all = Vec::new();
        for (number, (file, part)) in measured(&self.study).enumerate() {
            let figures = match self.figures.get(number) {
                Some(figures) => figures.clone(),
                None => QualityFigures::of(&self.measured_outcome(number)?),
            };
            let notes = self.quality.get(file).cloned().unwrap_or_default();
            all.push(Assessed { member: &part.member, figures, notes, flags: Vec::new() });
        }
        let assessments = assess(&Vec::from_iter(all.iter().map(|own| (&own.figures, &own.notes.stated))));
        all.iter_mut().zip(assessments).for_each(|(own, assessment)| own.flags = assessment.flags);
        Ok(all)
    }

    fn quality_rows(&self) -> Result<Vec<Row<'_>>> {
        let assessed = self.assessed()?;
        let folders = traits::folders(&Vec::from_iter(assessed.iter().map(|own| (own.member, &own.notes))));
        let rows = assessed.iter().zip(&folders).map(|(own, folder)| quality::row(own, folder));
        Ok([tables::header(quality::QUALITY)].into_iter().chain(rows).collect())
    }

    /// Of the one recording if the study has no other, and else of the cohort.
    pub fn report(&self) -> Result<Report> {
        if self.recordings.is_empty() && !self.excluded.is_empty() {
            return Err(Problem::new("Every recording is excluded", "Include one again in Review."));
        }
        let mut cohort = self.cohort();
        let failures = self.failures();
        cohort.warnings.extend(self.study.warnings.iter().cloned());
        let files: Vec<usize> = measured(&self.study).map(|(file, _)| file).collect();
        let notes = |&number: &usize| self.quality.get(files[number]).cloned().unwrap_or_default();
        let outcome = |number: usize| self.outcome(number);
        let mut evidence = Evidence::new(&cohort, &self.recipe, self.numbers.iter().map(notes).collect());
        evidence.outcome = Some(&outcome);
        let inference = Inference::new(&evidence, &self.recipe);
        let (leads, trials) =
            (inference.leads(), Vec::from_iter(self.numbers.iter().filter_map(|&own| self.trials.get(own))));
        let all = Conclusions::new(&evidence, &self.recipe, &inference, &leads, &trials);
        let cautions = cohort::cautions(&all);
        let Document { sections, charts } = match &self.recordings[..] {
            [(member, _)] if failures.is_empty() && self.excluded.is_empty() => {
                recording::document(member, &self.outcome(0)?, &self.recipe)
            }
            _ => cohort::sections(&all, &failures, &self.assessed()?, &cautions),
        };
        let summaries = Vec::from_iter(self.recordings.iter().map(|(_, summary)| summary));
        let about_the_data = super::quality::uncleaned(&self.recipe, &summaries).into_iter().chain(cautions.clone());
        let details = super::details::Details {
            cohort: &cohort,
            recipe: &self.recipe,
            outcome: &outcome,
            sides: &[],
            leads: &[],
        };
        let about_the_data = about_the_data.chain(super::microstates::cautions(&details));
        let checks = if all.checks.balances.is_empty() { Vec::new() } else { findings::checks(&all) };
        Ok(Report {
            sections,
            charts,
            overview: Overview::new(&all, about_the_data.collect()),
            cautions,
            has_comparisons: leads.iter().any(|lead| !lead.best.is_over_trials),
            statistics: findings::statistics(&all),
            checks,
            robustness: findings::robustness(&all),
        })
    }

    /// One of [`plain_files`].
    pub fn write_plain(&self, name: &str, sink: Sink) -> Result<()> {
        let mut each = self.recordings.iter().enumerate();
        match name {
            "features.csv" => {
                let rows = self.recordings.iter().flat_map(|(member, summary)| tables::features(member, summary));
                write_rows([tables::header(tables::FEATURES)].into_iter().chain(rows), sink)
            }
            "features_wide.csv" => write_rows(tables::wide(&self.recordings), sink),
            "pairs.csv" => {
                write_rows([tables::header(tables::PAIRS)], sink)?;
                let mut each = each.filter(|_| self.recipe.has_pairs());
                each.try_for_each(|(number, (member, _))| {
                    write_rows(tables::pairs(member, &self.outcome(number)?), sink)
                })
            }
            "time_courses.csv" => {
                write_rows([tables::header(tables::TIME_COURSES)], sink)?;
                each.try_for_each(|(number, (member, _))| {
                    write_rows(tables::time_courses(member, &self.outcome(number)?, &self.recipe), sink)
                })
            }
            "evoked.csv" => self.write_curves(curves::EVOKED, Form::Evoked, sink),
            "time_frequency.csv" => self.write_curves(curves::TIME_FREQUENCY, Form::TimeFrequency, sink),
            "quality.csv" => write_rows(self.quality_rows()?, sink),
            "recipe.toml" => sink(self.recipe.toml().as_bytes()),
            "study.entrospect" => self.snapshot().save(|number| self.measured_outcome(number), sink),
            _ => Err(Problem::new("the study gives no such file", "Choose another.").in_file(name)),
        }
    }

    fn write_curves(&self, columns: tables::Columns, form: Form, sink: Sink) -> Result<()> {
        write_rows([tables::header(columns)], sink)?;
        self.recordings.iter().enumerate().try_for_each(|(number, (member, _))| {
            write_rows(curves::rows(member, &self.outcome(number)?, &self.recipe, form), sink)
        })
    }

    pub fn workbook(&self, report: &Report) -> Result<Vec<u8>> {
        workbook::write(&self.recordings, &tables::wide(&self.recordings), report, &self.quality_rows()?)
    }

    /// The files that need statistics, but for the figures as PNG, which each face draws with its own fonts.
    pub fn write_report(&self, report: &Report, width: Width, folder: Folder) -> Result<()> {
        let mut write = |name: &str, bytes: &[u8]| folder(name, &mut |sink| sink(bytes));
        write("statistics.csv", report.statistics_csv().as_bytes())?;
        for (name, table) in [("checks.csv", report.checks_csv()), ("robustness.csv", report.robustness_csv())] {
            table.map_or(Ok(()), |table| write(name, table.as_bytes()))?;
        }
        write("results.xlsx", &self.workbook(report)?)?;
        write("report.html", html(self.recipe.title(), &report.sections).as_bytes())?;
        let methods = report.sections.iter().find(|section| section.title == super::methods::TITLE);
        let methods = methods.map_or(String::new(), |section| section.paragraphs.join("\n\n") + "\n");
        write("methods.txt", methods.as_bytes())?;
        write("references.bib", citations::bibtex(&methods).as_bytes())?;
        write_figures(report, width, "figures", folder)
    }
}

/// Each figure as SVG, and its numbers.
pub(crate) fn write_figures(report: &Report, width: Width, inside: &str, folder: Folder) -> Result<()> {
    let figures = report.sections.iter().flat_map(|section| &section.figures);
    for (figure, (name, printed)) in figures.zip(report.printed(width)) {
        folder(&format!("{inside}/{name}.svg"), &mut |sink| sink(printed.svg.as_bytes()))?;
        folder(&format!("{inside}/{name}.csv"), &mut |sink| sink(figure.drawing.numbers.as_bytes()))?;
    }
    Ok(())
}
