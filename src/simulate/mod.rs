//! Seeded recordings from a 148-magnetometer helmet, which resemble the values that the ADHD studies published.
//!
//! Patches of cortex each carry five rhythms. The planted differences are in [`Child::band_power`] and
//! [`Child::shared_delta`]; blinks and a heartbeat give cleaning something to find.

pub(crate) mod examples;

pub use examples::Example;

use crate::numeric::random::Random;
use crate::numeric::{add_scaled, variance};
use crate::recording::positions::{Position, cosine, from_angles, of_magnes_sensor};
use crate::recording::{Annotation, Channel, Recording, SIMULATED};
use crate::signal::fft::{Complex64, RealFft, fast_length};

pub const RATE: f64 = 169.55;
const SENSORS: usize = 148;
const PATCHES: usize = 28;
const TESLAS: f64 = 300e-15;
const SENSOR_NOISE: f64 = 0.12;

pub struct Child {
    pub name: String,
    pub has_adhd: bool,
    pub age: f64,
    seed: u64,
    /// Its own leaning in each band, as the logarithm of a factor.
    leanings: [f64; 5],
}

/// Controls and children with ADHD in turn, so that 27 are 14 and 13, each group spread over the ages 8 to 13.
pub fn cohort(count: usize, seed: u64) -> Vec<Child> {
    let child = |index: usize| {
        let (seed, has_adhd) = (seed.wrapping_mul(1_000_003).wrapping_add(index as u64), index % 2 == 1);
        let (mut random, spreads) =
            (Random::seeded(seed), if has_adhd { [0.22, 0.12, 0.25, 0.1, 0.2] } else { [0.14, 0.18, 0.25, 0.1, 0.1] });
        let age = 8.0 + (((index / 2) as f64 * 0.618 + 0.3).fract() * 50.0).round() / 10.0;
        Child {
            name: format!("sim-{:02}", index + 1),
            has_adhd,
            age,
            seed,
            leanings: spreads.map(|spread| spread * random.normal()),
        }
    };
    (0..count).map(child).collect()
}

pub fn participants(children: &[Child]) -> String {
    let rows = children.iter().map(|child| format!("{}\t{}\t{}\n", child.name, child.group(), child.age));
    ["participant_id\tgroup\tage\n".to_owned()].into_iter().chain(rows).collect()
}

/// How strongly a sensor sees a source beneath `place`.
fn gain(sensor: Position, place: Position, spread: f64) -> f64 {
    libm::exp((cosine(sensor, place) - 1.0) / (spread * spread))
}

impl Child {
    pub fn group(&self) -> &'static str {
        if self.has_adhd { "ADHD" } else { "Control" }
    }

    pub fn path(&self) -> String {
        format!("{}/{}.edf", self.group(), self.name)
    }

    /// Delta to gamma at a patch. ADHD has more delta everywhere and less fast activity at the front; fast activity grows
    /// with age in controls only.
    fn band_power(&self, [forward, ..]: Position) -> [f64; 5] {
        let (front, back) = (forward.max(0.0), (-forward).max(0.0));
        let usual = [0.27, 0.235, 0.15 + 0.3 * back - 0.1 * front, 0.16 + 0.05 * front - 0.02 * back, 0.075];
        let grown = libm::exp(0.14 * (self.age - 10.5));
        let planted = if self.has_adhd {
            [1.4, 0.72, 0.95, 1.0 - 0.3 * front, 1.1 - 0.35 * front]
        } else {
            [1.0, 1.0, 1.0, grown, grown]
        };
        std::array::from_fn(|band| usual[band] * planted[band] * libm::exp(self.leanings[band]))
    }

    /// The power of one delta source that all central sensors see, which raises their coherence.
    fn shared_delta(&self) -> f64 {
        (if self.has_adhd { 0.2 } else { 0.03 }) * libm::exp(self.leanings[0])
    }

    pub fn recording(&self, seconds: f64) -> Recording {
        let (length, mut random) = ((seconds * RATE).round() as usize, Random::seeded(!self.seed));
        let sensors: Vec<Position> = (1..=SENSORS).filter_map(of_magnes_sensor).collect();
        let mut rows: Vec<Vec<f64>> =
            sensors.iter().map(|_| (0..length).map(|_| SENSOR_NOISE * random.normal()).collect()).collect();
        let mut add = |source: &[f64], gain: &dyn Fn(Position) -> f64| {
            let seen =
                rows.iter_mut().zip(sensors.iter().map(|&sensor| gain(sensor))).filter(|(_, gain)| gain.abs() > 0.02);
            seen.for_each(|(row, gain)| add_scaled(row, gain, source));
        };
        // A golden spiral spreads the patches evenly.
        let place = |patch: usize| {
            from_angles(
                libm::acos(1.0 - 1.45 * (patch as f64 + 0.5) / PATCHES as f64).to_degrees(),
                137.508 * patch as f64,
            )
        };
        let total =
            |sensor: Position| (0..PATCHES).map(|patch| gain(sensor, place(patch), 0.36).powi(2)).sum::<f64>().sqrt();
        let (mut fft, alpha) =
            (RealFft::new(fast_length(length)), 9.4 + 0.1 * (self.age - 10.5) + 0.3 * random.normal());
        for patch in 0..PATCHES {
            add(&rhythms(self.band_power(place(patch)), alpha, length, &mut fft, &mut random), &|sensor| {
                gain(sensor, place(patch), 0.36) / total(sensor)
            });
        }
        add(&rhythms([self.shared_delta(), 0.0, 0.0, 0.0, 0.0], alpha, length, &mut fft, &mut random), &|sensor| {
            gain(sensor, [0.0, 0.0, 1.0], 0.8)
        });
        let [left_eye, right_eye] = [30.0, -30.0].map(|azimuth| from_angles(100.0, azimuth));
        add(&pulses(length, 0.07, (20.0, 60.0), &mut random), &|sensor| {
            14.0 * (gain(sensor, left_eye, 0.3) - gain(sensor, right_eye, 0.3))
        });
        add(&pulses(length, 0.014, (0.68, 0.76), &mut random), &|[_, left, up]| 1.3 * left * (1.0 - up));

        rows.iter_mut().flatten().for_each(|value| *value *= TESLAS);
        let channel = |(index, &position): (usize, &Position)| Channel {
            position: Some(position),
            ..Channel::new(&format!("A{}", index + 1), "T", RATE)
        };
        let annotations = vec![Annotation { onset: 0.0, duration: 0.0, label: SIMULATED.into() }];
        Recording { annotations, ..Recording::from_rows(sensors.iter().enumerate().map(channel).collect(), rows) }
    }
}

/// Noise with these powers in the five bands, waxing and waning as cortex does.
fn rhythms(powers: [f64; 5], alpha: f64, length: usize, fft: &mut RealFft, random: &mut Random) -> Vec<f64> {
    let bump =
        |frequency: f64, centre: f64, width: f64| libm::exp(-((frequency - centre) / width).powi(2) / 2.0) / width;
    let shapes = [(2.0, 1.1), (5.8, 1.4), (alpha, 0.9), (17.0, 5.5), (35.0, 15.0)];
    let step = RATE / fft.length() as f64;
    for (bin, value) in fft.bins.iter_mut().enumerate() {
        let density: f64 = powers
            .iter()
            .zip(shapes)
            .map(|(power, (centre, width))| power * bump(bin as f64 * step, centre, width))
            .sum();
        *value = Complex64::new(random.normal(), random.normal()) * density.sqrt();
    }
    let swells = [0.11, 0.23, 0.47]
        .map(|hertz| (std::f64::consts::TAU * hertz * random.uniform(0.7, 1.3) / RATE, random.uniform(0.0, 7.0)));
    let swell = |time: usize| {
        1.0 + swells.iter().map(|(speed, phase)| 0.3 * libm::sin(speed * time as f64 + phase)).sum::<f64>()
    };
    let signal: Vec<f64> =
        fft.inverse()[..length].iter().enumerate().map(|(time, value)| value * swell(time)).collect();
    let scale = (powers.iter().sum::<f64>() / variance(&signal)).sqrt();
    signal.into_iter().map(|value| value * scale).collect()
}

/// Bell-shaped pulses of height 1 and this SD in seconds, at random intervals.
fn pulses(length: usize, width: f64, (shortest, longest): (f64, f64), random: &mut Random) -> Vec<f64> {
    let (mut signal, mut at) = (vec![0.0; length], random.uniform(0.1, 0.5) * longest * RATE);
    while at < length as f64 {
        let near = signal
            .iter_mut()
            .enumerate()
            .skip((at - 5.0 * width * RATE) as usize)
            .take((10.0 * width * RATE) as usize + 2);
        near.for_each(|(time, value)| *value += libm::exp(-((time as f64 - at) / (width * RATE)).powi(2) / 2.0));
        at += random.uniform(shortest, longest) * RATE;
    }
    signal
}
