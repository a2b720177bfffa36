use crate::common::*;
use entrospect::cleaning::Decisions;
use entrospect::entropy::fuzzy::{Membership, fuzzy_entropy};
use entrospect::entropy::stationarity::information_delay;
use entrospect::measures::{Family, MEASURES};
use entrospect::numeric::{mean, standardised};
use entrospect::recording::Recording;
use entrospect::settings::Shape;
use entrospect::study::{Analysis, Level, Recipe};

fn agrees_with_the_peers(recording: &Recording, cases: &str) {
    let [signals, networks] = ["signals", "networks"].map(expected);
    let mut faults = Vec::new();
    for case in [&signals, &networks].into_iter().flat_map(|all| all[cases].as_array().unwrap()) {
        let (recipe, name) = (case["recipe"].as_str().unwrap(), case["series"].as_str().unwrap());
        let (got, wanted) = (values(&analyse(recording, recipe), name), numbers(&case["values"]));
        let gap = gap(&got, &wanted);
        println!("{cases} {name}: {gap:.1e}");
        faults.extend(
            (gap > case["tolerance"].as_f64().unwrap())
                .then(|| format!("{name} is off by {gap:e}: {got:.4?}, not {wanted:.4?}")),
        );
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn every_measure_agrees_with_its_peer_on_a_seeded_recording() {
    agrees_with_the_peers(&seeded(), "seeded");
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn every_measure_agrees_with_its_peer_on_a_real_recording() {
    let path = real("cohorts/eyes-open-closed/S001R02.edf");
    agrees_with_the_peers(&open(&path), "real");
}

#[test]
fn fuzzy_entropy_holds_its_precision_over_100_000_samples() {
    let (mut state, mut level) = (1_i64, 0_i64);
    let next = |_| {
        state = state * 48271 % 2_147_483_647;
        level = (level * 3).div_euclid(4) + state % 61 - 30;
        level as f64
    };
    let signal = standardised(&(0..100_000).map(next).collect::<Vec<_>>()).unwrap();
    assert_near(
        &[fuzzy_entropy(&signal, 2, Membership { r: 0.2, n: 2.0 }).unwrap()],
        &[expected("signals")["long_entropy"].as_f64().unwrap()],
        1e-5,
    );
}

fn all_measures(prepare: &str) -> String {
    recipe(prepare, "", &MEASURES.iter().map(|measure| measure.kind).collect::<Vec<_>>())
}

#[test]
fn volts_microvolts_and_teslas_give_one_value() {
    let in_volts = analyse(&seeded(), &all_measures("band_pass = [1, 65]"));
    for factor in [1e6, 1e-8] {
        let scaled = analyse(
            &changed(&seeded(), |rows| rows.iter_mut().flatten().for_each(|value| *value *= factor)),
            &all_measures("band_pass = [1, 65]"),
        );
        let has_unit = |measure: &str| ["absolute_power", "aperiodic_offset"].contains(&measure);
        for heading in
            in_volts.summary.series.iter().map(|series| &series.heading).filter(|heading| !has_unit(&heading.measure))
        {
            let name = format!("{} {}", heading.measure, heading.band);
            assert!(gap(&values(&scaled, name.trim()), &values(&in_volts, name.trim())) < 1e-5, "{name} at {factor}");
        }
    }
}

#[test]
fn splitting_into_jobs_changes_nothing() {
    let (recording, recipe) = (
        seeded(),
        Recipe::parse("", &all_measures("band_pass = [1, 65]\nreference = \"average\"\nica = \"auto\"")).unwrap(),
    );
    let analysis = Analysis::new(&recording, &recipe).unwrap();
    let cleaning = analysis.clean(&Decisions::default(), None).unwrap();
    let pieces =
        analysis.jobs(&cleaning, None, 5).iter().rev().map(|job| analysis.run(&cleaning, job).unwrap()).collect();
    let (split, whole) =
        (analysis.assemble(cleaning, None, pieces).unwrap(), analysis.whole(&Decisions::default(), None).unwrap());
    assert!(format!("{:?}", split.summary) == format!("{:?}", whole.summary));
}

#[test]
fn every_option_changes_the_output() {
    let recording = seeded();
    let output = |entry: &str, prepare: &str, rest: &str| {
        let (toml, member) = (recipe(prepare, "", &[entry]) + rest, Default::default());
        let (outcome, recipe) = (analyse(&recording, &toml), Recipe::parse("", &toml).unwrap());
        let results = results_of(&recipe, vec![(member, outcome)]);
        plain_file(&results, "features.csv") + &plain_file(&results, "time_courses.csv")
    };
    for measure in MEASURES {
        let usual = output(measure.kind, "", "");
        for parameter in measure.parameters {
            let default = parameter.default.and_then(|default| default.parse::<f64>().ok());
            let mut others = match (parameter.shape, parameter.key) {
                (Shape::Whole(..), "max_peaks") => vec!["0".to_owned()],
                (Shape::Whole(..), _) => vec![(default.unwrap_or(0.0) + 1.0).to_string()],
                (Shape::Number(..), _) => vec![(default.unwrap() + 0.5).to_string()],
                (Shape::Range(..), _) => vec!["[15, 25]".into()],
                (Shape::Flag, _) => vec!["true".into()],
                (Shape::Text, _) => vec!["\"beta\"".into()],
                (Shape::Names, "ratios") => vec!["[\"alpha/beta\"]".into()],
                (Shape::Names, _) => vec!["[\"alpha\"]".into()],
                (Shape::Word, _) => Vec::new(),
            };
            others.extend(
                parameter
                    .words
                    .iter()
                    .map(|word| format!("\"{word}\""))
                    .filter(|word| Some(word.as_str()) != parameter.default),
            );
            for other in others {
                assert!(
                    output(&format!("{}\n{} = {other}", measure.kind, parameter.key), "", "") != usual,
                    "{}: {} = {other}",
                    measure.kind,
                    parameter.key
                );
            }
        }
    }
    let welch = "[spectrum]\nmethod = \"welch\"\n";
    let tapers = "[spectrum]\nmethod = \"multitaper\"\n";
    let mut all: Vec<String> = [
        "",
        "[bands]\ndelta = [1, 3]",
        welch,
        &format!("{welch}window_seconds = 1"),
        tapers,
        &format!("{tapers}half_bandwidth = 2"),
        "[regions]\nanterior = [\"Cz\"]",
    ]
    .map(|rest| output("relative_power", "", rest))
    .to_vec();
    all.extend(
        [
            "notch = 50",
            "notch = 50\nnotch_width = 4",
            "exclude = [\"T8\"]",
            "channels = [\"cz\"]",
            "downsample_to = 150",
        ]
        .map(|step| output("relative_power", step, "")),
    );
    assert_eq!(entrospect::study::cohort::distinct(&all).len(), all.len());
}

#[test]
fn flat_and_missing_epochs_have_no_value_and_are_counted() {
    let damaged = changed(&seeded(), |rows| {
        rows[0].fill(3e-5);
        rows[1][2500] = f64::NAN;
    });
    let (outcome, whole) = (analyse(&damaged, &all_measures("")), analyse(&seeded(), &all_measures("")));
    for heading in outcome.summary.series.iter().map(|series| &series.heading) {
        let (sites, name) = (outcome.detail.sites(heading), heading.label());
        assert!(sites[0].value.is_nan() && sites[0].epochs == 0, "{name}");
        assert_eq!(sites[if heading.family == Family::Pairs { 7 } else { 1 }].epochs, 17, "{name}");
        assert_near(&[sites.last().unwrap().value], &[whole.detail.sites(heading).last().unwrap().value], 1e-6);
    }
    assert_mentions(&outcome.summary.warnings, &["Fp1 (18 of 18)", "flat"]);
    assert_mentions(&outcome.summary.warnings, &["F4 (1 of 18)", "NaN"]);
}

#[test]
fn an_entropy_without_matches_is_missing_and_counted() {
    let outcome = analyse(&from_rows(4.0, noise(1, 40, 1)), &recipe("", "", &["sample_entropy\nr = 0.01"]));
    assert!(values(&outcome, "sample_entropy")[0].is_nan());
    assert_mentions(&outcome.summary.warnings, &["sample_entropy (2)", "no value"]);
}

#[test]
fn coherence_from_one_epoch_is_refused() {
    let problem =
        try_analyse(&from_rows(100.0, noise(2, 700, 1)), &recipe("", "", &["coherence"]), &Decisions::default()).err();
    assert_mentions(problem, &["coherence", "single epoch"]);
    assert!(values(&analyse(&seeded(), &recipe("", "limit = 1", &["coherence"])), "coherence alpha")[0].is_nan());
}

/// Two hundred epochs also overflow the cross-spectra's buffer, and forty channels make several blocks.
#[test]
fn unrelated_signals_cohere_at_the_chance_level() {
    let rows = noise(40, 100_000, 2);
    let outcome = analyse(
        &from_rows(100.0, rows.clone()),
        &recipe("band_pass = [1, 40]", "", &["coherence", "lempel_ziv", "phase_locking"]),
    );
    assert_near(&[mean(&values(&outcome, "coherence beta"))], &[1.0 / 200.0], 1e-4);
    let in_one_block = analyse(
        &from_rows(100.0, rows[..2].to_vec()),
        &recipe("band_pass = [1, 40]", "", &["coherence", "lempel_ziv", "phase_locking"]),
    );
    for name in ["coherence beta", "lempel_ziv", "phase_locking delta"] {
        assert_near(&values(&outcome, name)[..1], &values(&in_one_block, name)[..1], 1e-5);
    }
}

#[test]
fn batched_phase_locking_is_the_plain_one_beside_flat_and_missing_channels() {
    for channels in [3, 4, 9, 21] {
        let mut rows = noise(channels, 3000, channels as u64);
        rows[0] = sine(10.0, 200.0, 3000);
        rows[1] = Vec::from_iter(rows[0].iter().cycle().skip(3).take(3000).map(|value| 1e-13 * value));
        rows[2][1500] = f64::NAN;
        rows.iter_mut().skip(7).step_by(9).for_each(|row| row.fill(1.0));
        let recording = from_rows(200.0, rows);
        let [plain, batched] = ["phase_locking", "phase_locking\nbatched = true"]
            .map(|measure| analyse(&recording, &recipe("", "", &[measure])));
        assert!(values(&batched, "phase_locking alpha")[0] > 0.995);
        for band in ["delta", "alpha", "gamma"] {
            // Outside their band, the two sines are only rounding error.
            let first = if band == "alpha" { 0 } else { 2 * channels - 3 };
            let [plain, batched] = [&plain, &batched].map(|own| values(own, &format!("phase_locking {band}")));
            for (plain, batched) in plain.into_iter().zip(batched).skip(first) {
                assert!((plain - batched).abs() < 1e-5 || (plain.is_nan() && batched.is_nan()), "{plain}, {batched}");
            }
        }
    }
}

#[test]
fn one_very_long_epoch_has_the_power_of_its_sines() {
    // Over half a million samples, so that its spectrum is put together from blocks.
    let [slow, fast] = [6.0, 20.0].map(|hertz| sine(hertz, 250.0, 530_001));
    let recording = from_rows(250.0, vec![slow.iter().zip(fast).map(|(slow, fast)| 3.0 * slow + fast).collect()]);
    let outcome = analyse(&recording, "[[measure]]\nkind = \"absolute_power\"");
    let powers = ["theta", "alpha", "beta"].map(|band| values(&outcome, &format!("absolute_power {band}"))[0]);
    assert_near(&powers, &[4.5, 0.0, 0.5], 2e-4);
}

#[test]
fn one_shared_source_inflates_coherence_but_not_the_lagged_measures() {
    let mut rows = noise(3, 60_000, 3);
    let shared = rows.pop().unwrap();
    rows.iter_mut().for_each(|row| entrospect::numeric::add_scaled(row, 2.0, &shared));
    let outcome = analyse(
        &from_rows(200.0, rows),
        &recipe("", "", &["coherence", "imaginary_coherence", "weighted_phase_lag", "envelope_correlation"]),
    );
    assert_near(&values(&outcome, "coherence beta"), &[0.64], 0.02);
    for name in ["imaginary_coherence beta", "weighted_phase_lag beta", "envelope_correlation beta"] {
        assert!(values(&outcome, name)[0] < 0.17, "{name}");
    }
}

#[test]
fn a_constructed_coupling_has_its_modulation_index() {
    let (slow, fast) = (sine(6.1, 500.0, 60_000), sine(47.3, 500.0, 60_000));
    let row =
        |depth: f64| slow.iter().zip(&fast).map(|(slow, fast)| slow + 0.2 * (1.0 + depth * slow) * fast).collect();
    let bin = |k: i32| {
        1.0 + 0.8 * (f64::from(k + 1) * 20.0).to_radians().sin().mul_add(1.0, -(f64::from(k) * 20.0).to_radians().sin())
            / 20_f64.to_radians()
    };
    let index = 1.0 - entrospect::numeric::shannon_entropy(&(0..18).map(bin).collect::<Vec<_>>()) / 18_f64.ln();
    let outcome = analyse(&from_rows(500.0, vec![row(0.8), row(0.0)]), &recipe("", "", &["phase_amplitude_coupling"]));
    assert_near(&values(&outcome, "phase_amplitude_coupling theta-gamma"), &[index, 0.0], 1e-3);
}

#[test]
fn a_change_of_slope_alone_moves_ratios_and_entropy() {
    let white = noise(1, 30_000, 4).remove(0);
    let brown: Vec<f64> =
        white.iter().scan(0.0, |sum, step| Some(std::mem::replace(sum, 0.99 * *sum + step))).collect();
    let outcome = analyse(
        &from_rows(250.0, vec![white, brown]),
        &recipe("", "", &["aperiodic\nmax_peaks = 0", "power_ratio", "fuzzy_entropy"]),
    );
    assert_near(&values(&outcome, "aperiodic_exponent"), &[0.0, 2.0], 0.1);
    let (ratios, entropies) = (values(&outcome, "power_ratio theta/beta"), values(&outcome, "fuzzy_entropy"));
    assert!(ratios[1] > 5.0 * ratios[0] && entropies[1] < entropies[0] / 2.0);
}

#[test]
fn switches_of_dynamics_are_found_where_they_are_and_not_in_surrogates() {
    let mut row = noise(1, 60_000, 5).remove(0);
    for (time, wave) in sine(7.0, 200.0, 60_000).into_iter().enumerate().filter(|(time, _)| time / 6000 % 2 == 1) {
        row[time] = 1.4 * wave + 0.14 * row[time];
    }
    let outcome = analyse(
        &from_rows(200.0, vec![row]),
        &recipe("", "", &["stationary_duration\nsymbols = 4\ndimension = 2\ndelay = 1\nthreshold = 1\nsurrogates = 0"]),
    );
    let marks = entrospect::numeric::present(outcome.detail.measured[0].outputs[0][0].marks.clone());
    assert_near(&marks, &(1..10).map(|switch| 30.0 * f64::from(switch)).collect::<Vec<_>>(), 1e-9);
    let stationary = analyse(&from_rows(200.0, noise(8, 60_000, 6)), &recipe("", "", &["stationary_duration"]));
    assert_near(
        &["stationary_duration", "stationary_duration_surrogate"].map(|name| mean(&values(&stationary, name))),
        &[13.4; 2],
        2.0,
    );
}

#[test]
fn the_information_delay_of_a_noisy_sine_is_a_quarter_period() {
    let row: Vec<f64> =
        sine(1.0, 40.3, 50_000).iter().zip(&noise(1, 50_000, 7)[0]).map(|(wave, noise)| wave + 0.4 * noise).collect();
    assert_eq!(information_delay(&[&row], 100), 10);
}

#[test]
fn regions_and_connections_are_means_of_their_channels() {
    let outcome = analyse(&seeded(), &recipe("", "", &["lempel_ziv", "coherence"]));
    let site =
        |name: &str, site: &str| series(&outcome, name).sites.iter().find(|value| value.name == site).unwrap().value;
    assert_near(&[site("lempel_ziv", "posterior")], &[mean(&values(&outcome, "lempel_ziv")[5..])], 1e-12);
    // P3 with P4, and P4 with O1.
    let pairs = values(&outcome, "coherence alpha");
    assert_near(&[site("coherence alpha", "left_posterior-right_posterior")], &[(pairs[25] + pairs[27]) / 2.0], 1e-12);
    assert!(site("coherence alpha", "left_central-left_central").is_nan());
    assert_eq!(series(&outcome, "coherence alpha").at(Level::Connection).count(), 24);
}

#[test]
fn surrogates_take_away_what_the_spectrum_explains_and_leave_what_it_does_not() {
    let smoothed = noise(1, 4003, 1)[0].windows(4).map(mean).collect();
    let logistic_map = std::iter::successors(Some(0.3), |x: &f64| Some(4.0 * x * (1.0 - x))).take(4000).collect();
    let outcome = analyse(
        &from_rows(200.0, vec![smoothed, logistic_map]),
        &recipe("", "", &["permutation_entropy\nsurrogates = 5"]),
    );
    let [linear, chaotic] = values(&outcome, "permutation_entropy_less_surrogates")[..] else { panic!() };
    // The map's spectrum is flat, so its surrogates are white noise, whose entropy is 1.
    assert_near(&[linear, chaotic], &[0.0, values(&outcome, "permutation_entropy")[1] - 1.0], 0.01);
    assert!(chaotic < -0.05);
}
