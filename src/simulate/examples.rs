//! Seeded EEG with known answers: responses to two kinds of event, and microstates.

use crate::measures::microstates::idealised_map;
use crate::numeric::random::Random;
use crate::numeric::{add_scaled, standardised};
use crate::recording::labels::standard_position;
use crate::recording::positions::{Position, cosine, from_angles};
use crate::recording::{Annotation, Channel, Recording, SIMULATED};
use serde::Deserialize;
use std::f64::consts::TAU;

pub(crate) const RATE: f64 = 250.0;
pub(crate) const CAP: &str = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2";
const MICROVOLT: f64 = 1e-6;

/// A cohort whose answer is known.
///
/// ```
/// use entrospect::simulate::Example;
///
/// assert_eq!(Example::Microstates.path(1), "Slow/sim-02.edf");
/// assert_eq!(Example::Evoked.recording(0, 10.0, 1).channels.len(), 19);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Example {
    /// The events `face` and `house` each evoke an occipital wave at 100 ms. Faces add a negative one at 170 ms, which is
    /// largest at P8.
    Evoked,
    /// The idealised maps A to D each last 80 ms on average, but C lasts 120 ms in the group `Slow`.
    Microstates,
}

impl Example {
    /// The built-in recipe that suits it.
    pub fn recipe(self) -> &'static str {
        match self {
            Self::Evoked => "evoked",
            Self::Microstates => "microstates",
        }
    }

    pub fn path(self, subject: usize) -> String {
        let group = if self == Self::Evoked { "" } else { ["Control/", "Slow/"][subject % 2] };
        format!("{group}sim-{:02}.edf", subject + 1)
    }

    pub fn recording(self, subject: usize, seconds: f64, seed: u64) -> Recording {
        let (mut random, channels) = (Random::seeded(seed.wrapping_mul(1_000_003).wrapping_add(subject as u64)), cap());
        let length = (seconds * RATE).round() as usize;
        let (rows, mut annotations) = match self {
            Self::Evoked => evoked(length, &mut random),
            Self::Microstates => {
                let of_c = if subject % 2 == 1 { 0.12 } else { 0.08 };
                (microstates(length, [0.08, 0.08, of_c, 0.08], 0.15, &mut random), Vec::new())
            }
        };
        annotations.insert(0, Annotation::point(0.0, SIMULATED));
        Recording { annotations, ..Recording::from_rows(channels, rows) }
    }
}

pub(crate) fn cap() -> Vec<Channel> {
    CAP.split(' ').map(|name| Channel { position: standard_position(name), ..Channel::new(name, "V", RATE) }).collect()
}

fn positions() -> Vec<Position> {
    CAP.split(' ').filter_map(standard_position).collect()
}

/// Adds a source beneath `place`, whose `signal` is in microvolts there.
fn add_source(rows: &mut [Vec<f64>], place: Position, signal: &[f64]) {
    for (row, position) in rows.iter_mut().zip(positions()) {
        add_scaled(row, MICROVOLT * libm::exp(3.0 * (cosine(position, place) - 1.0)), signal);
    }
}

/// Noise of about this SD in microvolts, from a source near each electrode. Slower noise would be taken for eye movements.
fn background(length: usize, size: f64, random: &mut Random) -> Vec<Vec<f64>> {
    let mut rows = vec![vec![0.0; length]; positions().len()];
    for place in positions() {
        let mut level = 0.0;
        let mut next = |push: f64| {
            level = 0.85 * level + 0.34 * size * push;
            level
        };
        add_source(&mut rows, place, &Vec::from_iter(random.normals(length).into_iter().map(&mut next)));
    }
    rows
}

pub(crate) fn wave(seconds: f64, peak: f64, width: f64) -> f64 {
    libm::exp(-((seconds - peak) / width).powi(2) / 2.0)
}

fn evoked(length: usize, random: &mut Random) -> (Vec<Vec<f64>>, Vec<Annotation>) {
    let (mut rows, mut events) = (background(length, 7.0, random), Vec::new());
    let [mut early, mut of_faces] = [vec![0.0; length], vec![0.0; length]];
    let (size, mut start) = (random.uniform(0.8, 1.2), RATE as usize);
    // Each pair has one of either, so that there are as many.
    let mut is_face = false;
    while events.len() % 2 == 1 || start + 3 * (RATE as usize) < length {
        is_face = if events.len() % 2 == 0 { random.below(2) == 0 } else { !is_face };
        events.push(Annotation::point(start as f64 / RATE, if is_face { "face" } else { "house" }));
        for offset in 0..RATE as usize {
            early[start + offset] += 6.0 * size * wave(offset as f64 / RATE, 0.1, 0.018);
            of_faces[start + offset] -= f64::from(is_face) * 8.0 * size * wave(offset as f64 / RATE, 0.17, 0.022);
        }
        start += (random.uniform(1.25, 1.5) * RATE) as usize;
    }
    add_source(&mut rows, from_angles(90.0, 180.0), &early);
    add_source(&mut rows, standard_position("P8").expect("it is on the cap"), &of_faces);
    (rows, events)
}

/// The maps A to D in turn at random, each for about its `seconds`, on a 10 Hz rhythm. `noise` is relative to their size.
pub(crate) fn microstates(length: usize, seconds: [f64; 4], noise: f64, random: &mut Random) -> Vec<Vec<f64>> {
    const SIZE: f64 = 10.0;
    let map =
        |class: usize| standardised(&Vec::from_iter(positions().into_iter().map(|own| idealised_map(class, own))));
    let maps = Vec::from_iter((0..seconds.len()).filter_map(map));
    let (mut rows, mut class, mut start) = (background(length, noise * SIZE, random), 0, 0);
    while start < length {
        class = (class + 1 + random.below(seconds.len() - 1)) % seconds.len();
        let samples = (random.uniform(0.6, 1.4) * seconds[class] * RATE).round();
        // A whole number of half waves, so that one map has faded when the next comes.
        let half_waves = (20.0 * samples / RATE).round().max(1.0);
        let height = [-1.0, 1.0][random.below(2)] * SIZE * MICROVOLT * random.uniform(1.0, 1.8);
        for (row, weight) in rows.iter_mut().zip(&maps[class]) {
            for (step, sample) in row[start..].iter_mut().take(samples as usize).enumerate() {
                *sample += height * weight * libm::sin(TAU / 2.0 * half_waves * (step as f64 + 0.5) / samples);
            }
        }
        start += (samples as usize).max(1);
    }
    rows
}
