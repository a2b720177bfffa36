//! References, the single-case scores, and two visits.

use crate::command_line::entrospect;
use crate::common::*;
use entrospect::clinical::{Comparison, Description, Reference, visits, with_time_courses};
use entrospect::formats::channel_list::ChannelList;
use entrospect::formats::{Assumptions, files};
use entrospect::numeric::random::Random;
use entrospect::recording::{Annotation, Channel, Recording, Unit, labels};
use entrospect::report::Section;
use entrospect::report::clinical::Review;
use entrospect::simulate;
use entrospect::statistics::single_case::{Norm, best_power};
use entrospect::study::{Analysis, Cohort, Level, Member, Recipe, Summary};

const ALL: [Level; 3] = [Level::Channel, Level::Region, Level::All];

fn control(name: &str, age: Option<f64>) -> Member {
    let covariates = age.map(|age| ("age".to_owned(), age.to_string())).into_iter().collect();
    Member { recording: name.into(), subject: name.into(), group: "Control".into(), covariates, ..Member::default() }
}

fn reference(controls: &[(Member, Summary)], recipe: &Recipe) -> Reference {
    Reference::read(Reference::of(&Cohort::new(controls), recipe, None, None).unwrap().text().as_bytes()).unwrap()
}

#[test]
fn the_scores_agree_with_scipy_and_statsmodels() {
    let wanted = &expected("clinical");
    let (values, ages) = (numbers(&wanted["values"]), numbers(&wanted["ages"]));
    for (name, ages, power) in
        [("plain", None, 1.0), ("by_age", Some(&ages[..]), 1.0), ("logarithm", Some(&ages[..]), 0.0)]
    {
        let score = Norm::fit(&values, ages, power).unwrap().score(3.1, 12.5, power).unwrap();
        assert_near(&[&[score.t, score.p, score.z][..], &score.expected].concat(), &numbers(&wanted[name]), 1e-6);
    }
}

#[test]
fn five_percent_lie_outside_at_every_age_even_when_skewed_and_the_controls_are_few() {
    let mut random = Random::seeded(1);
    let ages: Vec<f64> = (0..12).map(|index| 8.0 + f64::from(index) * 5.0 / 11.0).collect();
    for (shape, power) in [((|value| value + 9.0) as fn(f64) -> f64, 1.0), (f64::exp, 0.0)] {
        let mut draw = |age: f64| shape(0.3 * (age - 10.0) + 0.8 * random.normal());
        let (mut outside, mut chosen) = ([[0.0; 2]; 2], 0);
        for _ in 0..200 {
            let sites: Vec<Vec<f64>> = (0..20).map(|_| ages.iter().map(|&age| draw(age)).collect()).collect();
            let found = best_power(&sites, Some(&ages));
            chosen += usize::from(found == power);
            for (values, (end, age)) in
                sites.iter().flat_map(|values| [8.0, 13.0].into_iter().enumerate().map(move |end| (values, end)))
            {
                let score = Norm::fit(values, Some(&ages), found).unwrap().score(draw(age), age, found).unwrap();
                outside[end][usize::from(score.z > 0.0)] += f64::from(score.p < 0.05) / 4000.0;
            }
        }
        // Each tail at each end; the standard error is 0.0025.
        assert_near(outside.as_flattened(), &[0.025; 4], 0.009);
        assert!(chosen > 180, "{chosen}");
    }
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn a_real_control_left_out_of_the_reference_lies_outside_at_about_five_percent_of_sites() {
    let folder = real("cohorts/adhd-eeg");
    let channels = ChannelList::read("", &std::fs::read(folder.join("channels.tsv")).unwrap()).unwrap();
    let (assumptions, recipe) =
        (Assumptions { channels: Some(channels), ..at_rate(128.0) }, Recipe::built_in("overview").unwrap());
    let own = crate::formats::folder(&folder)
        .into_iter()
        .filter(|(path, _)| path.starts_with("Control") && files::extension(path) == "mat");
    let controls: Vec<_> = own
        .map(|(path, bytes)| {
            (control(&path, None), analyse(&open_bytes(bytes, &assumptions).unwrap(), &recipe.toml()).summary)
        })
        .collect();
    let (mut outside, mut all) = (0, 0);
    for left_out in 0..controls.len() {
        let others = [&controls[..left_out], &controls[left_out + 1..]].concat();
        let counts = Comparison::new(&reference(&others, &recipe), &controls[left_out].1, None).unwrap().outside(&ALL);
        (outside, all) = (outside + counts.0, all + counts.1);
    }
    println!("{outside} of {all} sites lie outside");
    assert!(all == 60 * 6 * 25 && (0.035..0.065).contains(&(outside as f64 / all as f64)), "{outside} of {all}");
}

#[test]
fn a_planted_regional_change_is_found_at_the_youngest_and_the_oldest_age() {
    let recipe = Recipe::parse("", &recipe("band_pass = [1.5, 40]", "", &["fuzzy_entropy"])).unwrap();
    let mut children = simulate::cohort(50, 3).into_iter().filter(|child| !child.has_adhd);
    let measured = |recording| analyse(&recording, &recipe.toml()).summary;
    let controls: Vec<_> = children
        .by_ref()
        .take(23)
        .map(|child| (control(&child.name, Some(child.age)), measured(child.recording(20.0))))
        .collect();
    let reference = reference(&controls, &recipe);
    assert_eq!((reference.subjects, reference.ages), (23, Some((8.0, 13.0))));
    assert!(!reference.text().contains("sim-") && reference.text().len() < 40_000);
    for (mut child, age) in children.zip([8.0, 13.0]) {
        child.age = age;
        let usual = child.recording(20.0);
        let smoothed = changed(&usual, |rows| {
            let at_back = rows.iter_mut().zip(&usual.channels).filter(|(_, channel)| {
                entrospect::recording::regions::of_five(channel.position.unwrap()) == "posterior"
            });
            at_back.for_each(|(row, _)| {
                *row = entrospect::signal::fir::Fir::band_pass(0.0, 12.0, simulate::RATE).apply(row)
            });
        });
        let outside = |summary: Summary| {
            let comparison = Comparison::new(&reference, &summary, Some(age)).unwrap();
            comparison.measures[0]
                .scored()
                .filter(|(site, score)| site.level == Level::Region && score.p < 0.01)
                .map(|(site, _)| site.name.clone())
                .collect::<Vec<_>>()
        };
        assert_eq!(
            (outside(measured(usual)), outside(measured(smoothed))),
            (vec![], vec!["posterior".to_owned()]),
            "at {age}"
        );
    }
}

#[test]
fn a_reference_of_version_1_opens_and_refuses_or_flags_what_is_unlike_it() {
    let bytes = std::fs::read(project("tests/fixtures/reference-version-1.json")).unwrap();
    let reference = Reference::read(&bytes).unwrap();
    assert_eq!(reference.text().as_bytes(), bytes);
    let (toml, like) = (reference.recipe().unwrap().toml(), simulate::cohort(1, 9)[0].recording(20.0));
    let compared = |recording: &Recording, age| {
        Comparison::new(&reference, &analyse(recording, &toml).summary, age)
            .map(|comparison| [comparison.poor, comparison.unlike].concat())
    };
    assert_eq!(compared(&like, Some(10.0)), Ok(Vec::new()));
    assert_mentions(compared(&like, Some(30.0)).unwrap(), &["age of 30", "outside"]);
    assert_mentions(compared(&like, None).err(), &["age in years"]);
    assert_mentions(compared(&seeded(), Some(10.0)).err(), &["EEG channels", "magnetometer"]);
    let mut slower = changed(&like, |_| {});
    slower.channels.iter_mut().for_each(|channel| channel.rate = 128.0);
    assert_mentions(compared(&slower, Some(10.0)).err(), &["128 Hz", "169.55 Hz"]);

    let mut marked = like;
    marked.annotations.push(Annotation { onset: 0.0, duration: 14.0, label: "BAD".into() });
    let outcome = analyse(&marked, &toml);
    let sections =
        Review { visit: ("a", &outcome), earlier: None, reference: Some(&reference), age: Some(10.0), notes: "" }
            .sections(true)
            .unwrap();
    assert_eq!(sections[0].title, "Signal quality is poor");
    assert_mentions(Reference::read(&bytes[..500]).err(), &["damaged"]);
    assert_mentions(
        Reference::read(String::from_utf8(bytes).unwrap().replacen("\"version\":1", "\"version\":3", 1).as_bytes())
            .err(),
        &["version 3", "newer"],
    );
}

#[test]
fn another_eeg_reference_is_flagged() {
    let recipe = Recipe::parse("", &recipe("", "", &["lempel_ziv"])).unwrap();
    let against = |electrode: &str, seed: u64| {
        let mut recording = from_rows(100.0, noise(2, 1000, seed));
        recording
            .channels
            .iter_mut()
            .zip(["C3", "C4"])
            .for_each(|(channel, site)| channel.name = format!("{site}-{electrode}"));
        analyse(&recording, &recipe.toml()).summary
    };
    let reference = reference(
        &(0..6).map(|seed| (control(&seed.to_string(), None), against("LE", seed))).collect::<Vec<_>>(),
        &recipe,
    );
    assert_mentions(
        Comparison::new(&reference, &against("CPz", 9), None).unwrap().unlike,
        &["referenced to CPZ", "controls to LE"],
    );
}

#[test]
fn a_change_between_visits_is_found_where_it_is_and_seldom_where_it_is_not() {
    let toml =
        with_time_courses(&Recipe::parse("", &recipe("", "", &["fuzzy_entropy", "relative_power"])).unwrap()).toml();
    let visit = |seed: u64, alpha: f64| {
        let mut rows = noise(8, 18_000, seed);
        rows[5..].iter_mut().for_each(|row| entrospect::numeric::add_scaled(row, alpha, &sine(10.0, 200.0, 18_000)));
        analyse(&Recording::from_rows(seeded().channels, rows), &toml)
    };
    let (earlier, later) = (visit(0, 0.0), visit(1, 1.0));
    let changes = visits::changes(&earlier, &later).unwrap();
    let alpha: Vec<_> = changes
        .iter()
        .filter(|change| change.heading.band == "alpha" && change.p < 1e-3 && change.size > 0.0)
        .map(|change| change.region)
        .collect();
    assert_eq!(alpha, ["posterior", "all"]);
    let p: Vec<f64> = (1..20)
        .flat_map(|pair| {
            visits::changes(&visit(2 * pair, 0.0), &visit(2 * pair + 1, 0.0))
                .unwrap()
                .iter()
                .map(|change| change.p)
                .collect::<Vec<_>>()
        })
        .collect();
    let share = p.iter().filter(|&&p| p < 0.05).count() as f64 / p.len() as f64;
    assert!(p.len() == 19 * 30 && (0.01..0.075).contains(&share), "{share} of {}", p.len());
}

const SITES: [&str; 10] = ["Fp1", "Fp2", "F7", "F8", "T3", "T4", "P3", "P4", "O1", "O2"];
const RATE: f64 = 128.0;

/// A minute of falling background that neighbours share, with sines of these frequencies and microvolts at some sites.
fn patient(seed: u64, planted: &[(&[&str], f64, f64)]) -> Recording {
    let length = 60 * RATE as usize;
    let (mut channels, white) = (SITES.map(|name| Channel::new(name, "V", RATE)), noise(SITES.len() + 1, length, seed));
    labels::place(&mut channels);
    let row = |(name, own): (&&str, &Vec<f64>)| {
        let falling = own.iter().zip(&white[SITES.len()]).scan(0.0, |level, (own, shared)| {
            *level = 0.9 * *level + 2e-6 * (own + shared);
            Some(*level)
        });
        let mut row = Vec::from_iter(falling);
        for (_, hertz, size) in planted.iter().filter(|own| own.0.contains(name)) {
            entrospect::numeric::add_scaled(&mut row, 1e-6 * size, &sine(*hertz, RATE, length));
        }
        row
    };
    Recording::from_rows(channels.to_vec(), SITES.iter().zip(&white).map(row).collect())
}

fn plain_recipe() -> Recipe {
    with_time_courses(&Recipe::parse("", &recipe("", "", &["relative_power", "absolute_power"])).unwrap())
}

fn described(recording: &Recording) -> (Description, Vec<Section>) {
    let recipe = plain_recipe();
    let analysis = Analysis::new(recording, &recipe).unwrap();
    let outcome = analysis.whole(&Default::default(), None).unwrap();
    let description = Description::of(&analysis, &outcome).unwrap();
    let review = Review { visit: ("a", &outcome), earlier: None, reference: None, age: None, notes: "" };
    let sections = review.described(std::slice::from_ref(&description), true).unwrap();
    (description, sections)
}

#[test]
fn a_planted_rhythm_and_a_one_sided_slowing_are_reported_where_they_are() {
    let planted = patient(1, &[(&["O1", "P3"], 9.5, 12.0), (&["O2", "P4"], 8.2, 12.0), (&["F7", "T3"], 2.5, 20.0)]);
    let (description, sections) = described(&planted);
    assert_near(&description.rhythm_hertz().map(Option::unwrap), &[9.5, 8.2], 0.05);
    assert_mentions(&sections[1].paragraphs, &["On the left (P3 and O1), it is at 9.5 Hz"]);
    assert_mentions(&sections[1].paragraphs, &["reactivity was not measured"]);
    let slowing = "The left has at least twice the power of the other side in delta at F7 / F8 and T3 / T4.";
    assert_eq!(sections[2].paragraphs[0], slowing);
    assert!(!sections[2].paragraphs[1].starts_with("The right"));
}

#[test]
fn a_background_alone_has_no_rhythm_and_no_asymmetry() {
    for seed in 0..20 {
        let (description, sections) = described(&patient(seed, &[]));
        assert_eq!((description.rhythm_hertz(), sections[0].title.as_str()), ([None; 2], "Signal quality"));
        assert_mentions(&sections[2].paragraphs, &["In no pair and band"]);
    }
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn the_real_rhythm_reacts_to_opening_the_eyes() {
    // By MNE, the power of O1 at 8–13 Hz falls by under 30% in these people, and by over 50% in the others.
    const WEAK: [&str; 4] = ["S005", "S006", "S056", "S058"];
    let files = crate::formats::folder(&real("cohorts/eyes-open-closed"));
    let people = Vec::from_iter(files.keys().filter_map(|path| path.strip_suffix("R01.edf")));
    assert_eq!(people.len(), 16);
    for person in people {
        let [open, closed] =
            &["R01", "R02"].map(|run| open(&real(&format!("cohorts/eyes-open-closed/{person}{run}.edf"))));
        let rows = samples(open).into_iter().zip(samples(closed)).map(|both| [both.0, both.1].concat());
        let mut both = Recording::from_rows(open.channels.clone(), rows.collect());
        let marker = |onset: f64, label: &str| Annotation { onset, duration: 0.0, label: label.into() };
        both.annotations = vec![marker(0.0, "Eyes open"), marker(open.seconds(), "Eyes closed")];
        let sentence = described(&both).1.swap_remove(1).paragraphs.swap_remove(0);
        let on_the_left = sentence.split("its power is ").nth(1).and_then(|rest| rest.split_once('%'));
        let fall: f64 = on_the_left.map_or(0.0, |(percent, _)| percent.parse().unwrap());
        assert_eq!(fall < 50.0, WEAK.contains(&person), "{person}: {sentence}");
    }
}

#[test]
fn nothing_is_said_of_a_recording_with_too_little_signal() {
    let mut marked = patient(1, &[(&["O1", "O2"], 9.5, 12.0)]);
    marked.annotations.push(Annotation { onset: 0.0, duration: 54.0, label: "BAD".into() });
    let sections = described(&marked).1;
    assert_eq!(Vec::from_iter(sections.iter().map(|own| &own.title)), ["Signal quality is poor", "Not described"]);
}

#[test]
fn visits_with_the_eyes_in_another_state_are_said_first_and_an_impossible_age_is_refused() {
    let recipe = plain_recipe();
    let [(later, now), (earlier, before)] = [(1, "Eyes closed"), (2, "Eyes open")].map(|(seed, label)| {
        let mut recording = patient(seed, &[]);
        recording.annotations.push(Annotation { onset: 0.0, duration: 0.0, label: label.into() });
        let analysis = Analysis::new(&recording, &recipe).unwrap();
        let outcome = analysis.whole(&Default::default(), None).unwrap();
        let description = Description::of(&analysis, &outcome).unwrap();
        (outcome, description)
    });
    let review = Review { visit: ("b", &later), earlier: Some(("a", &earlier)), reference: None, age: None, notes: "" };
    let sections = review.described(&[now, before], true).unwrap();
    assert_mentions(&sections[1].warnings, &["closed in 0% and open in 100% of the earlier visit"]);
    assert_mentions(Review { age: Some(900.0), ..review }.sections(true).err(), &["no possible age"]);
}

#[test]
fn absolute_values_are_not_scored_against_a_reference_in_another_unit() {
    let recipe = plain_recipe();
    let in_counts = |seed: u64| {
        let mut recording = changed(&patient(seed, &[]), |rows| rows.iter_mut().flatten().for_each(|own| *own *= 1e7));
        recording.channels.iter_mut().for_each(|channel| channel.unit = Unit::Unknown);
        analyse(&recording, &recipe.toml()).summary
    };
    let stated =
        reference(&Vec::from_iter((0..6).map(|seed| (control(&seed.to_string(), None), in_counts(seed)))), &recipe);
    let of_version_1 = Reference::read(stated.text().replace(",\"unit\":\"units\"", "").as_bytes()).unwrap();
    assert_ne!(stated, of_version_1);
    let (in_volts, alike) = (analyse(&patient(9, &[]), &recipe.toml()).summary, in_counts(9));
    for reference in [stated, of_version_1] {
        let refused = Comparison::new(&reference, &in_volts, None).unwrap();
        assert_mentions(&refused.unlike, &["Not scored: Absolute power"]);
        assert_eq!(
            (refused.measures.len(), Comparison::new(&reference, &alike, None).unwrap().measures.len()),
            (5, 10)
        );
    }
}

#[test]
fn a_reference_of_version_2_opens_with_its_group() {
    let bytes = std::fs::read(project("tests/fixtures/reference-version-2.json")).unwrap();
    let reference = Reference::read(&bytes).unwrap();
    assert_eq!(reference.text().as_bytes(), bytes);
    assert_mentions([reference.description()], &["from the group “Control”"]);
}

#[test]
fn visits_show_the_tables_values_in_their_unit_after_any_mismatch() {
    let (toml, mut relabelled) = (plain_recipe().toml(), patient(2, &[(&SITES, 10.0, 20.0)]));
    relabelled.channels.iter_mut().for_each(|channel| channel.name += "-AVG");
    let (earlier, later) = (analyse(&patient(1, &[]), &toml), analyse(&relabelled, &toml));
    for change in visits::changes(&earlier, &later).unwrap() {
        let series = later.summary.series.iter().find(|own| own.heading == *change.heading).unwrap();
        assert_eq!(change.means[1], series.sites.iter().find(|site| site.name == change.region).unwrap().value);
    }
    let review = Review { visit: ("b", &later), earlier: Some(("a", &earlier)), reference: None, age: None, notes: "" };
    let sections = review.sections(false).unwrap();
    assert_mentions(&sections[1].warnings, &["the later one's is AVG", "can change every value"]);
    let alpha = sections[2].tables[0].rows.iter().find(|row| row[0] == "Absolute power, alpha (µV²)").unwrap();
    // A sine of 20 µV has a power of 200 µV², over a background of about 2.
    let now: f64 = alpha.last().unwrap().split(' ').nth(2).unwrap().parse().unwrap();
    assert!((195.0..210.0).contains(&now), "{alpha:?}");
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn dead_electrodes_make_the_quality_poor_by_any_recipe() {
    let (folder, file) = (tempfile::tempdir().unwrap(), real("../cases/clinic/six-dead.edf"));
    std::fs::copy(file, folder.path().join("a.edf")).unwrap();
    for recipe in ["overview", "standard"] {
        assert_eq!(entrospect(folder.path(), &format!("review a.edf --recipe {recipe} --out a.html")).0, 0);
        let summary = std::fs::read_to_string(folder.path().join("a.html")).unwrap();
        assert_eq!(summary.split("<h2>").nth(1).unwrap().split('<').next(), Some("Signal quality is poor"));
    }
}

#[test]
fn a_focus_that_the_rules_take_for_a_bad_electrode_is_not_reported_as_symmetry() {
    let recording = crate::reading::with_late_slowing(2e-4);
    let recipe = Recipe::built_in("standard").unwrap();
    let analysis = Analysis::new(&recording, &recipe).unwrap();
    let outcome = analysis.whole(&Default::default(), None).unwrap();
    let review = Review { visit: ("a", &outcome), earlier: None, reference: None, age: None, notes: "" };
    let sections = review.described(&[Description::of(&analysis, &outcome).unwrap()], true).unwrap();
    let sides = sections.iter().find(|section| section.title == "Left against right").unwrap();
    assert_mentions(&sides.warnings, &["Not compared, for a bad channel: T3 / T4 and T5 / T6", "may be a finding"]);
}
