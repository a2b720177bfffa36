//! Takes arbitrary bytes as the page takes a drop. The fuzzer and the tests share it.

use entrospect::cleaning::Decisions;
use entrospect::clinical::Reference;
use entrospect::formats::archive::Packer;
use entrospect::formats::{self, Assumptions, Files, Place, Source};
use entrospect::problem::Result;
use entrospect::recording::Recording;
use entrospect::report::clinical::Review;
use entrospect::report::files::{Results, plain_files};
use entrospect::study::companion::{self, Companion};
use entrospect::study::saved::Opened;
use entrospect::study::{Analysis, Facts, Member, Outcome, Recipe};
use entrospect::{report, simulate};
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// Stands between the files of a drop, each of which is its name, a line break and its bytes.
pub const SEPARATOR: &[u8] = b"\n--next file--\n";
const QUICK: &str = "[prepare]\n[epochs]\nseconds = 2\n[[measure]]\nkind = \"relative_power\"\n";

fn unbundled(bundle: &[u8]) -> BTreeMap<String, Vec<u8>> {
    let (mut files, mut start) = (BTreeMap::new(), 0);
    for end in memchr::memmem::find_iter(bundle, SEPARATOR).chain([bundle.len()]) {
        let mut halves = bundle[start..end].splitn(2, |&byte| byte == b'\n');
        if let (Some(name), Some(bytes)) = (halves.next(), halves.next()) {
            files.insert(String::from_utf8_lossy(name).into_owned(), bytes.to_vec());
        }
        start = end + SEPARATOR.len();
    }
    files
}

/// The fate of each file. What is read is also analysed and drawn if `is_thorough`, which takes far longer.
pub fn take(bundle: &[u8], is_thorough: bool) -> Vec<Result<()>> {
    let dropped = unbundled(bundle);
    // A study comes unpacked, or its checksums would stop nearly every change.
    if dropped.contains_key("study.json") {
        return vec![study(&dropped, is_thorough)];
    }
    let sources = dropped.iter().map(|(path, bytes)| (path.clone(), Source::new(bytes.clone())));
    let files = Files::new(sources.collect::<BTreeMap<_, _>>());
    let listing = formats::parts::list(&files, "", dropped.keys().cloned());
    let each = listing.candidates.iter().take(8).map(|path| match dropped.get(path) {
        Some(bytes) if Reference::recognises(bytes) => reference(bytes, is_thorough),
        _ => file(&Place::new(&files, path), is_thorough),
    });
    each.chain(listing.failed.into_iter().map(|(_, problem)| Err(problem))).collect()
}

fn file(place: &Place, is_thorough: bool) -> Result<()> {
    let assumptions = Assumptions { rate: Some(100.0), ..Assumptions::default() };
    let problem = match companion::refuse_by_name(&place.path).and_then(|()| formats::open_at(place, &assumptions)) {
        Ok(opened) => return recording(&opened, is_thorough),
        Err(problem) => problem,
    };

    match companion::read(&place.path, &place.source()?)?.ok_or(problem)? {
        Companion::Recipe(recipe) if is_thorough => {
            drawn(&Recording::from_rows(EXAMPLE.0.clone(), EXAMPLE.1.clone()), &recipe)
        }
        Companion::Recipe(recipe) => Recipe::parse("", &recipe.toml()).map(drop),
        Companion::Channels(list) => {
            let assumptions = Assumptions { channels: Some(list), ..assumptions };
            formats::open("a.csv", Source::new(b"1,2,3,4\n".repeat(50)), &assumptions).map(drop)
        }
        Companion::Participants(table) => {
            table.apply(&mut [Member { recording: "sub-01.edf".into(), ..Member::default() }]);
            Ok(())
        }
    }
}

type Rows = (Vec<entrospect::recording::Channel>, Vec<Vec<f64>>);

static EXAMPLE: LazyLock<Rows> = LazyLock::new(|| {
    let whole = simulate::cohort(1, 1)[0].recording(12.0);
    (whole.channels[..4].to_vec(), whole.read(&[0, 1, 2, 3], 0..whole.sample_count(whole.rate())).unwrap())
});

fn recording(recording: &Recording, is_thorough: bool) -> Result<()> {
    let mut values = 0;
    for (rate, channels) in recording.channels_by_rate() {
        let count = recording.sample_count(rate);
        let some = count.min(1 + 50_000 / channels.len() as u64);
        recording.read(&channels, 0..some)?;
        recording.read(&channels, count - some.min(9)..count)?;
        values += count * channels.len() as u64;
    }
    Facts::of(recording)?;
    if is_thorough && values < 1_000_000 { drawn(recording, &Recipe::parse("", QUICK)?) } else { Ok(()) }
}

fn drawn(recording: &Recording, recipe: &Recipe) -> Result<()> {
    let outcome = Analysis::new(recording, recipe)?.whole(&Decisions::default(), None)?;
    report::of_recording(&Member::default(), &outcome, recipe);
    Ok(())
}

fn study(members: &BTreeMap<String, Vec<u8>>, is_thorough: bool) -> Result<()> {
    let mut packer = Packer::default();
    members.iter().try_for_each(|(name, bytes)| packer.add(name, bytes))?;
    let file = Opened::new(Source::new(packer.finish()?))?;
    let summaries = (0..file.study.measured().count()).map(|number| Ok(file.outcome(number)?.summary));
    let results = Results::new(file.study.clone(), summaries.collect::<Result<_>>()?, |number| file.outcome(number))?;
    if is_thorough {
        plain_files(&results.recipe).into_iter().try_for_each(|name| results.write_plain(name, &mut |_| Ok(())))?;
        results.report()?;
    }
    Ok(())
}

fn reference(bytes: &[u8], is_thorough: bool) -> Result<()> {
    static VISIT: LazyLock<Outcome> = LazyLock::new(|| {
        let recipe = Reference::read(include_bytes!("../../fixtures/reference-version-1.json")).unwrap().recipe();
        let recording = simulate::cohort(1, 9)[0].recording(20.0);
        Analysis::new(&recording, &recipe.unwrap()).unwrap().whole(&Decisions::default(), None).unwrap()
    });
    let reference = Reference::read(bytes)?;
    reference.description();
    let review = Review { visit: ("", &VISIT), earlier: None, reference: Some(&reference), age: Some(9.0), notes: "" };
    if is_thorough { review.sections(false).map(drop) } else { Ok(()) }
}
