//! Products of matrices that are held as long rows, in double precision. faer has no vector kernels for WebAssembly.

use super::add_scaled;
use wide::f64x2;

/// So many sums of each of two rows stay in registers.
const VECTORS: usize = 4;
const PIECE: usize = 2 * VECTORS;

/// For each of the `weights`, the weighted sum of the `rows`. Weights that stop short leave the last rows out.
pub fn mixed(rows: &[impl AsRef<[f64]>], weights: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let (rows, length) = (slices(rows), rows.first().map_or(0, |row| row.as_ref().len()));
    let mut sums = Vec::from_iter(weights.iter().map(|_| vec![0.0; length]));
    let mut pieces = vec![[f64x2::ZERO; VECTORS]; rows.len()];
    let side_by_side = |two: &[Vec<f64>]| {
        let weight =
            |which: usize, row: usize| f64x2::splat(*two.get(which).and_then(|own| own.get(row)).unwrap_or(&0.0));
        Vec::from_iter((0..two.iter().map(Vec::len).max().unwrap_or(0)).map(|row| [weight(0, row), weight(1, row)]))
    };
    let in_twos = Vec::from_iter(weights.chunks(2).map(side_by_side));
    for place in 0..length / PIECE {
        for (piece, row) in pieces.iter_mut().zip(&rows) {
            *piece = bytemuck::cast(row.as_chunks::<PIECE>().0[place]);
        }
        for (sums, weights) in sums.chunks_mut(2).zip(&in_twos) {
            let mut own = [[f64x2::ZERO; VECTORS]; 2];
            for (piece, &[first, second]) in pieces.iter().zip(weights) {
                for index in 0..VECTORS {
                    own[0][index] += first * piece[index];
                    own[1][index] += second * piece[index];
                }
            }
            sums[0].as_chunks_mut::<PIECE>().0[place] = bytemuck::cast(own[0]);
            if let Some(sum) = sums.get_mut(1) {
                sum.as_chunks_mut::<PIECE>().0[place] = bytemuck::cast(own[1]);
            }
        }
    }
    let rest = length - length % PIECE;
    for (sum, weights) in sums.iter_mut().zip(weights) {
        rows.iter().zip(weights).for_each(|(row, &weight)| add_scaled(&mut sum[rest..], weight, &row[rest..]));
    }
    sums
}

/// The dot product of each of the `left` rows with each of the `right` ones.
pub fn dots(left: &[impl AsRef<[f64]>], right: &[impl AsRef<[f64]>]) -> Vec<Vec<f64>> {
    dots_up_to(&slices(left), &slices(right), |_| right.len())
}

/// As [`dots`], for a result that is symmetric: each row up to its diagonal, and those end to end.
pub fn lower_dots(left: &[impl AsRef<[f64]>], right: &[impl AsRef<[f64]>]) -> Vec<f64> {
    dots_up_to(&slices(left), &slices(right), |row| row + 1).concat()
}

/// Where an entry lies in what [`lower_dots`] gives.
pub fn lower_place(a: usize, b: usize) -> usize {
    a.max(b) * (a.max(b) + 1) / 2 + a.min(b)
}

fn slices(rows: &[impl AsRef<[f64]>]) -> Vec<&[f64]> {
    rows.iter().map(AsRef::as_ref).collect()
}

fn dots_up_to(left: &[&[f64]], right: &[&[f64]], width: impl Fn(usize) -> usize) -> Vec<Vec<f64>> {
    let mut all = Vec::from_iter((0..left.len()).map(|row| vec![0.0; width(row)]));
    // At the edges, the last row stands in for those that are missing.
    let (of_left, of_right) =
        (|row: usize| left[row.min(left.len() - 1)], |row: usize| right[row.min(right.len() - 1)]);
    for (first, found) in (0..).step_by(2).zip(all.chunks_mut(2)) {
        for other in (0..width(first + found.len() - 1)).step_by(4) {
            let others = [of_right(other), of_right(other + 1), of_right(other + 2), of_right(other + 3)];
            for (found, sums) in found.iter_mut().zip(tile([of_left(first), of_left(first + 1)], others)) {
                found.iter_mut().skip(other).zip(sums).for_each(|(found, sum)| *found = sum);
            }
        }
    }
    all
}

/// Two rows with four, so that each value that is loaded serves several sums.
fn tile(left: [&[f64]; 2], right: [&[f64]; 4]) -> [[f64; 4]; 2] {
    let length = left[0].len();
    let pairs = |row| &<[f64]>::as_chunks::<2>(row).0[..length / 2];
    let (own, others) =
        ([pairs(left[0]), pairs(left[1])], [pairs(right[0]), pairs(right[1]), pairs(right[2]), pairs(right[3])]);
    let mut sums = [[f64x2::ZERO; 4]; 2];
    for index in 0..length / 2 {
        let (first, second) = (f64x2::new(own[0][index]), f64x2::new(own[1][index]));
        for column in 0..4 {
            let other = f64x2::new(others[column][index]);
            sums[0][column] += first * other;
            sums[1][column] += second * other;
        }
    }
    let mut totals = [[0.0; 4]; 2];
    for (row, column) in (0..8).map(|place| (place / 4, place % 4)) {
        let last = if length % 2 == 1 { left[row][length - 1] * right[column][length - 1] } else { 0.0 };
        totals[row][column] = sums[row][column].reduce_add() + last;
    }
    totals
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    #[test]
    fn the_products_are_the_plain_sums_at_any_size() {
        let mut random = Random::seeded(1);
        for _ in 0..40 {
            let [count, others, length] = [7, 7, 40].map(|most| 1 + random.below(most));
            let mut matrix = |rows: usize, length: usize| Vec::from_iter((0..rows).map(|_| random.normals(length)));
            let (left, right, weights) = (matrix(count, length), matrix(others, length), matrix(others, count));
            let (all, lower, sums) = (dots(&left, &right), lower_dots(&left, &left), mixed(&left, &weights));
            let is_sum = |got: f64, terms: usize, term: &dyn Fn(usize) -> f64| {
                (got - (0..terms).map(term).sum::<f64>()).abs() < 1e-12
            };
            assert_eq!(
                (all.concat().len(), lower.len(), sums.concat().len()),
                (count * others, lower_place(count, 0), others * length)
            );
            for (a, b) in (0..count).flat_map(|a| (0..others).map(move |b| (a, b))) {
                assert!(is_sum(all[a][b], length, &|at| left[a][at] * right[b][at]));
                assert!(is_sum(lower[lower_place(a, b % count)], length, &|at| left[a][at] * left[b % count][at]));
                assert!((0..length).all(|at| is_sum(sums[b][at], count, &|row| weights[b][row] * left[row][at])));
            }
        }
    }
}
