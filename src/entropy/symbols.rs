//! The entropy and the complexity of a sequence of a few symbols, numbered from 0.

use crate::numeric::{finite, line_through, shannon_entropy};
use std::f64::consts::LN_2;

/// In bits a symbol: the slope of the entropy of words against their length, from 1 to `longest` (von Wegner et al.
/// 2017). `None` breaks the sequence, and no word crosses it.
pub fn entropy_rate(sequence: impl Iterator<Item = Option<usize>>, symbols: usize, longest: usize) -> Option<f64> {
    let mut counts = Vec::from_iter((1..=longest as u32).map(|length| vec![0.0; symbols.pow(length)]));
    let words = symbols.pow(longest as u32);
    let (mut word, mut unbroken) = (0, 0);
    for symbol in sequence {
        unbroken = if symbol.is_some() { unbroken + 1 } else { 0 };
        word = (word * symbols + symbol.unwrap_or(0)) % words;
        for counts in counts.iter_mut().take(unbroken) {
            let ending = word % counts.len();
            counts[ending] += 1.0;
        }
    }
    counts.last()?.iter().find(|count| **count > 0.0)?;
    let lengths = Vec::from_iter((1..=longest).map(|length| length as f64));
    finite(line_through(&lengths, &Vec::from_iter(counts.iter().map(|own| shannon_entropy(own) / LN_2))).0)
}

/// The LZ76 count of phrases, scaled so that independent symbols give about 1. Its time grows with the square of the length.
pub fn lempel_ziv(sequence: &[u8], symbols: usize) -> f64 {
    let (mut start, mut phrases) = (0, 0u32);
    while start < sequence.len() {
        let shared = |earlier: usize| sequence[earlier..].iter().zip(&sequence[start..]).take_while(|(a, b)| a == b);
        start += (0..start).map(|earlier| shared(earlier).count()).max().unwrap_or(0) + 1;
        phrases += 1;
    }
    let length = sequence.len() as f64;
    f64::from(phrases) * libm::log(length) / libm::log(symbols as f64) / length
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    #[test]
    fn a_markov_chain_has_the_entropy_rate_of_its_steps() {
        let mut random = Random::seeded(1);
        let step = |&state: &usize| Some(if random.below(4) == 0 { 1 - state } else { state });
        let rate = entropy_rate(std::iter::successors(Some(0), step).take(100_000).map(Some), 2, 6).unwrap();
        assert!((rate - shannon_entropy(&[1.0, 3.0]) / LN_2).abs() < 0.01, "{rate}");
        assert_eq!(entropy_rate([Some(0), Some(1), None, Some(1), Some(0)].into_iter(), 2, 3), None);
    }

    #[test]
    fn two_symbols_have_the_phrases_of_the_binary_count() {
        let mut random = Random::seeded(2);
        for length in [2, 9, 100, 250] {
            let sequence = Vec::from_iter((0..length).map(|_| random.below(2) as u8));
            let phrases = super::super::lempel_ziv::phrase_count(&Vec::from_iter(sequence.iter().map(|&own| own == 1)));
            let wanted = phrases as f64 * libm::log2(f64::from(length)) / f64::from(length);
            assert!((lempel_ziv(&sequence, 2) - wanted).abs() < 1e-12, "{length}");
        }
    }
}
