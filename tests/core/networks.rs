//! Directions and graphs whose truth is known. Their peers' values are checked with the other measures'.

use crate::common::*;
use crate::invented::{self, lines, number};
use entrospect::recording::Recording;
use entrospect::study::{Member, Recipe};

/// The first channel leads the second by so many samples at 200 Hz, beside each one's own noise.
fn lagged(lag: usize, seed: u64) -> Recording {
    let rows = noise(3, 60_100, seed);
    let with_noise =
        |own: usize, delay: usize| Vec::from_iter((100..60_100).map(|at| rows[2][at - delay] + rows[own][at]));
    from_rows(200.0, vec![with_noise(0, 0), with_noise(1, lag)])
}

#[test]
fn a_planted_lag_gives_its_direction_whatever_the_channels_order() {
    let recipe = recipe("", "", &["phase_slope_index"]).replace("seconds = 5", "seconds = 1");
    for (lag, seed) in [(2, 1), (4, 2), (10, 3)] {
        let recording = lagged(lag, seed);
        let swapped = changed(&recording, |rows| rows.swap(0, 1));
        let [forward, back] =
            [&recording, &swapped].map(|own| values(&analyse(own, &recipe), "phase_slope_index beta")[0]);
        // Half of each signal is shared, and the band has 16 steps of 1 Hz.
        assert_near(&[forward], &[16.0 * 0.25 * (std::f64::consts::TAU * lag as f64 / 200.0).sin()], 0.2);
        assert!(forward > 0.0);
        assert_near(&[back], &[-forward], 1e-6);
    }
}

#[test]
fn a_pairs_direction_does_not_depend_on_the_order_of_a_files_channels() {
    let (toml, recording) = (recipe("", "", &["phase_slope_index\nbands = ['beta']"]), lagged(4, 1));
    let reversed = Recording::from_rows(
        recording.channels.iter().rev().cloned().collect(),
        samples(&recording).into_iter().rev().collect(),
    );
    let results = results_of(&Recipe::parse("", &toml).unwrap(), vec![(Member::default(), analyse(&reversed, &toml))]);
    let forward = values(&analyse(&recording, &toml), "phase_slope_index beta")[0];
    let pair = &lines(&plain_file(&results, "pairs.csv"))[0];
    let sign = if pair["channel_a"] == "E0" { 1.0 } else { -1.0 };
    assert_near(&[sign * number(pair, "value")], &[forward], 1e-6);
}

#[test]
fn a_hub_makes_a_star() {
    let mut rows = noise(9, 24_000, 1);
    rows[0] = Vec::from_iter((0..24_000).map(|at| rows[1..].iter().map(|row| row[at]).sum::<f64>()));
    let outcome = analyse(&from_rows(200.0, rows), &recipe("", "", &["graph\nedges = 'coherence'\nbands = ['beta']"]));
    assert_eq!([values(&outcome, "graph_leaf_fraction beta"), values(&outcome, "graph_diameter beta")], [[1.0], [2.0]]);
    let strengths = values(&outcome, "graph_strength beta");
    assert!(strengths[1..].iter().all(|own| 2.0 * own < strengths[0]), "{strengths:?}");
}

#[test]
fn a_graph_feeds_the_tests_the_checks_and_the_variants() {
    let recipe = "[epochs]\nseconds = 2\n[[measure]]\nkind = 'graph'\nbands = ['alpha']\nnulls = 5\ndensities = [0.3, 0.5]\n\
                  [[test]]\nkind = 'linear_model'\nsites = 'all'\n[robustness]\n'epochs.seconds' = [2, 4]";
    let report = invented::report(invented::two_groups(5, 1, |_, _, _| {}), recipe);
    for table in [report.statistics_csv(), report.robustness_csv().unwrap()] {
        let tested = Vec::from_iter(lines(&table).into_iter().filter(|row| number(row, "p").is_finite()));
        assert!(tested.iter().any(|row| row["measure"] == "graph_efficiency"), "{table}");
    }
}
