//! Every file that a study gives. The command line writes them to a folder, and the page offers each, or all as a zip.

mod checksums;
mod tables;
mod workbook;

pub use checksums::{Checksums, FILES, KEPT_FOLDER, RECIPE_AS_RUN, is_output};

use super::{Section, citations, html, of_cohort, of_recording};
use crate::csv;
use crate::figures::print::Width;
use crate::findings::Findings;
use crate::problem::{Problem, Result};
use crate::study::recipe::DesignKey;
use crate::study::saved::{Origins, Snapshot, Study};
use crate::study::{Cohort, Member, Outcome, Recipe, Summary};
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
    pub recordings: Vec<(Member, Summary)>,
    origins: Option<Origins>,
    outcome: Box<dyn Fn(usize) -> Result<Outcome> + 'a>,
}

/// What takes time to find, so it is found once for all the files.
#[derive(serde::Serialize, serde::Deserialize)]
pub struct Report {
    pub sections: Vec<Section>,
    statistics: Vec<Row<'static>>,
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

/// The files that need no statistics.
pub fn plain_files(recipe: &Recipe) -> Vec<&'static str> {
    let has_courses = recipe.measures.iter().any(|entry| entry.keeps_time_course());
    let names = ["features.csv", "features_wide.csv", "pairs.csv", "recipe.toml", "study.entrospect"];
    names.into_iter().chain(has_courses.then_some("time_courses.csv")).collect()
}

impl Report {
    pub fn statistics_csv(&self) -> String {
        let mut bytes = Vec::new();
        _ = write_rows(&self.statistics, &mut |piece| {
            bytes.extend_from_slice(piece);
            Ok(())
        });
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

impl<'a> Results<'a> {
    /// `summaries` and `outcome` follow the numbers of [`Study::measured`].
    pub fn of(
        snapshot: Snapshot,
        summaries: Vec<Summary>,
        outcome: impl Fn(usize) -> Result<Outcome> + 'a,
    ) -> Result<Self> {
        let Snapshot { study, withheld, origins } = snapshot;
        let shown = summaries.into_iter().map(|summary| withheld.summary(summary));
        let recordings = study.measured().map(|(_, part)| part.member.clone()).zip(shown).collect();
        Ok(Self { recipe: study.checked_recipe()?, study, recordings, origins, outcome: Box::new(outcome) })
    }

    /// The summaries' messages are masked already.
    fn snapshot(&self) -> Snapshot {
        Snapshot { study: self.study.clone(), withheld: Default::default(), origins: self.origins.clone() }
    }

    /// The recordings that gave no results.
    pub fn failures(&self) -> Vec<Problem> {
        self.snapshot().failures()
    }

    pub fn cohort(&self) -> Cohort<'_> {
        let entries = self.study.recordings.iter().enumerate();
        let files = entries
            .flat_map(|(index, entry)| entry.parts.iter().filter(|part| part.problem.is_none()).map(move |_| index));
        Cohort::of(&self.recordings, &files.collect::<Vec<_>>(), self.recipe.design_key(DesignKey::Controls))
    }

    pub fn outcome(&self, number: usize) -> Result<Outcome> {
        Ok(Outcome { summary: self.recordings[number].1.clone(), ..(self.outcome)(number)? })
    }

    /// Of the one recording if the study has no other, and else of the cohort.
    pub fn report(&self) -> Result<Report> {
        let mut cohort = self.cohort();
        let failures = self.failures();
        cohort.warnings.extend(self.study.warnings.iter().cloned());
        let findings = Findings::new(&cohort, &self.recipe);
        let sections = match &self.recordings[..] {
            [(member, _)] if failures.is_empty() => of_recording(member, &self.outcome(0)?, &self.recipe),
            _ => of_cohort(&cohort, &findings, &self.recipe, &failures),
        };
        let owned = |cell: Cell| match cell {
            Cell::Text(text) => Cell::Text(text.into_owned().into()),
            Cell::Number(value) => Cell::Number(value),
        };
        let rows = tables::statistics(&cohort, &findings).map(|row| row.into_iter().map(owned).collect());
        Ok(Report { sections, statistics: [tables::header(tables::STATISTICS)].into_iter().chain(rows).collect() })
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
            "recipe.toml" => sink(self.recipe.toml().as_bytes()),
            "study.entrospect" => sink(&self.snapshot().saved(|number| self.outcome(number))?),
            _ => Err(Problem::new("the study gives no such file", "Choose another.").in_file(name)),
        }
    }

    pub fn workbook(&self, report: &Report) -> Result<Vec<u8>> {
        workbook::write(&self.recordings, &tables::wide(&self.recordings), &report.statistics)
    }

    /// The files that need statistics, but for the figures as PNG, which each face draws with its own fonts.
    pub fn write_report(&self, report: &Report, width: Width, folder: Folder) -> Result<()> {
        let mut write = |name: &str, bytes: &[u8]| folder(name, &mut |sink| sink(bytes));
        write("statistics.csv", report.statistics_csv().as_bytes())?;
        write("results.xlsx", &self.workbook(report)?)?;
        write("report.html", html(self.recipe.title(), &report.sections).as_bytes())?;
        let methods = report.sections.iter().find(|section| section.title == super::methods::TITLE);
        let methods = methods.map_or(String::new(), |section| section.paragraphs.join("\n\n") + "\n");
        write("methods.txt", methods.as_bytes())?;
        write("references.bib", citations::bibtex(&methods).as_bytes())?;
        for figure in report.sections.iter().flat_map(|section| &section.figures) {
            write(&format!("figures/{}.svg", figure.name), width.printed(&figure.drawing).svg.as_bytes())?;
            write(&format!("figures/{}.csv", figure.name), figure.drawing.numbers.as_bytes())?;
        }
        Ok(())
    }
}
