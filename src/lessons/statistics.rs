use super::{Lesson, Shown, reading, slider};
use crate::cleaning::Decisions;
use crate::figures::boxes::{self, Category, Style};
use crate::figures::maps::{self, Map, Sensor};
use crate::figures::{Dot, Palette};
use crate::numeric::random::Random;
use crate::numeric::{mean, present};
use crate::problem::Result;
use crate::recording::positions::of_magnes_sensor;
use crate::report::{published, wording};
use crate::statistics::correction::Correction;
use crate::statistics::{ALPHA, compare, roc};
use crate::study::{Analysis, Level, Recipe};
use crate::{simulate, text};

/// Of the simulated cohort, controls and children with ADHD in turn.
pub const CHILDREN: usize = 27;

fn category(name: &str, groups: &[Vec<f64>; 2], is_significant: bool) -> Category {
    let dots = |values: &Vec<f64>| {
        values.iter().map(|&value| Dot { value, name: "A subject".into(), recording: None }).collect()
    };
    Category { name: name.into(), groups: groups.iter().map(dots).collect(), is_significant }
}

fn percent(name: &str, confusion: Option<roc::Confusion>) -> (String, String) {
    (name.into(), confusion.map_or("undefined".into(), |confusion| wording::percent(confusion.accuracy().value)))
}

pub const COMPARISONS: Lesson = Lesson {
    name: "comparisons",
    title: "148 tests on no effect",
    question: "What do you find when there is nothing to find?",
    explanation: "Two groups of 14 are drawn from one population, so every difference is chance. One test in twenty still reaches p < 0.05, and the best of many sensors classifies the groups well if it is scored on the subjects that chose it. Correcting the p-values, and repeating the choice inside each fold, gives the honest answer.",
    to_try: "Go from 1 sensor to 148, then draw other cohorts. The best sensor moves about, and its accuracy as published stays high.",
    own: None,
    sliders: &[
        slider("sensors", "Sensors tested", [1.0, 148.0, 1.0], 148.0),
        slider("cohort", "Which random cohort", [1.0, 50.0, 1.0], 1.0),
    ],
    draw: |settings, _| {
        let (mut random, is_case) =
            (Random::seeded(settings[1] as u64), (0..28).map(|subject| subject < 14).collect::<Vec<_>>());
        let sites: Vec<Vec<f64>> = (0..settings[0] as usize).map(|_| random.normals(28)).collect();
        let p: Vec<f64> = sites
            .iter()
            .map(|values| compare::student_t(&values[..14], &values[14..]).map_or(f64::NAN, |test| test.p))
            .collect();
        let corrected = Correction::Holm.apply(&p);
        let map = |title: &str, p: &[f64]| {
            let sensor = |(number, &value): (usize, &f64)| {
                Some(Sensor {
                    position: of_magnes_sensor(number)?,
                    dot: Dot { value, name: format!("A{number}"), recording: None },
                    is_significant: value < ALPHA,
                })
            };
            Map::new(title, (1..).zip(p).filter_map(sensor).collect(), Palette::Significance, "p")
        };
        let choice = roc::choose(&sites, &is_case, |_| (0..sites.len()).collect());
        let best = choice.as_ref().map_or(0, |choice| choice.site);
        let groups = ["Group A", "Group B"].map(String::from);
        let found = |p: &[f64]| Some(p.iter().filter(|&&p| p < ALPHA).count() as f64);
        Shown {
            figures: vec![
                (
                    "Ringed sensors have p < 0.05.".into(),
                    maps::draw(
                        &[
                            Map { has_bar: false, ..map("Uncorrected", &p) },
                            map("Corrected by Holm's method", &corrected),
                        ],
                        90.0,
                    ),
                ),
                (
                    "The sensor that classifies best.".into(),
                    boxes::draw(
                        &[category(&format!("A{}", best + 1), &roc::split(&sites[best], &is_case), false)],
                        &groups,
                        "Noise (SD)",
                        Style::Boxes,
                    ),
                ),
            ],
            readings: vec![
                reading("Significant, uncorrected", found(&p)),
                reading("Significant, corrected", found(&corrected)),
                percent("Accuracy as published", choice.as_ref().map(|choice| choice.as_published)),
                percent("Accuracy with the choice in each fold", choice.as_ref().map(|choice| choice.nested)),
            ],
        }
    },
};

/// A simulated child's value of a study's leading result, by that study's recipe.
pub fn simulated_value(study: usize, child: usize) -> Result<f64> {
    let (study, mut recipe) =
        (&published::STUDIES[study], Recipe::built_in(published::STUDIES[study].recipe).expect("built in"));
    let leading = &study.values[0];
    recipe.measures.retain(|entry| entry.name == leading.measure);
    let recording = simulate::cohort(child + 1, 1)[child].recording(100.0);
    let summary = Analysis::new(&recording, &recipe)?.whole(&Decisions::default(), None)?.summary;
    let sites = summary
        .series
        .iter()
        .filter(|series| series.heading.measure == leading.measure && series.heading.band == leading.band)
        .flat_map(|series| &series.sites);
    Ok(sites
        .into_iter()
        .find(|site| site.name == leading.site && site.level != Level::Channel)
        .map_or(f64::NAN, |site| site.value))
}

pub const STUDIES: Lesson = Lesson {
    name: "studies",
    title: "The five studies, retraced",
    question: "What did the studies find, and how many children does it take to see it?",
    explanation: "The studies' recordings are not public. These 27 children are simulated to resemble their published values, with the differences planted, so agreement here is no evidence about ADHD. Each child goes through the study's own recipe. Nothing was planted for the fifth study.",
    to_try: "Go through the five studies. Then take fewer children, and watch a planted difference lose its significance.",
    own: None,
    sliders: &[
        slider("study", "Study", [1.0, 5.0, 1.0], 1.0),
        slider("children", "Children in each group, at most", [3.0, 14.0, 1.0], 14.0),
    ],
    draw: |settings, given| {
        let (study, values) =
            (&published::STUDIES[settings[0] as usize - 1], given.map_or(&[][..], |given| &given.values));
        let groups =
            [1, 0].map(|first| present(values.iter().copied().skip(first).step_by(2).take(settings[1] as usize)));
        let (leading, test) = (&study.values[0], compare::welch_t(&groups[0], &groups[1]));
        let label = format!("{} {}", leading.band, leading.measure.replace('_', " ")).trim().to_owned();
        let categories = [category(
            &wording::site(leading.site, Level::Region),
            &groups,
            test.as_ref().is_some_and(|test| test.p < ALPHA),
        )];
        let names = ["ADHD, simulated", "Controls, simulated"].map(String::from);
        let unit = if leading.measure == "stationary_duration" { "s" } else { "unitless" };
        let mut readings = vec![
            ("Study".into(), study.cited_as.into()),
            ("Published, ADHD against controls".into(), leading.stated.in_words(unit)),
            reading("Simulated ADHD", Some(mean(&groups[0]))),
            reading("Simulated controls", Some(mean(&groups[1]))),
            ("Welch's p".into(), test.map_or("undefined".into(), |test| text::significant(test.p, 2))),
        ];
        readings.extend(
            study.accuracy.map(|(accuracy, _)| ("Published best accuracy".into(), format!("{:.0}%", 100.0 * accuracy))),
        );
        Shown {
            figures: vec![(
                format!("Simulated children: {label}, as in {}", study.cited_as),
                boxes::draw(&categories, &names, &format!("{label} ({unit})"), Style::Boxes),
            )],
            readings,
        }
    },
};
