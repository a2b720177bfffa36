//! Lempel–Ziv (1976) complexity, counted as by Kaspar and Schuster (1987) but in linear time.

use crate::numeric::{all_finite, is_flat, median};

/// The complexity of the epoch split at its median, scaled so that noise gives about 1.
///
/// `None` for a flat epoch, which has no split.
pub fn lempel_ziv(epoch: &[f64]) -> Option<f64> {
    if is_flat(epoch) || !all_finite(epoch) {
        return None;
    }
    let middle = median(epoch);
    let bits: Vec<bool> = epoch.iter().map(|&value| value >= middle).collect();
    Some(phrase_count(&bits) as f64 * libm::log2(bits.len() as f64) / bits.len() as f64)
}

#[derive(Clone, Copy)]
struct State {
    /// Zero for none: no transition leads to the root.
    next: [u32; 2],
    link: u32,
    length: u32,
    /// Where this state's strings first end.
    first_end: u32,
}

/// Each phrase is the shortest that has not started earlier.
pub fn phrase_count(bits: &[bool]) -> usize {
    let states = suffix_automaton(bits);
    let (mut state, mut count) = (0, 0);
    for (end, &bit) in bits.iter().enumerate() {
        state = states[state].next[usize::from(bit)] as usize;
        if states[state].first_end as usize == end {
            (state, count) = (0, count + 1);
        }
    }
    count + usize::from(state != 0)
}

/// Blumer et al. (1985).
fn suffix_automaton(bits: &[bool]) -> Vec<State> {
    const NONE: u32 = u32::MAX;
    let mut states = Vec::with_capacity(2 * bits.len() + 1);
    states.push(State { next: [0; 2], link: NONE, length: 0, first_end: 0 });
    let mut last = 0;
    for (end, bit) in (0u32..).zip(bits.iter().map(|&bit| usize::from(bit))) {
        let new = states.len() as u32;
        states.push(State { next: [0; 2], link: 0, length: end + 1, first_end: end });
        let mut at = std::mem::replace(&mut last, new);
        while let Some(state) = states.get_mut(at as usize).filter(|state| state.next[bit] == 0) {
            state.next[bit] = new;
            at = state.link;
        }
        let Some(&State { next, length, .. }) = states.get(at as usize) else { continue };
        let mut link = next[bit];
        if states[link as usize].length != length + 1 {
            let (original, clone) = (link, states.len() as u32);
            states.push(State { length: length + 1, ..states[original as usize] });
            while let Some(state) = states.get_mut(at as usize).filter(|state| state.next[bit] == original) {
                state.next[bit] = clone;
                at = state.link;
            }
            states[original as usize].link = clone;
            link = clone;
        }
        states[new as usize].link = link;
    }
    states
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_example_has_six_phrases() {
        let bits: Vec<bool> = "0001101001000101".chars().map(|c| c == '1').collect();
        assert_eq!(phrase_count(&bits), 6);
    }

    #[test]
    fn the_automaton_counts_what_a_plain_search_counts() {
        let mut random = crate::numeric::random::Random::seeded(5);
        for _ in 0..300 {
            let bias = random.uniform(-2.0, 2.0);
            let bits: Vec<bool> = (0..1 + random.below(200)).map(|_| random.normal() > bias).collect();
            let (mut start, mut count) = (0, 0);
            while start < bits.len() {
                let is_new =
                    |end: &usize| !bits[..*end].windows(end - start + 1).any(|earlier| earlier == &bits[start..=*end]);
                (start, count) = ((start..bits.len()).find(is_new).unwrap_or(bits.len()) + 1, count + 1);
            }
            assert_eq!(phrase_count(&bits), count);
        }
    }
}
