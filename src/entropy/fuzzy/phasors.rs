use crate::numeric::lanes::{Aligned, LANES, Lanes};

/// For each vector, one row of exp(iωx), and the rotation to the next row.
#[derive(Default)]
pub struct Phasors {
    pub rows: Vec<Aligned>,
    step_cosines: Vec<f32>,
    step_sines: Vec<f32>,
}

#[inline(always)]
pub fn times<V: Lanes>((a, b): (V, V), (c, d): (V, V)) -> (V, V) {
    (a * c - b * d, a * d + b * c)
}

/// The phasor of a series' first term, which makes half a turn in its period.
pub struct HalfTurn<V> {
    frequency: V,
    cosine: [V; 6],
    sine: [V; 5],
}

impl<V: Lanes> HalfTurn<V> {
    #[inline(always)]
    pub fn held(period: f64) -> Self {
        Self {
            frequency: V::splat(period.recip() as f32),
            cosine: V::all_held([-0.024_396_325, 0.234_937_31, -1.335_212, 4.058_709, -4.934_802, 1.0]),
            sine: V::all_held([0.077_218_38, -0.598_044_2, 2.550_031_2, -5.167_707, 3.141_592_5]),
        }
    }

    /// `values` lie within half a period of zero.
    #[inline(always)]
    pub fn at(&self, values: V) -> (V, V) {
        let cycles = values * self.frequency;
        let square = cycles * cycles;
        (square.polynomial(&self.cosine), square.polynomial(&self.sine) * cycles)
    }
}

impl Phasors {
    /// The first row. `values` lie within half a period of zero.
    #[inline(always)]
    pub fn start<V: Lanes>(&mut self, values: impl ExactSizeIterator<Item = f32>, period: f64) {
        let count = values.len();
        let padded = count.next_multiple_of(LANES);
        self.rows.resize(padded, Aligned::default());
        self.step_cosines.resize(padded, 0.0);
        self.step_sines.clear();
        self.step_sines.extend(values);
        self.step_sines.resize(padded, 0.0);
        let half_turn = HalfTurn::<V>::held(period);
        let steps = self.step_cosines.as_chunks_mut().0.iter_mut().zip(self.step_sines.as_chunks_mut().0);
        for (rows, (cosines, sines)) in self.rows.as_chunks_mut::<LANES>().0.iter_mut().zip(steps) {
            let first = half_turn.at(V::load(sines));
            let one = times(first, first);
            let two = times(one, one);
            let (second, third, four) = (times(first, one), times(first, two), times(two, two));
            let fourth = times(second, two);
            let turned = V::transpose([first.0, second.0, third.0, fourth.0, first.1, second.1, third.1, fourth.1]);
            for (row, turned) in rows.iter_mut().zip(turned) {
                *row = turned.aligned();
            }
            (*cosines, *sines) = (four.0.row(), four.1.row());
        }
        self.rows.truncate(count);
    }

    #[inline(always)]
    pub fn advance<V: Lanes>(&mut self) {
        let signs = V::load(&[-1.0, -1.0, -1.0, -1.0, 1.0, 1.0, 1.0, 1.0]);
        for (row, (&cosine, &sine)) in self.rows.iter_mut().zip(self.step_cosines.iter().zip(&self.step_sines)) {
            let phasor = V::load(row);
            *row = (phasor * V::splat(cosine) + phasor.swap_halves() * (V::splat(sine) * signs)).aligned();
        }
    }
}
