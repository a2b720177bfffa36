//! Few colours, all safe for colour-blind readers. The page's dark theme finds the first three by their exact values.

use crate::numeric::extent;
use crate::reading::Side;
use crate::text;
use plotters::style::RGBColor;
use serde::{Deserialize, Serialize};

pub const INK: RGBColor = RGBColor(0x1F, 0x29, 0x33);
pub const MUTED: RGBColor = RGBColor(0x5B, 0x66, 0x73);
pub const FAINT: RGBColor = RGBColor(0xE1, 0xE5, 0xEA);

/// Okabe and Ito's.
pub fn series(index: usize) -> RGBColor {
    [
        RGBColor(213, 94, 0),
        RGBColor(0, 114, 178),
        RGBColor(0, 158, 115),
        RGBColor(204, 121, 167),
        RGBColor(230, 159, 0),
        RGBColor(86, 180, 233),
    ][index % 6]
}

/// As clinical displays have them: blue for the left, and red for the right.
pub fn of_side(side: Option<Side>) -> RGBColor {
    side.map_or(INK, |side| if side == Side::Left { series(1) } else { RGBColor(204, 45, 70) })
}

/// Black or white, whichever can be read on a colour.
pub fn readable_on(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    let is_dark = 2 * u32::from(red) + 7 * u32::from(green) + u32::from(blue) < 1300;
    if is_dark { plotters::style::WHITE } else { plotters::style::BLACK }
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Palette {
    Sequential,
    /// Centred on zero.
    Diverging,
    /// For −log₁₀ p, labelled as p.
    Significance,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Scale {
    pub low: f64,
    pub high: f64,
    pub unit: String,
    palette: Palette,
}

impl Scale {
    pub const LEVELS: usize = 12;

    /// A sequential scale spans exactly the values.
    pub fn over(values: impl IntoIterator<Item = f64>, palette: Palette, unit: &str) -> Self {
        let (low, high) = extent(values.into_iter().filter(|value| value.is_finite()));
        let (low, high) = match palette {
            Palette::Significance => (0.0, 4.0),
            _ if low > high => (0.0, 0.0),
            Palette::Diverging => (low.min(-high), high.max(-low)),
            Palette::Sequential => (low, high),
        };
        Self { low, high, unit: unit.to_owned(), palette }
    }

    /// Where a level begins.
    pub fn threshold(&self, level: usize) -> f64 {
        self.low + (self.high - self.low) * level as f64 / Self::LEVELS as f64
    }

    pub fn level(&self, value: f64) -> usize {
        let share = if self.high > self.low { (value - self.low) / (self.high - self.low) } else { 0.5 };
        ((share * Self::LEVELS as f64) as usize).min(Self::LEVELS - 1)
    }

    pub fn of_level(&self, level: usize) -> RGBColor {
        let share = (level as f64 + 0.5) / Self::LEVELS as f64;
        let colour = match self.palette {
            Palette::Sequential => colorous::VIRIDIS.eval_continuous(share),
            Palette::Diverging => colorous::RED_BLUE.eval_continuous(1.0 - share),
            Palette::Significance => colorous::ORANGES.eval_continuous(share),
        };
        RGBColor(colour.r, colour.g, colour.b)
    }

    pub fn of(&self, value: f64) -> RGBColor {
        self.of_level(self.level(value))
    }

    /// Printed in grey, the two ends of a diverging scale look alike, so the lower one needs a mark of its own.
    pub fn is_lower_side(&self, value: f64) -> bool {
        self.palette == Palette::Diverging && value < 0.0
    }

    /// A value as people state it.
    pub fn stated(&self, value: f64) -> f64 {
        if self.palette == Palette::Significance { libm::exp10(-value) } else { value }
    }

    pub fn label(&self, share: f64) -> String {
        let value = self.low + share * (self.high - self.low);
        let is_narrow = self.high - self.low < 0.02 * self.high.abs();
        text::significant(self.stated(value), if is_narrow { 4 } else { 3 })
    }
}
