use super::*;
use crate::cleaning::Decisions;
use crate::figures::Room;
use crate::figures::chart::Link;
use crate::numeric::random::Random;
use crate::numeric::{mean, sample_variance};
use crate::recording::Recording;
use crate::recording::positions::of_electrode;
use crate::report::files::Results;
use crate::study::saved::{Entry, Part, Study};
use crate::study::{Analysis, Member, Recipe};
use crate::values::Space;

const CHANNELS: [&str; 8] = ["Fp1", "Fp2", "C3", "Cz", "C4", "T7", "O1", "O2"];
const RECIPE: &str = r#"
epochs.seconds = 1
measure = [
    { kind = "lempel_ziv" },
    { kind = "coherence", bands = ["alpha"] },
    { kind = "relative_power", bands = ["9-14 Hz"] },
]
test = [{ kind = "student_t", sites = "channels" }]
"#;

/// The odd subjects are cases, whose channels come in the reverse order.
fn outcome(subject: usize) -> Outcome {
    let (mut random, mut names) = (Random::seeded(subject as u64), CHANNELS.to_vec());
    if subject % 2 == 1 {
        names.reverse();
    }
    let rows = names.iter().map(|_| random.normals(800).into_iter().map(|value| 1e-5 * value).collect()).collect();
    let channel =
        |name: &&str| Channel { position: of_electrode(&name.to_lowercase()), ..Channel::new(name, "V", 100.0) };
    let recording = Recording::from_rows(names.iter().map(channel).collect(), rows);
    Analysis::new(&recording, &Recipe::parse("", RECIPE).unwrap()).unwrap().whole(&Decisions::default(), None).unwrap()
}

fn results(outcomes: &[Outcome]) -> Results<'_> {
    let entry = |subject: usize| {
        let (name, group) = (format!("s{subject}"), ["Control", "ADHD"][subject % 2].into());
        let member = Member { recording: name.clone(), subject: name, group, ..Member::default() };
        Entry { member: member.clone(), parts: vec![Part { member, ..Part::default() }], ..Entry::default() }
    };
    let study =
        Study { recipe: RECIPE.into(), recordings: (0..outcomes.len()).map(entry).collect(), ..Study::default() };
    let summaries = outcomes.iter().map(|own| own.summary.clone()).collect();
    Results::new(study, summaries, |number| Ok(outcomes[number].clone())).unwrap()
}

fn panel(outcomes: &[Outcome], measure: &str, sensor: Option<&str>, view: ViewKind) -> Panel {
    let results = results(outcomes);
    let topic = results.report().unwrap().overview.topics.into_iter().find(|own| own.key.starts_with(measure)).unwrap();
    let explorer = Explorer::new(results.cohort(), &results.recipe, |number| results.outcome(number));
    explorer.panel(&Focus { topic, sensor: sensor.map(Into::into), area: None }, view).unwrap()
}

/// Of each map, at one sensor.
fn mapped(panel: &Panel, sensor: &str) -> Vec<f64> {
    let Some(Chart::Maps(Maps { maps, .. })) = &panel.chart else { panic!("{}", panel.caption) };
    maps.iter().map(|(map, _)| map.sensors.iter().find(|own| own.dot.name == sensor).unwrap().dot.value).collect()
}

/// ADHD, the controls and their difference, from each recording's own table.
fn tabled(outcomes: &[Outcome], measure: &str, space: Space, sites: &[&str]) -> [f64; 3] {
    let recipe = Recipe::parse("", RECIPE).unwrap();
    let value = |own: &Outcome| {
        let values = own.values(&recipe, measure, space).unwrap();
        sites.iter().find_map(|site| values.at_site(site)).unwrap().cells()[0]
    };
    let [cases, controls] =
        [1, 0].map(|first| mean(&Vec::from_iter(outcomes.iter().skip(first).step_by(2).map(value))));
    [cases, controls, cases - controls]
}

fn assert_same(got: Vec<f64>, wanted: [f64; 3]) {
    assert!(got.len() == 3 && got.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-12), "{got:?} for {wanted:?}");
}

#[test]
fn maps_seeds_and_dragged_bands_equal_the_tables_whatever_the_order_of_the_channels() {
    let all = Vec::from_iter((0..6).map(outcome));
    let maps = panel(&all, "lempel_ziv", None, ViewKind::Maps);
    let band = panel(&all, "lempel_ziv", None, ViewKind::Band { low: 9.0, high: 14.0 });
    let seed = panel(&all, "coherence", Some("C4"), ViewKind::Maps);
    for sensor in CHANNELS {
        assert_same(mapped(&maps, sensor), tabled(&all, "lempel_ziv", Space::Channels, &[sensor]));
        assert_same(mapped(&band, sensor), tabled(&all, "relative_power", Space::Channels, &[sensor]));
        if sensor != "C4" {
            let pair = [format!("C4–{sensor}"), format!("{sensor}–C4")];
            assert_same(mapped(&seed, sensor), tabled(&all, "coherence", Space::Pairs, &[&pair[0], &pair[1]]));
        }
    }
    assert!(band.caption.contains("Nothing here was tested") && !band.caption.contains("p ="));
}

#[test]
fn a_view_quotes_a_test_only_at_a_site_that_had_one() {
    let all = Vec::from_iter((0..6).map(outcome));
    assert!(panel(&all, "lempel_ziv", Some("O1"), ViewKind::Subjects).caption.contains("p = "));
    assert_eq!(panel(&all, "coherence", None, ViewKind::Subjects).caption, "Not tested at this site.");
}

#[test]
fn without_the_sensors_spectra_a_view_says_so_and_shows_the_whole_head() {
    let saved = Vec::from_iter((0..6).map(|subject| outcome(subject).lightened()));
    let band = panel(&saved, "lempel_ziv", None, ViewKind::Band { low: 9.0, high: 14.0 });
    assert!(band.chart.is_none() && band.caption.contains("Drop the recordings again"));
    let spectra = panel(&saved, "lempel_ziv", Some("O1"), ViewKind::Spectra);
    assert!(spectra.title == "Spectra, all channels" && spectra.caption.contains("no spectrum of its own"));
}

#[test]
fn each_point_of_a_time_course_leads_to_its_epoch() {
    let one = [outcome(0)];
    let drawn = panel(&one, "lempel_ziv", Some("Cz"), ViewKind::TimeCourse).chart.unwrap().draw(Room::filling(600.0));
    let links = Vec::from_iter(drawn.targets.iter().map(|point| point.link.clone()));
    assert_eq!(links, Vec::from_iter((0..8).map(|index| Link::Epoch { index, seconds: index as f64 })));
    let third = one[0].detail.measured[0].outputs[0][3].course[2];
    assert_eq!(drawn.targets[2].text, format!("2 s: {}", crate::text::number(third)));
}

#[test]
fn running_moments_give_the_plain_mean_and_interval() {
    let (values, mut moments) = (Random::seeded(1).normals(10), crate::report::moments::Moments::default());
    values.iter().chain(&[f64::NAN]).for_each(|&value| moments.add(1e6 + value));
    assert!((moments.mean() - 1e6 - mean(&values)).abs() < 1e-8);
    // The 97.5th percentile of t with 9 degrees of freedom.
    assert!((moments.estimate().margin() - 2.262_157_163 * (sample_variance(&values) / 10.0).sqrt()).abs() < 1e-7);
}
