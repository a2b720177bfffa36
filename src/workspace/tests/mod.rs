//! A face in memory, which drives a workspace as the page does.

mod drops;
mod edits;
mod properties;
mod saving;

use super::*;
use crate::cleaning::{Choice, Decisions};
use crate::formats::{self, Files, Place, Source};
use crate::notice::Code;
use crate::numeric::random::Random;
use crate::study::saved::{self, Labels, Opened};
use crate::study::{Analysis, Member, Outcome};
use std::collections::BTreeMap;

const RECIPE: &str = "[epochs]\nseconds = 2\n[[measure]]\nkind = \"lempel_ziv\"\n";

type File = (String, Vec<u8>);

/// Four seconds of noise as a table, which states its rate only if it has times.
fn samples(seed: u64, has_times: bool) -> Vec<u8> {
    let mut random = Random::seeded(seed);
    let time = |text: String| if has_times { text + "," } else { String::new() };
    let row =
        |row| format!("{}{:.3},{:.3}\n", time((f64::from(row) / 100.0).to_string()), random.normal(), random.normal());
    (time("time".into()) + "Cz,Pz\n" + &(0..400).map(row).collect::<String>()).into_bytes()
}

/// Each with samples of its own, which the same path always gives again.
fn recordings(paths: &str) -> Vec<File> {
    let seed = |path: &str| path.bytes().fold(0, |seed: u64, byte| seed.wrapping_mul(31) ^ u64::from(byte));
    paths.split(' ').map(|path| (path.to_owned(), samples(seed(path), true))).collect()
}

fn file(path: &str, content: impl Into<Vec<u8>>) -> Vec<File> {
    vec![(path.to_owned(), content.into())]
}

struct Face {
    workspace: Workspace<Outcome>,
    shelves: BTreeMap<u32, BTreeMap<String, Source>>,
}

impl Face {
    fn with(files: Vec<File>) -> Self {
        let mut face = Self { workspace: Workspace::default(), shelves: BTreeMap::new() };
        face.edit(Edit::RecipeText { toml: RECIPE.into() });
        face.drop(files);
        face
    }

    fn files(&self, shelf: u32) -> Files {
        Files::new(self.shelves[&shelf].clone())
    }

    fn drop(&mut self, files: Vec<File>) -> Added {
        let paths: Vec<String> = files.iter().map(|(path, _)| path.clone()).collect();
        let mut arrival = Arrival::default();
        arrival.shelf = self.workspace.shelve(&paths);
        let sources = files.into_iter().map(|(path, bytes)| (path, Source::new(bytes)));
        let copied = self.workspace.shelf_copied_by(arrival.shelf).map(|shelf| self.shelves[&shelf].clone());
        self.shelves.entry(arrival.shelf).or_insert(copied.unwrap_or_default()).extend(sources);
        let files = self.files(arrival.shelf);
        let listing = list(&files, "", paths);
        arrival.passed_over = listing.passed_over;
        for path in listing.candidates {
            arrival.add(
                &path,
                0,
                Inspection::of(&files, &path, self.workspace.assumptions(), self.workspace.wants_hashes()),
            );
        }
        let added = self.workspace.add(arrival);
        self.inspect_again();
        added
    }

    fn inspect_again(&mut self) {
        let inspect = |file: RecordingFile| {
            let (assumptions, with_hash) = (self.workspace.assumptions(), self.workspace.wants_hashes());
            let inspection = Inspection::of(&self.files(file.shelf), &file.path, assumptions, with_hash);
            (file, inspection)
        };
        let inspections: Vec<_> = self.workspace.stale().into_iter().map(inspect).collect();
        self.workspace.update(inspections);
    }

    fn edit(&mut self, edit: Edit) {
        self.workspace.edit(edit).unwrap();
        self.inspect_again();
    }

    /// Gives how many tasks were missing.
    fn measure(&mut self) -> usize {
        let missing: Vec<Task> = self.workspace.missing().cloned().collect();
        for task in &missing {
            let file = task.file.as_ref().unwrap();
            let recording =
                formats::open_at(&Place::new(&self.files(file.shelf), &file.path), self.workspace.assumptions());
            let outcome = Analysis::new(&recording.unwrap().annotated(&file.annotations), self.workspace.recipe())
                .and_then(|analysis| analysis.whole(&task.decisions, None));
            self.workspace.finish(task, outcome.map(|outcome| (outcome, Digest::default())));
        }
        missing.len()
    }

    fn hash(&mut self) {
        for file in self.workspace.unhashed() {
            let sha256 = saved::content_hash(&self.files(file.shelf), &file.parts).unwrap();
            self.workspace.set_hash(&file, &sha256);
        }
    }

    fn save(&mut self, audience: Audience) -> Vec<u8> {
        self.measure();
        self.hash();
        let (snapshot, outcomes) = self.workspace.snapshot(audience);
        snapshot.saved(|number| Ok(outcomes[number].clone())).unwrap()
    }

    fn open(&mut self, study: Vec<u8>) {
        self.hash();
        let (study, outcomes) = SavedStudy::read(&Opened::new(Source::new(study)).unwrap(), Ok).unwrap();
        self.workspace.open(study, outcomes).unwrap();
        self.inspect_again();
    }

    fn members(&self) -> Vec<Member> {
        self.workspace.view().recordings.into_iter().map(|row| row.member).collect()
    }

    /// Each as `subject|group|condition`.
    fn labels(&self) -> Vec<String> {
        self.members()
            .iter()
            .map(|member| format!("{}|{}|{}", member.subject, member.group, member.condition))
            .collect()
    }

    fn ids(&self) -> Vec<RecordingId> {
        self.workspace.view().recordings.iter().map(|row| row.id).collect()
    }

    fn codes(&self) -> Vec<Code> {
        self.workspace.notices().iter().map(|notice| notice.code.clone()).collect()
    }

    fn set_group(&mut self, recordings: &[RecordingId], group: &str) {
        let labels = Labels { group: Some(group.into()), ..Labels::default() };
        self.edit(Edit::Label { recordings: recordings.to_vec(), labels });
    }

    fn mark_bad(&mut self, recording: RecordingId, channel: &str) {
        self.edit(Edit::Decide {
            recording,
            choice: Choice::Channel { name: channel.into(), bad: true, by_rule: false },
        });
    }

    /// Each task's values, or `None` where it has none.
    fn values(&self) -> Vec<Option<String>> {
        let values = |task| Some(format!("{:?}", self.workspace.result(task)?.ok()?.held.summary.series));
        self.workspace.tasks().iter().map(values).collect()
    }
}

const TWO_GROUPS: &str = "d/ADHD/a1.csv d/ADHD/a2.csv d/Control/c1.csv d/Control/c2.csv";
