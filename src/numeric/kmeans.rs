//! Modified k-means (Pascual-Marqui et al. 1995): directions that explain most of some points' variance, blind to sign.

use super::lanes::{Aligned, Kernel, LANES, Lanes, dispatch};
use super::random::Random;
use super::{argmax, dot};

pub const MOST_STEPS: usize = 300;
/// A search ends when a step explains less than this share of what is left.
const TOLERANCE: f64 = 1e-6;
/// So many directions fill the registers.
const AT_ONCE: usize = 4;

/// In single precision, laid out both ways.
pub struct Points {
    dimensions: usize,
    count: usize,
    squares: f64,
    /// By eight points, then by dimension.
    across: Vec<Aligned>,
    /// By point, then by eight dimensions.
    along: Vec<Aligned>,
}

pub struct Clusters {
    /// Each of length 1.
    pub directions: Vec<Vec<f64>>,
    /// The share of the points' sum of squares that lies along their own directions.
    pub explained: f64,
}

impl Points {
    pub fn new(dimensions: usize) -> Self {
        Self { dimensions, count: 0, squares: 0.0, across: Vec::new(), along: Vec::new() }
    }

    /// A point at the origin has no direction, and is left out.
    pub fn add(&mut self, point: &[f64]) {
        let square = dot(point, point);
        if !square.is_normal() {
            return;
        }
        self.across.resize((self.count / LANES + 1) * self.dimensions, Aligned::default());
        for (row, &value) in self.across[self.count / LANES * self.dimensions..].iter_mut().zip(point) {
            row.0[self.count % LANES] = value as f32;
        }
        let row = |values: &[f64]| Aligned(std::array::from_fn(|lane| values.get(lane).map_or(0.0, |&own| own as f32)));
        self.along.extend(point.chunks(LANES).map(row));
        self.count += 1;
        self.squares += square;
    }

    fn rows(&self, point: usize) -> &[Aligned] {
        let width = self.dimensions.div_ceil(LANES);
        &self.along[point * width..][..width]
    }

    /// `None` for a sum of no points.
    fn direction(&self, rows: &[Aligned]) -> Option<Vec<f64>> {
        let values = Vec::from_iter(rows.iter().flat_map(|row| row.0).take(self.dimensions).map(f64::from));
        let length = dot(&values, &values).sqrt();
        (length > 0.0).then(|| values.iter().map(|value| value / length).collect())
    }

    /// The best of so many searches, each from `count` of the points. `None` if there are fewer.
    pub fn cluster(&self, count: usize, starts: usize, random: &mut Random) -> Option<Clusters> {
        let search = |_| {
            let mut chosen: Vec<usize> = Vec::new();
            while chosen.len() < count {
                let point = random.below(self.count);
                chosen.extend((!chosen.contains(&point)).then_some(point));
            }
            self.search(chosen.into_iter().filter_map(|point| self.direction(self.rows(point))).collect())
        };
        let mut all = Vec::from_iter((0..if self.count < count { 0 } else { starts }).map(search));
        (!all.is_empty()).then(|| all.swap_remove(argmax(all.iter().map(|own| own.explained))))
    }

    fn search(&self, mut directions: Vec<Vec<f64>>) -> Clusters {
        let mut explained = 0.0;
        for _ in 0..MOST_STEPS {
            let (sums, squares) = dispatch(Step(self, &directions));
            for (direction, sum) in directions.iter_mut().zip(sums.chunks(self.dimensions.div_ceil(LANES))) {
                if let Some(moved) = self.direction(sum) {
                    *direction = moved;
                }
            }
            let gain = squares / self.squares - explained;
            explained += gain;
            if gain <= TOLERANCE * (1.0 - explained).max(0.0) {
                break;
            }
        }
        Clusters { directions, explained }
    }
}

/// Gives each direction's points, summed by their projections on it, and the sum of those projections' squares.
struct Step<'a>(&'a Points, &'a [Vec<f64>]);

impl Kernel for Step<'_> {
    type Output = (Vec<Aligned>, f64);

    #[inline(always)]
    fn run<V: Lanes>(self) -> Self::Output {
        let Self(points, directions) = self;
        let width = points.dimensions.div_ceil(LANES);
        let by_dimension = |some: &[Vec<f64>]| {
            let weights =
                |dimension: usize| std::array::from_fn(|k| some.get(k).map_or(0.0, |own| own[dimension] as f32));
            Vec::<[f32; AT_ONCE]>::from_iter((0..points.dimensions).map(weights))
        };
        let weights = Vec::from_iter(directions.chunks(AT_ONCE).map(by_dimension));
        let (mut sums, mut squares) = (vec![Aligned::default(); directions.len() * width], 0.0);
        for (first, rows) in (0..).step_by(LANES).zip(points.across.chunks(points.dimensions)) {
            let [mut best, mut nearest] = [V::splat(0.0); 2];
            for (chunk, weights) in weights.iter().enumerate() {
                let mut projections = [V::splat(0.0); AT_ONCE];
                for (row, weights) in rows.iter().zip(weights) {
                    let row = V::load(row);
                    for k in 0..AT_ONCE {
                        projections[k] = projections[k] + row * V::splat(weights[k]);
                    }
                }
                for (k, own) in projections.into_iter().enumerate() {
                    let (so_far, size) = (best.abs(), own.abs());
                    nearest = nearest.max(V::splat((chunk * AT_ONCE + k) as f32).where_below(so_far, size));
                    best = best - best.where_below(so_far, size) + own.where_below(so_far, size);
                }
            }
            squares += (best * best).total();
            for ((point, projection), nearest) in (first..points.count).zip(best.row()).zip(nearest.row()) {
                for (sum, row) in sums[nearest as usize * width..].iter_mut().zip(points.rows(point)) {
                    *sum = (V::load(sum) + V::load(row) * V::splat(projection)).aligned();
                }
            }
        }
        (sums, squares)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::correlation;

    #[test]
    fn planted_directions_are_found_whatever_their_sign() {
        let mut random = Random::seeded(1);
        for (dimensions, count) in [(9, 2), (19, 4), (32, 7)] {
            let planted = Vec::from_iter((0..count).map(|_| random.normals(dimensions)));
            let mut points = Points::new(dimensions);
            for index in 0..601 {
                let size = random.normal();
                points
                    .add(&Vec::from_iter(planted[index % count].iter().map(|own| size * own + 0.1 * random.normal())));
            }
            let Clusters { directions, explained } = points.cluster(count, 30, &mut random).unwrap();
            assert!((0.98..1.0).contains(&explained), "{explained}");
            assert!(planted.iter().all(|own| directions.iter().any(|found| correlation(own, found).abs() > 0.995)));
        }
        assert!(Points::new(5).cluster(2, 3, &mut random).is_none());
    }
}
