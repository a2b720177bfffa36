//! Whether a file's positions face the way that ours do. Programs disagree on which axis points to the nose and on
//! which side is positive, so the usual faults are quarter turns and mirror images.

use super::positions::{Position, cosine};
use std::fmt;

pub const FEWEST_PAIRS: usize = 3;
/// In degrees on average. Real heads and caps stay within the first; nothing beyond the second is the same layout.
const NEAR: f64 = 20.0;
const FAR: f64 = 35.0;

/// Where the file puts an electrode, and where its name does.
pub struct Pair {
    pub given: Position,
    pub known: Position,
}

/// A mirroring of left and right, if any, and then quarter turns to the left about the vertical axis.
#[derive(Clone, Copy)]
pub struct Turn {
    is_mirrored: bool,
    quarters: u8,
}

pub enum Verdict {
    /// Also where there are too few pairs to tell.
    Agrees,
    Turned(Turn),
    Disagrees,
}

impl Turn {
    const NONE: Self = Self { is_mirrored: false, quarters: 0 };

    pub fn applied(self, [x, y, z]: Position) -> Position {
        let start = [x, if self.is_mirrored { -y } else { y }, z];
        (0..self.quarters).fold(start, |[x, y, z], _| [-y, x, z])
    }

    /// The mean angle that remains, in degrees.
    fn misfit(self, pairs: &[Pair]) -> f64 {
        let angle = |pair: &Pair| libm::acos(cosine(self.applied(pair.given), pair.known).clamp(-1.0, 1.0));
        pairs.iter().map(angle).sum::<f64>().to_degrees() / pairs.len() as f64
    }

    /// Sites on one line cannot show a mirroring, so that is chosen only where it is clearly better.
    fn best(pairs: &[Pair]) -> Self {
        let cost = |turn: &Self| turn.misfit(pairs) + if turn.is_mirrored { NEAR / 4.0 } else { 0.0 };
        let all = (0..8).map(|number| Self { is_mirrored: number >= 4, quarters: number % 4 });
        all.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(Self::NONE)
    }
}

impl fmt::Display for Turn {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match (self.is_mirrored, self.quarters) {
            (true, _) => "mirrored",
            (false, 2) => "turned by 180°",
            (false, _) => "turned by 90°",
        })
    }
}

/// The mean angle in degrees after the best turn.
pub fn least_misfit(pairs: &[Pair]) -> f64 {
    Turn::best(pairs).misfit(pairs)
}

pub fn judge(pairs: &[Pair]) -> Verdict {
    let as_given = Turn::NONE.misfit(pairs);
    if pairs.len() < FEWEST_PAIRS || as_given <= NEAR {
        return Verdict::Agrees;
    }
    let turn = Turn::best(pairs);
    if turn.misfit(pairs) < FAR.min(0.6 * as_given) {
        Verdict::Turned(turn)
    } else if as_given < FAR {
        Verdict::Agrees
    } else {
        Verdict::Disagrees
    }
}
