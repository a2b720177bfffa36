//! Lessons on what happens when: averaging around events, and microstates.

use super::{Lesson, RATE, Sketch, blend, noise, reading, rhythm, slider};
use crate::figures::lines::{Line, Plot};
use crate::measures::microstates::sequence::Sequence;
use crate::measures::microstates::{COUNTS, Classes, MICROSTATES, class_name};
use crate::numeric::kmeans::Points;
use crate::numeric::random::Random;
use crate::numeric::{add_scaled, demeaned, extent, mean, variance};
use crate::report::microstates::class_maps;
use crate::settings::Settings;
use crate::simulate::examples::{self, wave};

/// Each trial runs from −0.2 s.
const TRIAL_SAMPLES: usize = 100;
const BEFORE_EVENT: usize = 20;
const RESPONSE_MICROVOLTS: f64 = 5.0;

pub const AVERAGING: Lesson = Lesson {
    name: "averaging",
    title: "Averaging finds a response",
    question: "How can a 5 µV response be seen under 20 µV of other activity?",
    explanation: "The response comes at the same time after every event, and the rest of the EEG does not. So the mean of many trials keeps the response, while the rest shrinks with the square root of their number: four times the trials halve it. If the response's timing varies from trial to trial, the mean is lower and wider than any single response, so a smaller peak need not mean a weaker one.",
    to_try: "Go from 1 trial to 400, and watch the noise before the event. Then add jitter, and watch the peak fall.",
    own: None,
    sliders: &[
        slider("trials", "Trials", [1.0, 400.0, 1.0], 25.0),
        slider("noise", "Other activity (µV)", [0.0, 40.0, 1.0], 20.0),
        slider("jitter", "Jitter of the response (ms)", [0.0, 150.0, 5.0], 0.0),
    ],
    named_steps: &[],
    draw: |settings, _| {
        let (trials, size, jitter) = (settings[0] as usize, settings[1], settings[2] / 1e3);
        let seconds = |sample: usize| (sample as f64 - BEFORE_EVENT as f64) / RATE;
        let response = |delay: f64| {
            Vec::from_iter((0..TRIAL_SAMPLES).map(|own| RESPONSE_MICROVOLTS * wave(seconds(own), 0.3 + delay, 0.05)))
        };
        let length = 400 * TRIAL_SAMPLES;
        let other = blend(&rhythm(10.0, length, 1), &noise(length, 2), 0.3);
        let trial = |(other, delay): (&[f64], f64)| {
            let mut trial = response(jitter * delay);
            add_scaled(&mut trial, size, other);
            trial
        };
        let all = Vec::from_iter(other.chunks(TRIAL_SAMPLES).zip(noise(trials, 3)).map(trial));
        let mut average = vec![0.0; TRIAL_SAMPLES];
        all.iter().for_each(|own| add_scaled(&mut average, 1.0 / trials as f64, own));
        let line = |name: &str, values: &[f64]| Line {
            name: name.into(),
            points: values.iter().enumerate().map(|(sample, &value)| (1e3 * seconds(sample), value)).collect(),
            ..Line::default()
        };
        let chart = |name: &str, values: &[f64]| {
            let plot = Plot::new("Time from the event (ms)", "Amplitude (µV)", (340.0, 170.0));
            plot.chart(vec![line(name, values), line("The response alone", &response(0.0))])
        };
        Sketch {
            figures: vec![
                ("One trial, with the response that is hidden in it.".into(), chart("One trial", &all[0])),
                (format!("The mean of {}.", crate::text::count(trials, "trial")), chart("The mean", &average)),
            ],
            readings: vec![
                reading("Noise before the event (µV)", Some(variance(&average[..BEFORE_EVENT]).sqrt())),
                reading("Expected: activity / √trials", Some(size / (trials as f64).sqrt())),
                reading("Highest point of the mean (µV)", Some(extent(average[BEFORE_EVENT..].iter().copied()).1)),
            ],
        }
    },
};

pub const MAPS_IN_TURN: Lesson = Lesson {
    name: "microstates",
    title: "Microstates",
    question: "Does the field on the scalp drift, or jump between a few maps?",
    explanation: "This EEG is simulated from four maps that take turns. Wherever the field is strongest, its map is noted; clustering finds the few maps that explain those best, whatever their sign; and each moment then takes the map nearest to it. The method always gives as many classes as it is asked for, and more always explain more. Here the gain stops at four because four were planted. In real EEG it fades slowly, and the number is a choice that you report.",
    to_try: "Ask for three classes, then six, and compare the maps. Then add noise, and watch the measured duration part from the planted one.",
    own: None,
    sliders: &[
        slider("classes", "Classes asked for", [*COUNTS.start() as f64, *COUNTS.end() as f64, 1.0], 4.0),
        slider("duration", "Planted duration (ms)", [50.0, 200.0, 10.0], 80.0),
        slider("noise", "Noise, against the maps", [0.0, 2.0, 0.1], 0.2),
    ],
    named_steps: &[],
    draw: |settings, _| {
        let (sensors, length) = (examples::cap(), 12 * examples::RATE as usize);
        let rows = examples::microstates(length, [settings[1] / 1e3; 4], settings[2], &mut Random::seeded(1));
        let maps =
            Vec::from_iter((0..length).map(|time| demeaned(&Vec::from_iter(rows.iter().map(|row| 1e6 * row[time])))));
        let powers = Vec::from_iter(maps.iter().map(|map| variance(map).sqrt()));
        let mut peaks = Points::new(sensors.len());
        (1..length - 1)
            .filter(|&time| powers[time] > powers[time - 1].max(powers[time + 1]))
            .for_each(|time| peaks.add(&maps[time]));
        let typed =
            toml::Table::from_iter([("classes".into(), settings[0].round().into()), ("starts".into(), 5.into())]);
        let asked =
            Settings::check("the lesson", &typed, MICROSTATES.parameters).expect("the slider keeps within the limits");
        let positions = Vec::from_iter(sensors.iter().map(|sensor| sensor.position));
        let classes = Classes::fit(&peaks, &positions, &asked, 1).expect("there are hundreds of peaks");

        let mut sequence = Sequence::new(&classes.all, examples::RATE, true);
        sequence.extend(&Vec::from_iter(rows.iter().map(Vec::as_slice)), 0.0);
        let (_, runs) = sequence.finish(1);
        let of_class = |class: &crate::measures::microstates::Class| {
            let point = |(time, &power): (usize, &f64)| {
                let seconds = time as f64 / examples::RATE;
                let run = runs.marks.partition_point(|&start| start <= seconds + 1e-9).checked_sub(1);
                (seconds, if run.is_some_and(|run| runs.course[run] == class.number as f64) { power } else { f64::NAN })
            };
            let points =
                powers.iter().enumerate().skip(examples::RATE as usize).take(examples::RATE as usize).map(point);
            Line { name: class_name(class.number), points: points.collect(), ..Line::default() }
        };
        let plot = Plot::new("Time (s)", "Global field power (µV)", (420.0, 130.0));
        let durations = Vec::from_iter(runs.marks.windows(2).map(|pair| 1e3 * (pair[1] - pair[0])));
        Sketch {
            figures: vec![
                (
                    "The classes that were found, with their likeness r to an idealised map. A to D were planted."
                        .into(),
                    class_maps(&classes.all, &sensors, 48.0),
                ),
                (
                    "One second of the field's strength, coloured by its class.".into(),
                    plot.chart(classes.all.iter().map(of_class).collect()),
                ),
            ],
            readings: vec![
                reading("Explained variance", classes.explained.get(classes.all.len() - COUNTS.start()).copied()),
                reading("Mean duration (ms)", Some(mean(&durations).round())),
            ],
        }
    },
};
