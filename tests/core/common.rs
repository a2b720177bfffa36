use entrospect::cleaning::Decisions;
use entrospect::formats::{self, Assumptions, Source};
use entrospect::numeric::random::Random;
use entrospect::problem::Result;
use entrospect::recording::{Channel, Recording};
use entrospect::report::files::Results;
use entrospect::study::saved::{Entry, Part, Study};
use entrospect::study::{Analysis, Member, Outcome, Recipe, Series};
use serde_json::Value;
use std::path::{Path, PathBuf};

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A path among the real recordings, which lie beside the project where they are available at all. A test that calls
/// this is marked `#[ignore]`, and `cargo xtask test` includes it where they are.
pub fn real(path: &str) -> PathBuf {
    let path = project("../shared/data").join(path);
    assert!(path.exists(), "{path:?} is not there");
    path
}

/// Made by `cargo xtask expected`.
pub fn expected(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(project(&format!("tests/expected/{name}.json"))).unwrap()).unwrap()
}

pub fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().unwrap().iter().map(|number| number.as_f64().unwrap_or(f64::NAN)).collect()
}

pub fn rows_of(value: &Value) -> Vec<Vec<f64>> {
    value.as_array().unwrap().iter().map(numbers).collect()
}

/// The largest difference; infinite unless the same values are missing.
pub fn gap(got: &[f64], wanted: &[f64]) -> f64 {
    assert_eq!(got.len(), wanted.len());
    let gap = |(a, b): (&f64, &f64)| if a.is_nan() != b.is_nan() { f64::INFINITY } else { (a - b).abs() };
    got.iter().zip(wanted).map(gap).fold(0.0, f64::max)
}

#[track_caller]
pub fn assert_near(got: &[f64], wanted: &[f64], tolerance: f64) {
    assert!(gap(got, wanted) <= tolerance, "off by {:e}:\n{got:.7?}\n{wanted:.7?}", gap(got, wanted));
}

pub fn at_rate(rate: f64) -> Assumptions {
    Assumptions { rate: Some(rate), ..Assumptions::default() }
}

pub fn open_bytes(bytes: impl Into<Vec<u8>>, assumptions: &Assumptions) -> Result<Recording> {
    formats::open("input", Source::new(bytes.into()), assumptions)
}

pub fn open(path: &Path) -> Recording {
    open_bytes(std::fs::read(path).unwrap(), &Assumptions::default()).unwrap()
}

/// Eight channels, 90 s at 200 Hz.
pub fn seeded() -> Recording {
    open(&project("tests/fixtures/signals.edf"))
}

/// Each channel whole, at its own rate.
pub fn samples(recording: &Recording) -> Vec<Vec<f64>> {
    let read = |(index, channel): (usize, &Channel)| {
        recording.read(&[index], 0..recording.sample_count(channel.rate)).unwrap().remove(0)
    };
    recording.channels.iter().enumerate().map(read).collect()
}

pub fn changed(recording: &Recording, change: impl FnOnce(&mut [Vec<f64>])) -> Recording {
    let mut rows = samples(recording);
    change(&mut rows);
    Recording::from_rows(recording.channels.clone(), rows)
}

pub fn from_rows(rate: f64, rows: Vec<Vec<f64>>) -> Recording {
    Recording::from_rows((0..rows.len()).map(|index| Channel::new(&format!("E{index}"), "V", rate)).collect(), rows)
}

pub fn noise(channels: usize, length: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut random = Random::seeded(seed);
    (0..channels).map(|_| random.normals(length)).collect()
}

pub fn sine(hertz: f64, rate: f64, length: usize) -> Vec<f64> {
    (0..length).map(|sample| (std::f64::consts::TAU * hertz * sample as f64 / rate).sin()).collect()
}

/// Five-second epochs. `prepare` and `epochs` are lines of those sections; each measure is a kind, perhaps with more lines.
pub fn recipe(prepare: &str, epochs: &str, measures: &[&str]) -> String {
    let entry = |measure: &&str| {
        let (kind, keys) = measure.split_once('\n').unwrap_or((measure, ""));
        format!("[[measure]]\nkind = \"{kind}\"\n{keys}\n")
    };
    format!("[prepare]\n{prepare}\n[epochs]\nseconds = 5\n{epochs}\n{}", measures.iter().map(entry).collect::<String>())
}

pub fn try_analyse(recording: &Recording, recipe: &str, decisions: &Decisions) -> Result<Outcome> {
    Analysis::new(recording, &Recipe::parse("recipe", recipe)?)?.whole(decisions, None)
}

pub fn analyse(recording: &Recording, recipe: &str) -> Outcome {
    try_analyse(recording, recipe, &Decisions::default()).unwrap()
}

/// `name` is the measure, then a space and the band if it has one.
pub fn series<'a>(outcome: &'a Outcome, name: &str) -> &'a Series {
    let is_it = |series: &&Series| format!("{} {}", series.heading.measure, series.heading.band).trim() == name;
    outcome.summary.series.iter().find(is_it).unwrap_or_else(|| panic!("no series {name}"))
}

/// At each channel or pair.
pub fn values(outcome: &Outcome, name: &str) -> Vec<f64> {
    outcome.detail.sites(&series(outcome, name).heading).iter().map(|site| site.value).collect()
}

/// The first stretch, as the measures see it.
pub fn prepared(recording: &Recording, recipe: &str, spatial: &entrospect::prepare::Spatial) -> Vec<Vec<f64>> {
    let recipe = Recipe::parse("recipe", recipe).unwrap();
    let analysis = Analysis::new(recording, &recipe).unwrap();
    let (rows, samples) = (analysis.preparation.sensors.len(), analysis.preparation.stretches[0].samples);
    analysis.stream(spatial).read(0..rows, 0, 0..samples, &[]).unwrap().into_iter().map(|(row, _)| row).collect()
}

#[track_caller]
pub fn assert_mentions<T: ToString>(messages: impl IntoIterator<Item = T>, parts: &[&str]) {
    let messages: Vec<String> = messages.into_iter().map(|message| message.to_string()).collect();
    assert!(
        messages.iter().any(|message| parts.iter().all(|part| message.contains(part))),
        "none of {messages:#?} has {parts:?}"
    );
}

pub fn results_of(recipe: &Recipe, outcomes: Vec<(Member, Outcome)>) -> Results<'static> {
    let entry = |(member, _): &(Member, Outcome)| Entry {
        member: member.clone(),
        parts: vec![Part { member: member.clone(), ..Part::default() }],
        ..Entry::default()
    };
    let study = Study { recipe: recipe.toml(), recordings: outcomes.iter().map(entry).collect(), ..Study::default() };
    let summaries = outcomes.iter().map(|(_, outcome)| outcome.summary.clone()).collect();
    Results::new(study, summaries, move |number| Ok(outcomes[number].1.clone())).unwrap()
}

pub fn plain_bytes(results: &Results, name: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut sink = |piece: &[u8]| {
        bytes.extend_from_slice(piece);
        Ok(())
    };
    results.write_plain(name, &mut sink).unwrap();
    bytes
}

pub fn plain_file(results: &Results, name: &str) -> String {
    String::from_utf8(plain_bytes(results, name)).unwrap()
}
