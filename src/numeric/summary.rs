//! Summaries of a slice of numbers. Those of an empty slice are NaN.

/// Sums `term` in four strands, so that the additions need not wait for each other.
#[inline]
pub fn sum_by(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let (fours, rest) = values.as_chunks::<4>();
    let mut strands = [0.0; 4];
    for four in fours {
        strands = std::array::from_fn(|k| strands[k] + term(four[k]));
    }
    strands.iter().sum::<f64>() + rest.iter().map(|&value| term(value)).sum::<f64>()
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let mut strands = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        strands = std::array::from_fn(|k| strands[k] + a[k] * b[k]);
    }
    strands.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// `into += weight × values`.
pub fn add_scaled(into: &mut [f64], weight: f64, values: &[f64]) {
    into.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
}

pub fn mean(values: &[f64]) -> f64 {
    sum_by(values, |value| value) / values.len() as f64
}

/// The mean of the values that are present, or `None` if there are none.
pub fn mean_of(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.into_iter().fold((0.0, 0u32), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

/// The population variance, which divides by the count.
pub fn variance(values: &[f64]) -> f64 {
    let centre = mean(values);
    sum_by(values, |value| (value - centre) * (value - centre)) / values.len() as f64
}

pub fn demeaned(values: &[f64]) -> Vec<f64> {
    let centre = mean(values);
    values.iter().map(|value| value - centre).collect()
}

/// The values scaled to mean 0 and population SD 1; `None` if they are flat or not all finite.
pub fn standardised(values: &[f64]) -> Option<Vec<f64>> {
    let centre = mean(values);
    let deviation = (sum_by(values, |value| (value - centre) * (value - centre)) / values.len() as f64).sqrt();
    let scale = deviation.recip();
    (!is_flat(values) && deviation.is_finite() && scale.is_finite())
        .then(|| values.iter().map(|value| (value - centre) * scale).collect())
}

pub fn is_flat(values: &[f64]) -> bool {
    values.iter().all(|&value| value == values[0])
}

pub fn all_finite(values: &[f64]) -> bool {
    // Only a NaN or an infinity survives multiplication by zero.
    sum_by(values, |value| value * 0.0) == 0.0
}

/// The least and greatest of the values that are not NaN.
pub fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (if value < low { value } else { low }, if value > high { value } else { high })
    })
}

/// The value below which `share` of the values lie, interpolated linearly as NumPy does.
pub fn quantile(values: &[f64], share: f64) -> f64 {
    if values.is_empty() {
        return f64::NAN;
    }
    let place = share * (values.len() - 1) as f64;
    let mut values = values.to_vec();
    let (_, &mut below, above) = values.select_nth_unstable_by(place as usize, f64::total_cmp);
    match place.fract() {
        0.0 => below,
        fraction => below + fraction * (extent(above.iter().copied()).0 - below),
    }
}

pub fn median(values: &[f64]) -> f64 {
    quantile(values, 0.5)
}

/// The least-squares line through the points, as (slope, intercept).
pub fn line_through(x: &[f64], y: &[f64]) -> (f64, f64) {
    let (dx, dy) = (demeaned(x), demeaned(y));
    let slope = dot(&dx, &dy) / dot(&dx, &dx);
    (slope, mean(y) - slope * mean(x))
}

pub fn correlation(x: &[f64], y: &[f64]) -> f64 {
    let (dx, dy) = (demeaned(x), demeaned(y));
    dot(&dx, &dy) / (dot(&dx, &dx).sqrt() * dot(&dy, &dy).sqrt())
}

/// As [`shannon_entropy`] within 1e-12, and several times as fast for hundreds of weights.
pub(crate) fn entropy_of_many(weights: &[f64]) -> f64 {
    let scale = sum_by(weights, |weight| weight).recip();
    let mut terms = weights.to_vec();
    super::lanes::on_widest_lanes(
        #[inline(always)]
        || {
            for term in &mut terms {
                *term = *term * scale * logarithm(*term * scale);
            }
        },
    );
    0.0 - sum_by(&terms, |term| term)
}

/// With no branch, so that the compiler can take several at once. It is finite at zero.
#[inline(always)]
fn logarithm(value: f64) -> f64 {
    const ROOT_OF_HALF: u64 = std::f64::consts::FRAC_1_SQRT_2.to_bits();
    const MANTISSA: u64 = (1 << 52) - 1;
    // The value is 2 to a power, times a mantissa between √½ and √2.
    let shifted = value.to_bits().wrapping_add(1f64.to_bits() - ROOT_OF_HALF);
    let power = f64::from_bits(shifted >> 52 | ((1u64 << 52) as f64).to_bits()) - ((1u64 << 52) + 1023) as f64;
    let mantissa = f64::from_bits((shifted & MANTISSA) + ROOT_OF_HALF);
    // Its logarithm is twice the inverse hyperbolic tangent of this.
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let series = [13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0].iter().fold(0.0, |sum, odd| sum * (ratio * ratio) + 2.0 / odd);
    power * std::f64::consts::LN_2 + ratio * series
}

/// Shannon entropy, in nats, of the weights scaled to sum to 1.
pub fn shannon_entropy(weights: &[f64]) -> f64 {
    let total: f64 = weights.iter().sum();
    -weights
        .iter()
        .filter(|&&weight| weight != 0.0)
        .map(|weight| weight / total * libm::log(weight / total))
        .sum::<f64>()
}

pub fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

/// The index of the first of the largest values; 0 if there are none.
pub fn argmax(values: impl IntoIterator<Item = f64>) -> usize {
    values
        .into_iter()
        .enumerate()
        .fold((0, f64::NEG_INFINITY), |best, next| if next.1 > best.1 { next } else { best })
        .0
}

/// The variance that divides by one less than the count.
pub fn sample_variance(values: &[f64]) -> f64 {
    variance(values) * values.len() as f64 / (values.len() as f64 - 1.0)
}

/// Ranks from 1, with ties sharing their mean rank.
pub fn ranks(values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut ranks, mut below) = (vec![0.0; values.len()], 0);
    for tied in order.chunk_by(|&a, &b| values[a] == values[b]) {
        tied.iter().for_each(|&index| ranks[index] = below as f64 + (tied.len() + 1) as f64 / 2.0);
        below += tied.len();
    }
    ranks
}

/// The values that are not missing.
pub fn present(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    values.into_iter().filter(|value| value.is_finite()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_entropy_of_many_is_shannons_at_any_scale_and_with_zeros() {
        let mut random = crate::numeric::random::Random::seeded(1);
        for scale in [1e-30, 1.0, 1e9] {
            let weight =
                |index: usize| if index.is_multiple_of(7) { 0.0 } else { scale * libm::exp(4.0 * random.normal()) };
            let weights = Vec::from_iter((0..500).map(weight));
            assert!((entropy_of_many(&weights) - shannon_entropy(&weights)).abs() < 1e-12);
        }
        assert!(entropy_of_many(&[0.0; 4]).is_nan() && entropy_of_many(&[0.0, 3.0]) == 0.0);
    }
}
