//! Cohorts whose truth is known, for the tests and for `benches/findings.rs`: as files of signals, or as values alone.

use entrospect::cleaning::Decisions;
use entrospect::formats::{self, Assumptions, Files, Place, Source};
use entrospect::numeric::random::Random;
use entrospect::numeric::variance;
use entrospect::recording::labels::standard_position;
use entrospect::recording::{Annotation, Channel, Recording};
use entrospect::report::files::{Report, Results};
use entrospect::signal::fft::{Complex64, RealFft};
use entrospect::study::saved::{Entry, Part, Study};
use entrospect::study::{Analysis, Member, Outcome, Recipe};
use entrospect::workspace::{Arrival, Audience, Digest, Inspection, Workspace};
use std::collections::{BTreeMap, HashMap};

pub const CHANNELS: [&str; 8] = ["F3", "F4", "T7", "C3", "C4", "T8", "O1", "O2"];
const RATE: usize = 128;

/// One person's EEG. The sizes are root mean squares in µV.
#[derive(Clone)]
pub struct Person {
    pub background: f64,
    pub exponent: f64,
    pub alpha: f64,
    pub muscle: f64,
    pub mains: f64,
    pub seconds: usize,
    /// It is filtered to 1.6–30 Hz, and its header says so.
    pub is_prefiltered: bool,
}

impl Person {
    pub fn usual(random: &mut Random) -> Self {
        let exponent = 1.5 + 0.12 * random.normal();
        let mut about = |size: f64, spread: f64| size * libm::exp(spread * random.normal());
        Self {
            background: about(20.0, 0.15),
            exponent,
            alpha: about(10.0, 0.3),
            muscle: about(3.0, 0.5),
            mains: about(2.0, 0.5),
            seconds: 16,
            is_prefiltered: false,
        }
    }

    fn channel(&self, random: &mut Random) -> Vec<f64> {
        let length = self.seconds * RATE;
        let mut fft = RealFft::new(length);
        let mut shaped = |signal: Vec<f64>, gain: &dyn Fn(f64) -> f64| {
            let bins = fft.forward(signal).iter_mut().enumerate();
            bins.for_each(|(bin, value)| *value *= Complex64::from(gain(bin as f64 / self.seconds as f64)));
            fft.inverse().to_vec()
        };
        let parts: [(f64, &dyn Fn(f64) -> f64); 4] = [
            (self.background, &|hertz| libm::pow(hertz.max(1.0), -self.exponent / 2.0)),
            (self.alpha, &|hertz| libm::exp(-(hertz - 10.0).powi(2) / 2.0)),
            (self.muscle, &|hertz| f64::from(hertz > 20.0)),
            (self.mains, &|hertz| f64::from(hertz == 50.0)),
        ];
        let mut sum = vec![0.0; length];
        for (size, gain) in parts {
            let part = shaped(random.normals(length), gain);
            let factor = size / variance(&part).sqrt();
            sum.iter_mut().zip(part).for_each(|(sum, value)| *sum += factor * value);
        }
        let whole = variance(&shaped(sum.clone(), &|_| 1.0)) / variance(&sum);
        let passed = |hertz: f64| if !self.is_prefiltered || (1.6..=30.0).contains(&hertz) { 1.0 } else { 0.01 };
        shaped(sum, &|hertz| passed(hertz) / whole.sqrt())
    }

    pub fn edf(&self, random: &mut Random) -> Vec<u8> {
        let count = CHANNELS.len();
        let mut header = format!(
            "{:8}{:160}01.01.0000.00.00{:<52}{:<8}{:8}{count:<4}",
            "0",
            "X",
            256 * (count + 1),
            self.seconds,
            "1"
        );
        header.extend(CHANNELS.map(|name| format!("{name:16}")));
        let (filter, rate) =
            (if self.is_prefiltered { "HP:1.6Hz LP:30Hz" } else { "HP:0.1Hz LP:64Hz" }, RATE.to_string());
        let fields = [
            ("", 80),
            ("uV", 8),
            ("-327.68", 8),
            ("327.67", 8),
            ("-32768", 8),
            ("32767", 8),
            (filter, 80),
            (&rate, 8),
            ("", 32),
        ];
        header.extend(fields.map(|(text, width)| format!("{text:width$}").repeat(count)));
        let rows = CHANNELS.map(|_| self.channel(random));
        let samples =
            (0..self.seconds).flat_map(|second| rows.iter().flat_map(move |row| &row[second * RATE..][..RATE]));
        header.bytes().chain(samples.flat_map(|value| ((100.0 * value).round() as i16).to_le_bytes())).collect()
    }
}

pub type Folder = Vec<(String, Vec<u8>)>;

/// So many of ADHD, to whom `plant` is done, and as many controls.
pub fn two_groups(size: usize, seed: u64, plant: impl Fn(&mut Person, bool, &mut Random)) -> Folder {
    let mut random = Random::seeded(seed);
    let file = |index: usize| {
        let mut person = Person::usual(&mut random);
        plant(&mut person, index < size, &mut random);
        (format!("study/{}/s{index}.edf", if index < size { "ADHD" } else { "Control" }), person.edf(&mut random))
    };
    (0..2 * size).map(file).collect()
}

/// Measured by the recipe, and by its variants if it lists any.
pub fn workspace(folder: Folder, recipe: &str) -> Workspace<Outcome> {
    let paths = Vec::from_iter(folder.iter().map(|(path, _)| path.clone()));
    let files = Files::new(BTreeMap::from_iter(folder.into_iter().map(|(path, bytes)| (path, Source::new(bytes)))));
    let (mut workspace, mut arrival) = (Workspace::new(Recipe::parse("recipe", recipe).unwrap()), Arrival::default());
    paths.iter().for_each(|path| arrival.add(path, 0, Inspection::of(&files, path, workspace.assumptions(), false)));
    workspace.add(arrival);
    let open = |path: &str| formats::open_at(&Place::new(&files, path), &Assumptions::default()).unwrap();
    for task in workspace.tasks().to_vec() {
        let recording = open(&task.file.as_ref().unwrap().path);
        let outcome = Analysis::new(&recording, workspace.recipe()).unwrap().whole(&task.decisions, None).unwrap();
        let digest = Digest::of(&outcome);
        workspace.finish(&task, Ok((outcome, digest)));
    }
    for batch in if workspace.recipe().lists_variants() { workspace.missing_batches() } else { Vec::new() } {
        let outcome = &workspace.result(&batch.task).unwrap().unwrap().held;
        let trials = batch.run(&open(&batch.task.file.as_ref().unwrap().path), workspace.recipe(), outcome);
        workspace.finish_batch(&batch, trials);
    }
    workspace
}

pub fn report(folder: Folder, recipe: &str) -> Report {
    report_of(&workspace(folder, recipe))
}

pub fn report_of(workspace: &Workspace<Outcome>) -> Report {
    let (snapshot, outcomes) = workspace.snapshot(Audience::Others);
    let summaries = outcomes.iter().map(|outcome| outcome.summary.clone()).collect();
    Results::of(snapshot, summaries, |number| Ok(outcomes[number].clone())).unwrap().report().unwrap()
}

/// Someone's outcome, for [`with_values`] to copy.
pub fn template(measures: &str) -> Outcome {
    let mut random = Random::seeded(0);
    let bytes = Person::usual(&mut random).edf(&mut random);
    let recording = formats::open("a.edf", Source::new(bytes), &Assumptions::default()).unwrap();
    Analysis::new(&recording, &Recipe::parse("", measures).unwrap())
        .unwrap()
        .whole(&Decisions::default(), None)
        .unwrap()
}

pub fn member(subject: &str, group: &str, condition: &str, covariates: &[(&str, String)]) -> Member {
    Member {
        recording: format!("{subject} {condition}"),
        subject: subject.into(),
        group: group.into(),
        condition: condition.into(),
        covariates: covariates.iter().map(|(name, cell)| ((*name).to_owned(), cell.clone())).collect(),
    }
}

/// `value` takes the places of a member and of a site, or of a pair of channels.
pub fn with_values(
    template: &Outcome,
    recipe: &str,
    members: &[Member],
    mut value: impl FnMut(usize, usize) -> f64,
) -> Results<'static> {
    let outcome = |index: usize| {
        let mut outcome = template.clone();
        outcome.summary.facts.fingerprint = index.to_string();
        for series in &mut outcome.summary.series {
            series.sites.iter_mut().enumerate().for_each(|(site, own)| own.value = value(index, site));
            let sites = outcome.detail.measured[series.heading.entry].outputs[series.heading.output].iter_mut();
            if series.heading.family == entrospect::measures::Family::Pairs {
                sites.enumerate().for_each(|(pair, own)| own.value = value(index, pair));
            }
        }
        outcome
    };
    let outcomes: Vec<Outcome> = (0..members.len()).map(outcome).collect();
    let entry = |member: &Member| Entry {
        member: member.clone(),
        parts: vec![Part { member: member.clone(), ..Part::default() }],
        ..Entry::default()
    };
    let study = Study { recipe: recipe.into(), recordings: members.iter().map(entry).collect(), ..Study::default() };
    let summaries = outcomes.iter().map(|outcome| outcome.summary.clone()).collect();
    Results::new(study, summaries, move |number| Ok(outcomes[number].clone())).unwrap()
}

pub type Line = HashMap<String, String>;

pub fn lines(csv: &str) -> Vec<Line> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// NaN for an empty cell.
pub fn number(line: &Line, column: &str) -> f64 {
    line[column].parse().unwrap_or(f64::NAN)
}

/// Of a row of `statistics.csv`.
pub fn means(line: &Line) -> Vec<f64> {
    line["means"].split("; ").map(|named| named.rsplit(": ").next().unwrap().parse().unwrap()).collect()
}

pub fn event(onset: f64, label: &str) -> Annotation {
    Annotation { onset, duration: 0.0, label: label.into() }
}

/// People who each meet the events `a` and `b` in a random order, one a second. `plant` changes the second after one of them, and is
/// given the subject's group, the event's label and the samples of each channel.
pub fn with_events(
    people: usize,
    seconds: usize,
    seed: u64,
    recipe: &str,
    plant: impl Fn(&str, &str, Vec<&mut [f64]>),
) -> Results<'static> {
    let (mut random, mut measured) = (Random::seeded(seed), Vec::new());
    let recipe = Recipe::parse("recipe", recipe).unwrap();
    for subject in 0..people {
        let (person, group) = (Person { seconds, ..Person::usual(&mut random) }, ["A", "B"][subject % 2]);
        let (mut rows, mut annotations) = (CHANNELS.map(|_| person.channel(&mut random)), Vec::new());
        let mut labels = Vec::from_iter((2..seconds).map(|event| ["a", "b"][event % 2]));
        random.shuffle(&mut labels);
        for (second, label) in (1..).zip(labels) {
            annotations.push(event(second as f64, label));
            plant(group, label, rows.iter_mut().map(|row| &mut row[second * RATE..][..RATE]).collect());
        }
        let in_volts = rows.map(|row| Vec::from_iter(row.into_iter().map(|value| 1e-6 * value)));
        let channels =
            CHANNELS.map(|name| Channel { position: standard_position(name), ..Channel::new(name, "V", RATE as f64) });
        let recording = Recording { annotations, ..Recording::from_rows(channels.into(), in_volts.into()) };
        let analysis = Analysis::new(&recording, &recipe).unwrap();
        for label in ["a", "b"] {
            let mut outcome =
                analysis.whole(&Decisions { within: Some(label.into()), ..Decisions::default() }, None).unwrap();
            outcome.summary.facts.fingerprint = subject.to_string();
            measured.push((member(&format!("s{subject}"), group, label, &[]), outcome));
        }
    }
    let entry = |parts: &[(Member, Outcome)]| Entry {
        member: parts[0].0.clone(),
        parts: parts.iter().map(|(member, _)| Part { member: member.clone(), ..Part::default() }).collect(),
        ..Entry::default()
    };
    let study =
        Study { recipe: recipe.toml(), recordings: measured.chunks(2).map(entry).collect(), ..Study::default() };
    let summaries = measured.iter().map(|(_, outcome)| outcome.summary.clone()).collect();
    Results::new(study, summaries, move |number| Ok(measured[number].1.clone())).unwrap()
}

/// For [`with_events`].
pub const AROUND_EVENTS: &str = "checks = false\n[epochs]\nevents = ['a', 'b']\nwindow = [-0.4, 0.6]\nbaseline = [-0.2, 0]\n\
    [[measure]]\nkind = 'evoked'\ninterval = [0.2, 0.4]\n[[measure]]\nkind = 'time_frequency'\nfrequencies = [6, 26]\nfrequency_step = 4\n\
    [[test]]\nkind = 'cluster_permutation'\nformula = 'group * condition'\npermutations = 199\n";
