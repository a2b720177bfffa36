//! What was released and has been replaced. Each item keeps its released behaviour in a few lines over the new code, and
//! is exported at its released path. Nothing new calls these, except to bring an old file up to date.

pub(crate) mod traces;

use crate::cleaning::Verdict;
use crate::findings::evidence::Evidence;
use crate::findings::{Conclusions, Findings, Inference, Row, Tested};
use crate::notice::{Notice, Withheld};
use crate::problem::{Problem, Result, Warning};
use crate::report::Section;
use crate::report::files::Results;
use crate::report::published::STUDIES;
use crate::study::cohort::checks::{self, Described};
use crate::study::design::table::{self, Columns, Participants};
use crate::study::saved::{Snapshot, Study};
use crate::study::{Cohort, Member, Outcome, Recipe, Summary};

#[deprecated(note = "it is now called `argmax`")]
pub fn place_of_largest(values: impl IntoIterator<Item = f64>) -> usize {
    crate::numeric::argmax(values)
}

#[deprecated(note = "it is now called `f_survival`")]
pub fn f_above(f: f64, df1: f64, df2: f64) -> f64 {
    crate::statistics::distributions::f_survival(f, df1, df2)
}

impl Withheld {
    /// For messages that come without a list of what they quote.
    pub(crate) fn quoted_in(messages: &[String]) -> Self {
        let pieces = messages.iter().flat_map(|message| message.split('“').skip(1));
        Self(pieces.map(|piece| piece.rsplit_once('”').map_or(piece, |(inside, _)| inside).to_owned()).collect())
    }
}

/// With everything between quotation marks left out.
fn without_quotations(message: &str) -> String {
    let pieces = message.split('“').enumerate().map(|(index, piece)| match piece.rsplit_once('”') {
        _ if index == 0 => piece.to_owned(),
        Some((_, after)) => format!("“…”{after}"),
        None => String::new(),
    });
    pieces.collect()
}

impl Problem {
    /// Without the names of other files in its words; `file` is the caller's to replace.
    pub fn without_file_names(self) -> Self {
        Self { cause: without_quotations(&self.cause), ..self }
    }
}

impl Warning {
    pub fn without_file_names(&self) -> Self {
        Self(without_quotations(&self.0))
    }
}

impl Summary {
    pub fn without_file_names(mut self) -> Self {
        for warning in self.warnings.iter_mut().chain(&mut self.facts.warnings) {
            *warning = warning.without_file_names();
        }
        self
    }
}

impl Study {
    fn snapshot(&self) -> Snapshot {
        let mut study = self.clone();
        for part in study.recordings.iter_mut().flat_map(|entry| &mut entry.parts).filter(|_| self.has_codes) {
            part.problem = part.problem.take().map(|problem| Problem { file: None, ..problem.without_file_names() });
        }
        Snapshot { study, ..Snapshot::default() }
    }

    pub fn failures(&self) -> Vec<Problem> {
        self.snapshot().failures()
    }

    /// The file. `outcome` gives each of [`Self::measured`] by its number.
    pub fn saved(&self, outcome: impl Fn(usize) -> Result<Outcome>) -> Result<Vec<u8>> {
        self.snapshot().saved(outcome)
    }
}

impl<'a> Results<'a> {
    /// As [`Self::of`], for a study that did not come from a workspace.
    pub fn new(study: Study, summaries: Vec<Summary>, outcome: impl Fn(usize) -> Result<Outcome> + 'a) -> Result<Self> {
        let shown = |summary: Summary| if study.has_codes { summary.without_file_names() } else { summary };
        Self::of(study.snapshot(), summaries.into_iter().map(shown).collect(), outcome)
    }
}

/// A recipe from before the key `follows` showed by its title alone which published study it follows.
pub(crate) fn with_followed_study(toml: &str) -> String {
    let followed = || {
        let mut table = Recipe::parse("", toml).ok()?.table();
        let study =
            STUDIES.iter().find(|study| table.get("title").and_then(|title| title.as_str()) == Some(study.cited_as))?;
        table.insert("follows".into(), study.recipe.into());
        Some(Recipe::check(table).ok()?.toml())
    };
    followed().unwrap_or_else(|| toml.to_owned())
}

/// A study file of version 1 tells rejected epochs from unused ones by the words of their reasons alone.
pub(crate) fn rejected_among(epochs: &[Verdict]) -> usize {
    let is_unused =
        |own: &Verdict| ["outside ", "beyond the limit"].iter().any(|words| own.explanation().starts_with(words));
    epochs.iter().filter(|verdict| verdict.bad && !is_unused(verdict)).count()
}

/// The recording's name without the label that [`by_annotation`](crate::study::cohort::propose::by_annotation) gave it.
/// Other brackets are the file's own.
pub fn file_of(member: &Member) -> &str {
    let name = member.recording.as_str();
    let is_label = |rest: &str| rest.strip_suffix(']').is_some_and(|label| member.condition.ends_with(label.trim()));
    name.match_indices(" [").find(|(at, _)| is_label(&name[at + 2..])).map_or(name, |(at, _)| &name[..at])
}

/// Numbers the files by the members' names, for callers that have nothing else.
fn files_by_name<'a>(members: impl Iterator<Item = &'a Member>) -> Vec<usize> {
    let names: Vec<&str> = members.map(file_of).collect();
    names.iter().map(|name| names.iter().take_while(|other| *other != name).count()).collect()
}

/// The indices of the recordings that can be compared, and what is wrong with the others.
pub fn comparable(all: &[Described]) -> (Vec<usize>, Vec<Warning>) {
    let (included, notices) = checks::judge(all, &files_by_name(all.iter().map(|one| one.member)));
    (included, notices.iter().map(Notice::warning).collect())
}

impl<'a> Cohort<'a> {
    /// As [`Results::cohort`], for recordings that did not come from a workspace.
    pub fn new(recordings: &'a [(Member, Summary)]) -> Self {
        Self::of(recordings, &files_by_name(recordings.iter().map(|(member, _)| member)), None, &[])
    }
}

/// As [`Results::report`], for a cohort that did not come from a workspace. `failures` are the recordings that gave no results.
pub fn of_cohort(cohort: &Cohort, findings: &Findings, recipe: &Recipe, failures: &[Problem]) -> Vec<Section> {
    let evidence = Evidence::new(cohort, recipe, Vec::new());
    // The rows that were given are the ones to show. What they have no room for is found again.
    let again = Inference::new(&evidence, recipe);
    let tested = |row: &Row| {
        let identity = |row: &Row| (row.entry, row.feature, row.level, row.site.clone(), row.term.clone());
        let known = again.rows.iter().find(|own| own.contrast == row.contrast && identity(own) == identity(row));
        known.map_or(Tested::new(row.clone(), row.test.definition()), |own| Tested { row: row.clone(), ..own.clone() })
    };
    let inference = Inference {
        rows: findings.rows.iter().map(tested).collect(),
        selections: findings.selections.clone(),
        notes: findings.notes.clone(),
        left_out: Vec::new(),
        untaken: again.untaken.clone(),
        kept_epochs: findings.kept_epochs.clone(),
    };
    let leads = inference.leads();
    let all = Conclusions::new(&evidence, recipe, &inference, &leads, &[]);
    crate::report::cohort::sections(&all, failures, &[], &crate::report::cohort::cautions(&all)).sections
}

impl Participants {
    /// By the columns that its headings suggest.
    pub fn read(file: &str, bytes: &[u8]) -> Result<Self> {
        let table = Self::load(file, bytes, None)?;
        table.check().map(|()| table)
    }

    /// Fills in the members that it lists, and says what did not match.
    pub fn apply(&self, members: &mut [Member]) -> Vec<Warning> {
        match table::join(self, &Columns::default(), members, &vec![false; members.len()]) {
            Ok(joined) => {
                members.clone_from_slice(&joined.members);
                let is_mismatch = |notice: &&Notice| !notice.recordings.is_empty() || !notice.names.is_empty();
                joined.notices.iter().filter(is_mismatch).map(Notice::warning).collect()
            }
            Err(problem) => vec![Warning(problem.to_string())],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::cohort::propose::by_annotation;

    #[test]
    fn only_an_annotations_brackets_are_taken_off_a_name() {
        let member = Member { recording: "s1 [copy].edf".into(), condition: "pre".into(), ..Default::default() };
        assert_eq!(file_of(&member), "s1 [copy].edf");
        for (part, _) in by_annotation(&member, &["eyes open", "task [2]"]) {
            assert_eq!(file_of(&part), "s1 [copy].edf");
        }
    }
}
