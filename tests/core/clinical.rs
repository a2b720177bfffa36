//! References, the single-case scores, and two visits.

use crate::common::*;
use entrospect::clinical::{Comparison, Reference, visits, with_time_courses};
use entrospect::formats::channel_list::ChannelList;
use entrospect::formats::{Assumptions, files};
use entrospect::numeric::random::Random;
use entrospect::report::clinical::Review;
use entrospect::simulate;
use entrospect::statistics::single_case::{Norm, best_power};
use entrospect::study::{Cohort, Level, Member, Recipe, Summary};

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
    let compared = |recording: &entrospect::recording::Recording, age| {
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
    marked.annotations.push(entrospect::recording::Annotation { onset: 0.0, duration: 14.0, label: "BAD".into() });
    let outcome = analyse(&marked, &toml);
    let sections =
        Review { visit: ("a", &outcome), earlier: None, reference: Some(&reference), age: Some(10.0), notes: "" }
            .sections(true)
            .unwrap();
    assert_eq!(sections[0].title, "Signal quality is poor");
    assert_mentions(Reference::read(&bytes[..500]).err(), &["damaged"]);
    assert_mentions(
        Reference::read(String::from_utf8(bytes).unwrap().replacen("\"version\":1", "\"version\":2", 1).as_bytes())
            .err(),
        &["version 2", "newer"],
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
        analyse(&entrospect::recording::Recording::from_rows(seeded().channels, rows), &toml)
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
