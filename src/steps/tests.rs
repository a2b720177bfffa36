use super::*;
use crate::cleaning::Options;
use crate::numeric::random::Random;
use crate::prepare::{Spatial, Steps, Stream};
use crate::recording::labels;

/// Noise in microvolts at 200 Hz, in segments of 8 and 6 seconds with a gap between.
fn recorded(change: impl FnOnce(&mut [Vec<f64>])) -> Rc<Recording> {
    let mut channels = ["Fz", "Cz", "Pz", "ECG"].map(|name| Channel::new(name, "uV", 200.0)).to_vec();
    labels::place(&mut channels);
    let mut random = Random::seeded(4);
    let mut rows: Vec<Vec<f64>> = (0..4).map(|_| random.normals(2800)).collect();
    change(&mut rows);
    let segments = vec![Segment { onset: 0.0, seconds: 8.0 }, Segment { onset: 20.0, seconds: 6.0 }];
    Rc::new(Recording::new("memory", channels, segments, rows))
}

fn whole(recording: &Recording) -> Vec<Vec<f64>> {
    recording.read(&Vec::from_iter(0..recording.channels.len()), 0..recording.sample_count(recording.rate())).unwrap()
}

fn is_near(a: &[f64], b: &[f64]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-16 || (a.is_nan() && b.is_nan()))
}

fn cleaned(input: &Recording) -> Cleaned {
    let steps = Steps { band_pass: Some((1.0, 30.0)), downsample_to: Some(80.0), ..Steps::default() };
    Cleaned::fit(input, steps, Options::default())
        .unwrap()
        .mixing(Spatial { averaged: vec![0, 1, 2], ..Spatial::default() })
}

#[test]
fn the_average_leaves_out_bad_channels_missing_samples_and_the_heart() {
    let input = recorded(|rows| rows[1][5] = f64::NAN);
    let before = whole(&input);
    let after = whole(&AverageReference::without(vec![2]).apply(input).unwrap());
    let half_difference: Vec<f64> = before[0].iter().zip(&before[1]).map(|(a, b)| (a - b) / 2.0).collect();
    assert!(is_near(&after[0][6..], &half_difference[6..]) && after[0][5] == 0.0 && after[1][5].is_nan());
    assert_eq!(after[2..], before[2..]);
}

#[test]
fn a_bipolar_derivation_is_the_same_under_any_reference() {
    let input = recorded(|_| ());
    let before = whole(&input);
    let output = chain(input, [&AverageReference::default() as &dyn Step, &DoubleBanana::default()]).unwrap();
    assert!(output.channels.iter().map(|channel| &channel.name).eq(["Fz–Cz", "Cz–Pz"]));
    assert!(is_near(&whole(&output)[1], &before[1].iter().zip(&before[2]).map(|(a, b)| a - b).collect::<Vec<_>>()));
}

#[test]
fn the_cleaned_recording_has_the_samples_that_the_measures_get() {
    let input = recorded(|_| ());
    let step = cleaned(&input);
    let output = step.apply(input.clone()).unwrap();
    let spatial = Spatial { averaged: vec![0, 1, 2], ..Spatial::default() };
    let stream = Stream { recording: &input, preparation: step.preparation(), spatial: &spatial };
    assert_eq!((output.rate(), output.channels.len(), &output.segments), (80.0, 3, &input.segments));
    assert_eq!(whole(&output)[2][..640], *stream.block(0..3, 0..1, 0).unwrap().epoch(2, 0).unwrap());
    assert!(step.apply(Rc::new(output)).is_err());
    assert!(step.methods().concat().contains("downsampled to 80 Hz"));
}

#[test]
fn any_range_of_any_channels_is_that_part_of_the_whole() {
    let input = recorded(|_| ());
    let steps: [&dyn Step; 4] =
        [&Pick::new(vec![2, 0]), &AverageReference::default(), &DoubleBanana::default(), &cleaned(&input)];
    let mut random = Random::seeded(5);
    for step in steps {
        let output = step.apply(input.clone()).unwrap();
        let all = whole(&output);
        for _ in 0..20 {
            let mut ends = [0; 2].map(|_| random.uniform(0.0, all[0].len() as f64) as usize);
            ends.sort();
            let part = output.read(&[1, 0], ends[0] as u64..ends[1] as u64).unwrap();
            assert!(is_near(&part[0], &all[1][ends[0]..ends[1]]) && is_near(&part[1], &all[0][ends[0]..ends[1]]));
        }
    }
    let keys = steps.map(Step::cache_key);
    assert!((1..4).all(|step| !keys[..step].contains(&keys[step])));
    assert_ne!(AverageReference::without(vec![1]).cache_key(), keys[1]);
}
