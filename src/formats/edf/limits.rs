//! How a written channel's values map to its 16-bit integers.

use crate::recording::Steps;

const STORED: f64 = 32_767.0;
const CODES: f64 = 65_536.0;

pub struct Limits {
    /// The values, in eight characters each.
    pub spelt: [String; 2],
    pub steps: Steps,
    /// Values beyond the limits keep their low 16 bits.
    wraps: bool,
}

impl Limits {
    /// The file's own steps times `factor`, if the header can spell them.
    pub fn kept(Steps { stored, values }: Steps, factor: f64) -> Option<Self> {
        let values = values.map(|value| value * factor);
        let [low, high] = values.map(|value| {
            let is_exact = |spelling: &String| {
                spelling.parse().is_ok_and(|read: f64| (read - value).abs() < 1e-12 * (values[1] - values[0]).abs())
            };
            let spellings = (0..7).flat_map(|digits| [format!("{value:.digits$}"), format!("{value:.digits$e}")]);
            spellings.filter(|spelling| spelling.len() <= 8).find(is_exact)
        });
        let fits = stored[0] < stored[1] && stored.iter().all(|&number| f64::from(number as i16) == number);
        fits.then_some(Self { spelt: [low?, high?], steps: Steps { stored, values }, wraps: false })
    }

    pub fn around(extent: (f64, f64)) -> Self {
        let spelt = tightest(extent);
        let values = spelt.each_ref().map(|limit| limit.parse().expect("a number that was just spelt"));
        Self { spelt, steps: Steps { stored: [-STORED, STORED], values }, wraps: false }
    }

    /// For whole numbers, which other programs must read exactly.
    pub fn of_codes((low, high): (f64, f64)) -> Self {
        let stored = [-STORED - 1.0, STORED];
        let values = if (stored[0]..0.0).contains(&low) && high <= STORED { stored } else { [0.0, CODES - 1.0] };
        Self { spelt: values.map(|value| value.to_string()), steps: Steps { stored, values }, wraps: true }
    }

    pub fn cuts_bits_off(&self, (low, high): (f64, f64)) -> bool {
        self.wraps && (low < self.steps.values[0] || high > self.steps.values[1])
    }

    /// A missing value becomes zero.
    pub fn stored(&self, value: f64) -> i16 {
        let Steps { stored, values: [low, high] } = self.steps;
        let value = if self.wraps { low + (value - low).rem_euclid(CODES) } else { value };
        (stored[0] + (value - low) / (high - low) * (stored[1] - stored[0])).round() as i16
    }
}

/// The tightest limits of eight characters that hold the range.
fn tightest((low, high): (f64, f64)) -> [String; 2] {
    let (low, high) = match () {
        _ if low > high => (-1.0, 1.0),
        _ if low == high => (low, low + low.abs().max(1.0)),
        _ => (low, high),
    };
    [(low, f64::floor as fn(f64) -> f64), (high, f64::ceil)].map(|(value, outward)| {
        let magnitude = libm::log10(value.abs().max(1e-300)).floor() as i32;
        let spellings = (0..7).rev().flat_map(|digits: i32| {
            let step = libm::exp10((magnitude - digits).into());
            let rounded = outward(value / step) * step;
            [
                format!("{rounded:.*}", (digits - magnitude).clamp(0, 99) as usize),
                format!("{rounded:.*e}", digits as usize),
            ]
        });
        spellings.into_iter().find(|spelling| spelling.len() <= 8).expect("one digit and an exponent always fit")
    })
}
