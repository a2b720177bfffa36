//! The whole path from values or signals to the report, on cohorts whose truth is known: how often the models, networks and
//! variants find what is not there, and how often the checks name the right cause.

// The tests use the rest of it.
#[allow(dead_code)]
#[path = "../tests/core/invented.rs"]
mod invented;

use entrospect::numeric::random::Random;
use entrospect::report::files::Report;
use entrospect::statistics::ALPHA;
use invented::{Line, Person, lines, member, number, template, two_groups, with_values};
use rayon::prelude::*;
use std::collections::BTreeMap;

const NULL_COHORTS: u64 = 1000;
const CLUSTER_COHORTS: u64 = 2500;
const PLANTED_COHORTS: u64 = 200;
const OF_CHANNELS: &str = "checks = false\n[epochs]\nseconds = 4\n[[measure]]\nkind = \"lempel_ziv\"\n";
const OF_PAIRS: &str =
    "checks = false\n[epochs]\nseconds = 4\n[[measure]]\nkind = \"debiased_phase_lag\"\nbands = [\"alpha\"]\n";

fn share(all: &[bool]) -> String {
    let (count, share) = (all.len() as f64, all.iter().filter(|is| **is).count() as f64 / all.len() as f64);
    format!("{:.1}% ± {:.1}", 100.0 * share, 100.0 * (share * (1.0 - share) / count).sqrt())
}

/// What is true of a null cohort beside the term that is tested.
#[derive(Clone, Copy)]
struct Truth {
    sizes: &'static [usize],
    conditions: usize,
    /// In SDs of the noise, for each step of group and of condition, and for each year of age.
    group: f64,
    condition: f64,
    age: f64,
    /// The share of later visits that are missed.
    missed: f64,
}

const PLAIN: Truth = Truth { sizes: &[10, 18], conditions: 1, group: 0.0, condition: 0.0, age: 0.0, missed: 0.0 };
const AGED: Truth = Truth { age: 1.0, ..PLAIN };
const BOTH_REAL: Truth = Truth { conditions: 2, group: 1.5, condition: 1.5, ..PLAIN };
const MISSED: Truth = Truth { missed: 0.2, ..BOTH_REAL };

fn null_rows(measure: &str, test: &str, truth: Truth) -> Vec<Vec<Line>> {
    let (template, recipe) = (template(measure), format!("{measure}[[test]]\n{test}"));
    let cohort = |seed: u64| {
        let (mut random, mut members, mut levels) = (Random::seeded(seed), Vec::new(), Vec::new());
        let groups = truth.sizes.iter().enumerate().flat_map(|(group, &size)| vec![group; size]);
        for (subject, group) in groups.enumerate() {
            // Age differs between the groups, as a confounder does.
            let (age, own) = (group as f64 + random.normal(), random.normal());
            for condition in 0..truth.conditions {
                if condition == 0 || random.uniform(0.0, 1.0) >= truth.missed {
                    let (name, covariates) = (format!("s{subject}"), [("age", (10.0 + age).to_string())]);
                    members.push(member(&name, ["A", "B", "C"][group], ["c1", "c2", "c3"][condition], &covariates));
                    let planted = truth.group * group as f64 + truth.condition * condition as f64 + truth.age * age;
                    levels.push(planted + own + 0.7 * random.normal());
                }
            }
        }
        let recipe = format!("seed = {seed}\n{recipe}");
        let results = with_values(&template, &recipe, &members, |visit, _| levels[visit] + random.normal());
        lines(&results.report().expect("a report").statistics_csv())
    };
    (0..NULL_COHORTS).into_par_iter().map(cohort).collect()
}

fn false_findings() {
    println!("| Procedure | Cohorts with a false finding ± its standard error |\n|---|---|");
    let model = |formula: &str| format!("kind = \"linear_model\"\nformula = \"{formula}\"");
    let shuffled = |kind: &str, term: &str| {
        format!("kind = \"{kind}\"\npermutations = 499\nformula = \"group * condition + age\"\nterm = \"{term}\"")
    };
    let (full, three) = (model("group * condition"), Truth { sizes: &[8, 12, 16], ..PLAIN });
    let cases = [
        ("Linear model, group beside a confounder", OF_CHANNELS, model("group + age"), AGED, "group"),
        ("Linear model, three groups", OF_CHANNELS, model("group"), three, "group"),
        (
            "Linear model, contrasts of three groups at one site",
            OF_CHANNELS,
            model("group") + "\nsites = \"all\"",
            three,
            "contrast",
        ),
        (
            "Linear model, interaction with both main effects real",
            OF_CHANNELS,
            full.clone(),
            BOTH_REAL,
            "group:condition",
        ),
        ("The same with a fifth of second visits missed", OF_CHANNELS, full.clone(), MISSED, "group:condition"),
        (
            "The same with three groups and three conditions",
            OF_CHANNELS,
            full.clone(),
            Truth { sizes: three.sizes, conditions: 3, ..MISSED },
            "group:condition",
        ),
        ("Linear model, group with missed visits", OF_CHANNELS, full.clone(), Truth { group: 0.0, ..MISSED }, "group"),
        (
            "Linear model, condition with missed visits",
            OF_CHANNELS,
            full,
            Truth { condition: 0.0, ..MISSED },
            "condition",
        ),
        (
            "Max-F, interaction with both main effects real",
            OF_CHANNELS,
            shuffled("max_permutation", "group:condition"),
            MISSED,
            "group:condition",
        ),
        (
            "Max-F, three conditions with the groups' difference real",
            OF_CHANNELS,
            shuffled("max_permutation", "condition"),
            Truth { conditions: 3, condition: 0.0, ..BOTH_REAL },
            "condition",
        ),
        (
            "Clusters, interaction with both main effects real",
            OF_CHANNELS,
            shuffled("cluster_permutation", "group:condition"),
            BOTH_REAL,
            "group:condition",
        ),
        ("Network, group beside a confounder", OF_PAIRS, shuffled("network", "group"), AGED, "group"),
        (
            "Network, interaction with both main effects real",
            OF_PAIRS,
            shuffled("network", "group:condition"),
            BOTH_REAL,
            "group:condition",
        ),
    ];
    for (name, measure, test, truth, term) in cases {
        let errs = |rows: &Vec<Line>| {
            let p = Vec::from_iter(rows.iter().filter(|row| row["term"] == term).map(|row| number(row, "p_corrected")));
            assert!(p.iter().any(|p| p.is_finite()), "{name} gave no p");
            p.iter().any(|&p| p < ALPHA)
        };
        println!("| {name} | {} |", share(&Vec::from_iter(null_rows(measure, &test, truth).iter().map(errs))));
    }
    let across = null_rows(
        "checks = false\n[epochs]\nseconds = 4\n[[measure]]\nkind = \"relative_power\"\n",
        &model("group"),
        PLAIN,
    );
    let errs = |rows: &Vec<Line>| rows.iter().any(|row| number(row, "p_across_measures") < ALPHA);
    println!("| Linear model, corrected across five bands | {} |", share(&Vec::from_iter(across.iter().map(errs))));

    let variants = "[robustness]\n\"prepare.reference\" = [\"average\", \"none\"]\n\"epochs.seconds\" = [2, 4]";
    let errs = |seed: u64| {
        let recipe = format!("seed = {seed}\n{OF_CHANNELS}[[test]]\n{}\n{variants}", model("group"));
        let report = invented::report(two_groups(10, seed, |person, _, _| person.seconds = 8), &recipe);
        let p = report.sections[1].tables[0].rows[0].last().expect("the permutation p");
        p.parse::<f64>().expect("a number") <= ALPHA
    };
    println!(
        "| Permutation p of the median over four variants | {} |\n",
        share(&(0..NULL_COHORTS).into_par_iter().map(errs).collect::<Vec<_>>())
    );
}

/// Everyone responds to both events alike.
fn false_clusters() {
    println!(
        "| Clusters over | Measure | Term | Cohorts with a false finding ± its standard error |\n|---|---|---|---|"
    );
    let responds = |_: &str, _: &str, rows: Vec<&mut [f64]>| {
        rows.into_iter().for_each(|row| row[20..40].iter_mut().for_each(|own| *own += 10.0))
    };
    for (over, people, seconds) in [("16 subjects", 16, 22), ("one person's 60 trials", 1, 62)] {
        let cohort = |seed: u64| {
            let results = invented::with_events(
                people,
                seconds,
                seed,
                &format!("seed = {seed}\n{}", invented::AROUND_EVENTS),
                responds,
            );
            let mut errs = BTreeMap::new();
            for row in
                lines(&results.report().expect("a report").statistics_csv()).iter().filter(|row| row["band"].is_empty())
            {
                *errs.entry([row["measure"].clone(), row["term"].clone()]).or_default() |=
                    number(row, "p_corrected") < ALPHA;
            }
            errs
        };
        let all: Vec<BTreeMap<[String; 2], bool>> = (0..CLUSTER_COHORTS).into_par_iter().map(cohort).collect();
        for key @ [measure, term] in all[0].keys() {
            println!("| {over} | {measure} | {term} | {} |", share(&Vec::from_iter(all.iter().map(|errs| errs[key]))));
        }
    }
    println!();
}

/// The checks of quality and acquisition that a finding is put down to, and those beside which it is only undecided.
fn doubts(report: &Report) -> Option<[Vec<String>; 2]> {
    let rows =
        Vec::from_iter(lines(&report.checks_csv()?).into_iter().filter(|row| row["check"] != "aperiodic_exponent"));
    let with = |verdicts: &[&str]| {
        rows.iter().filter(|row| verdicts.contains(&row["verdict"].as_str())).map(|row| row["check"].clone()).collect()
    };
    (!rows.is_empty()).then(|| [with(&["explained", "shrinks", "inseparable"]), with(&["undecided"])])
}

fn causes() {
    println!(
        "| Planted in 20 against 20 | Cohorts with a finding | Put down to the planted cause | Put down to any figure of quality | Said to remain |\n|---|---|---|---|---|"
    );
    let test = "[[test]]\nkind = \"linear_model\"\nsites = \"all\"";
    let entropy = format!("[epochs]\nseconds = 2\n[[measure]]\nkind = \"fuzzy_entropy\"\n{test}");
    let whole = format!("[[measure]]\nkind = \"spectral_entropy\"\n{test}");
    type Plant = fn(&mut Person, f64, &mut Random);
    let cases: [(&str, &String, &[&str], Plant); 7] = [
        ("Muscle, twice as large", &entropy, &["muscle_db"], |person, case, _| person.muscle *= 1.0 + case),
        ("Mains, three times as large", &entropy, &["mains_db"], |person, case, _| person.mains *= 1.5 + 3.0 * case),
        ("A filter of 1.6–30 Hz", &entropy, &["low_pass", "high_pass"], |person, case, _| {
            person.is_prefiltered = case > 0.0
        }),
        ("Length, with one epoch each", &whole, &["seconds", "epoch_seconds"], |person, case, random| {
            person.seconds = (10.0 * libm::exp(0.8 * case + 0.4 * random.normal())).max(4.0) as usize
        }),
        ("Real: a flatter background", &entropy, &[], |person, case, _| person.exponent -= 0.3 * case),
        ("Real: the same, in longer recordings", &entropy, &[], |person, case, random| {
            person.exponent -= 0.3 * case;
            person.seconds = (12.0 * libm::exp(0.3 * case + 0.3 * random.normal())).max(4.0) as usize;
        }),
        (
            "Real: more alpha, in periodic power",
            &entropy.replace("\"fuzzy_entropy\"", "\"periodic_power\"\nbands = [\"alpha\"]"),
            &[],
            |person, case, _| person.alpha *= 1.0 + 0.6 * case,
        ),
    ];
    for (name, recipe, causes, plant) in cases {
        let cohort = |seed: u64| {
            doubts(&invented::report(
                two_groups(20, seed, |person, is_case, random| plant(person, f64::from(is_case), random)),
                recipe,
            ))
        };
        let found: Vec<[Vec<String>; 2]> = (0..PLANTED_COHORTS).into_par_iter().filter_map(cohort).collect();
        let rate = |holds: &dyn Fn(&[Vec<String>; 2]) -> bool| share(&Vec::from_iter(found.iter().map(holds)));
        let right = if causes.is_empty() {
            "–".into()
        } else {
            rate(&|[blamed, _]| blamed.iter().any(|own| causes.contains(&own.as_str())))
        };
        let [any, remains] =
            [rate(&|[blamed, _]| !blamed.is_empty()), rate(&|doubts| doubts.iter().all(Vec::is_empty))];
        println!("| {name} | {} of {PLANTED_COHORTS} | {right} | {any} | {remains} |", found.len());
    }
}

/// With the word `nulls`, `clusters` or `causes`, only that table.
fn main() {
    let tables: [(&str, fn()); 3] = [("nulls", false_findings), ("clusters", false_clusters), ("causes", causes)];
    let is_named = |name: &str| std::env::args().any(|word| word == name);
    let is_any_named = tables.iter().any(|(name, _)| is_named(name));
    tables.iter().filter(|(name, _)| !is_any_named || is_named(name)).for_each(|(_, print)| print());
}
