use crate::common::*;
use entrospect::numeric::random::Random;
use entrospect::numeric::{mean, ranks};
use entrospect::statistics::correction::Correction;
use entrospect::statistics::logistic::{Model, Penalty, prevalence_shift};
use entrospect::statistics::permutation::{self, Design, Family};
use entrospect::statistics::stepwise::{Data, Term};
use entrospect::statistics::{
    Test, checks, classifier, compare, mixed_anova::mixed_anova, rank_tests, regression, roc,
};

#[track_caller]
fn assert_relative(got: &[f64], wanted: &serde_json::Value) {
    let wanted = numbers(wanted);
    assert!(
        got.len() == wanted.len() && got.iter().zip(&wanted).all(|(a, b)| (a - b).abs() <= 1e-6 * b.abs() + 1e-12),
        "{got:?}, not {wanted:?}"
    );
}

fn both(test: Option<Test>) -> [f64; 2] {
    test.map(|test| [test.statistic, test.p]).unwrap()
}

#[test]
fn tests_agree_with_scipy_with_ties_and_unequal_groups() {
    for case in expected("statistics")["samples"].as_array().unwrap() {
        let (groups, differences) = (rows_of(&case["groups"]), numbers(&case["differences"]));
        let (a, b, shared) = (&groups[0], &groups[1], differences.len());
        assert_relative(&both(compare::student_t(a, b)), &case["student_t"]);
        assert_relative(&both(compare::welch_t(a, b)), &case["welch_t"]);
        assert_relative(&both(rank_tests::mann_whitney(a, b)), &case["mann_whitney"]);
        assert_relative(&both(compare::paired_t(&differences)), &case["paired_t"]);
        assert_relative(&both(rank_tests::wilcoxon(&differences)), &case["wilcoxon"]);
        assert_relative(&both(compare::anova(&groups)), &case["anova"]);
        assert_relative(&both(rank_tests::kruskal_wallis(&groups)), &case["kruskal_wallis"]);
        assert_relative(&both(checks::bartlett(&groups)), &case["bartlett"]);
        assert_relative(
            &both(regression::correlation(&ranks(&a[..shared]), &ranks(&b[..shared]), "")),
            &case["spearman"],
        );
        let pearson = regression::correlation(&a[..shared], &b[..shared], "").unwrap();
        assert_relative(
            &[pearson.statistic, pearson.p, pearson.effect.unwrap().low, pearson.effect.unwrap().high],
            &case["pearson"],
        );
        let eta = compare::anova(&groups).unwrap().effect.unwrap();
        assert_near(&[eta.low, eta.high], &numbers(&case["eta_interval"]), 1e-6);
        assert_near(
            &[compare::cohens_d(a, b).unwrap().value, roc::area(a, b).value],
            &["cohens_d", "area"].map(|key| case[key].as_f64().unwrap()),
            1e-9,
        );

        // Above 0.1, statsmodels reads a simulated table and we use a polynomial.
        let skewed = both(checks::lilliefors(&a.iter().map(|value| value.exp()).collect::<Vec<_>>()));
        let compared = if skewed[1] < 0.1 { 2 } else { 1 };
        assert_relative(&skewed[..compared], &numbers(&case["lilliefors"])[..compared].into());
        assert_near(&both(checks::lilliefors(a))[1..], &[case["lilliefors_table"].as_f64().unwrap()], 0.05);
    }
}

#[test]
fn swapping_the_groups_mirrors_mann_whitney_and_it_says_whether_it_is_exact() {
    for (a, note) in [([1.0, 2.5, 4.0], "exact"), ([1.0, 2.0, 4.0], "asymptotic")] {
        let b = [2.0, 3.0, 5.0, 6.0];
        let (forward, back) = (rank_tests::mann_whitney(&a, &b).unwrap(), rank_tests::mann_whitney(&b, &a).unwrap());
        assert_eq!((forward.statistic + back.statistic, forward.p, forward.note.as_str()), (12.0, back.p, note));
    }
}

#[test]
fn corrections_agree_with_statsmodels_and_leave_out_an_undefined_p() {
    let case = &expected("statistics")["corrections"];
    for (name, correction) in
        [("bonferroni", Correction::Bonferroni), ("holm", Correction::Holm), ("fdr_bh", Correction::Fdr)]
    {
        let with_hole = |name: &str| [vec![f64::NAN], numbers(&case[name])].concat();
        assert_near(&correction.apply(&with_hole("p")), &with_hole(name), 1e-9);
    }
}

#[test]
fn models_agree_with_pingouin_statsmodels_and_scikit_learn() {
    let case = &expected("statistics")["models"];
    let (sites, age, is_case): (_, _, Vec<bool>) =
        (rows_of(&case["sites"]), numbers(&case["age"]), (0..31).map(|subject| subject < 13).collect());
    let anova = mixed_anova(
        &[0..13, 13..31].map(|group| group.map(|subject| sites.iter().map(|site| site[subject]).collect()).collect()),
    )
    .unwrap();
    let tests = [&anova.between, &anova.within.0, &anova.interaction.0];
    assert_relative(
        &[
            tests.map(|test| test.statistic),
            tests.map(|test| test.p),
            [anova.within.1, anova.interaction.1, anova.epsilon],
        ]
        .concat(),
        &case["mixed_anova"],
    );

    let predictors = [age.clone(), sites[0].clone()];
    let (model, null) = (Model::fit(&predictors, &is_case).unwrap(), Model::fit(&[], &is_case).unwrap());
    assert_relative(
        &[&model.coefficients[..], &model.errors, &[model.log_likelihood, model.p_against(&null)]].concat(),
        &case["logistic"],
    );
    assert_near(
        &Model::penalised(&predictors, &is_case, Penalty::Ridge(10.0)).unwrap().coefficients,
        &numbers(&case["ridge"]),
        1e-5,
    );
    let firth = Model::fit(
        &[age.iter().zip(&is_case).map(|(age, &is_case)| age + 6.0 * f64::from(is_case)).collect()],
        &is_case,
    )
    .unwrap();
    assert!(firth.is_separated && !model.is_separated);
    assert_relative(&firth.coefficients, &case["firth"]);

    let labels: Vec<usize> = is_case.iter().map(|&is_case| usize::from(!is_case)).collect();
    let plain = permutation::test(&sites, &Design::groups(&labels, Vec::new()), Family::LargestF, 50_000, 1);
    assert_relative(&plain.f, &case["f"]);
    assert_near(&plain.corrected, &numbers(&case["max_f_p"]), 0.01);
    let adjusted = permutation::test(&sites, &Design::groups(&labels, vec![age]), Family::LargestF, 50_000, 1);
    assert_near(&[adjusted.f[0], adjusted.p[0]], &numbers(&case["adjusted"]), 0.01);
}

#[test]
fn permutation_p_is_never_zero_and_copes_with_missing_values() {
    let (labels, apart): (Vec<usize>, Vec<f64>) =
        (0..40).map(|subject| (subject / 20, (subject / 20 * 100 + subject) as f64)).unzip();
    let mut holed = noise(1, 40, 1).remove(0);
    holed[3] = f64::NAN;
    let result = permutation::test(
        &[apart, holed.clone(), vec![1.0; 40]],
        &Design::groups(&labels, Vec::new()),
        Family::LargestF,
        999,
        1,
    );
    let t = compare::student_t(&entrospect::numeric::present(holed[..20].to_vec()), &holed[20..]).unwrap().statistic;
    assert_near(&[result.corrected[0], result.f[1], result.corrected[2]], &[0.001, t * t, f64::NAN], 1e-9);
}

#[test]
fn a_cluster_joins_only_neighbours_with_effects_of_one_sign() {
    let labels: Vec<usize> = (0..60).map(|subject| subject % 2).collect();
    let mut sites = noise(8, 60, 2);
    for (site, shift) in sites.iter_mut().zip([0.0, 1.2, 1.2, 1.2, -1.0, 0.0, 0.0, 0.0]) {
        site.iter_mut().step_by(2).for_each(|value| *value += shift);
    }
    let neighbours: Vec<Vec<usize>> = (0..8).map(|site| vec![(site + 1) % 8, (site + 7) % 8]).collect();
    let p = permutation::test(
        &sites,
        &Design::groups(&labels, Vec::new()),
        Family::Clusters { neighbours: &neighbours, forming_p: 0.05 },
        999,
        1,
    )
    .corrected;
    assert!(p[1] < 0.01 && p[1] == p[2] && p[2] == p[3] && p[4] > p[3] && p[6] > 0.5, "{p:?}");
}

#[test]
fn leave_one_out_decides_as_a_plain_search_does() {
    let mut random = Random::seeded(3);
    for _ in 0..100 {
        let is_case: Vec<bool> = (0..15).map(|subject| subject < 6).collect();
        let values: Vec<f64> =
            is_case.iter().map(|&is_case| (3.0 * (random.normal() - f64::from(is_case))).round()).collect();
        let decide = |left_out: usize| {
            let others: Vec<usize> = (0..15).filter(|&subject| subject != left_out).collect();
            let mut levels: Vec<f64> = others.iter().map(|&subject| values[subject]).collect();
            levels.sort_by(f64::total_cmp);
            levels.dedup();
            let rules =
                levels.windows(2).flat_map(|pair| [true, false].map(|is_above| ((pair[0] + pair[1]) / 2.0, is_above)));
            let cost = |&(threshold, is_above): &(f64, bool)| {
                let made: roc::Confusion = others
                    .iter()
                    .map(|&subject| (is_case[subject], (values[subject] > threshold) == is_above))
                    .collect();
                (
                    made.missed_cases + made.false_cases,
                    (1e9 * (1.0 - made.sensitivity()).hypot(1.0 - made.specificity())).round() as u64,
                )
            };
            let (threshold, is_above) = rules.min_by_key(cost).unwrap();
            (is_case[left_out], (values[left_out] > threshold) == is_above)
        };
        assert_eq!(roc::leave_one_out(&values, &is_case), (0..15).map(decide).collect());
    }
}

#[test]
fn delongs_interval_and_the_prevalence_shift_have_their_closed_forms() {
    // The cases lie above 1, 2 and 2 of two controls; the controls below 3 and 2 of three cases.
    let area = roc::area(&[2.0, 4.0, 5.0], &[1.0, 3.0]);
    assert_near(
        &[area.value, area.low],
        &[5.0 / 6.0, 5.0 / 6.0 - 1.959_963_985 * (1.0_f64 / 36.0 + 1.0 / 36.0).sqrt()],
        1e-8,
    );
    assert_near(&[prevalence_shift(0.05, 14, 7)], &[(1.0_f64 / 19.0 / 2.0).ln()], 1e-12);
}

#[test]
fn groups_that_separate_only_without_one_subject_are_caught_in_that_fold() {
    let is_case: Vec<bool> = (0..16).map(|subject| subject < 8).collect();
    let mut site: Vec<f64> = (0..16).map(|subject| f64::from(20 - subject)).collect();
    site[0] = 9.5;
    let data = Data { forced: None, sites: &[site], is_case: &is_case };
    let built = data.select(&(0..16).collect::<Vec<_>>()).unwrap();
    assert_eq!(
        (built.terms, built.model.is_separated, data.nested().unwrap().separated),
        (vec![Term::Site(0)], false, 1)
    );
}

#[test]
fn the_classifier_finds_a_planted_feature_and_nothing_in_noise() {
    let is_case: Vec<bool> = (0..40).map(|subject| subject % 2 == 0).collect();
    let mut features = noise(60, 40, 1);
    features[7].iter_mut().step_by(2).for_each(|value| *value += 3.0);
    features[7][5] = f64::NAN;
    let planted = classifier::classify(&features, &is_case, 19, 1).unwrap();
    assert!(planted.nested.accuracy().value > 0.8 && planted.p == 0.05);
    let in_noise: Vec<_> =
        (0..30).map(|seed| classifier::classify(&noise(60, 40, seed), &is_case, 0, seed).unwrap()).collect();
    assert_near(
        &[mean(&in_noise.iter().map(|result| result.nested.accuracy().value).collect::<Vec<_>>())],
        &[0.5],
        0.05,
    );
    assert!(mean(&in_noise.iter().map(|result| result.as_published.accuracy().value).collect::<Vec<_>>()) > 0.7);
}
