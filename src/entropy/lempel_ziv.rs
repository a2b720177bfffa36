//! Lempel–Ziv (1976) complexity, counted as by Kaspar and Schuster (1987) but sooner.

use crate::numeric::lanes::on_widest_lanes;
use crate::numeric::{all_finite, is_flat, median};

/// Up to this length, comparing each phrase with every earlier place is quicker than the automaton's linear time.
const MOST_COMPARED: usize = 20_000;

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
    if bits.len() <= MOST_COMPARED {
        on_widest_lanes(
            #[inline(always)]
            || by_comparing(bits),
        )
    } else {
        by_automaton(bits)
    }
}

#[inline(always)]
fn by_comparing(bits: &[bool]) -> usize {
    // At each place the next 32 bits, the first highest. Of two, the smaller XOR has the longer start in common.
    let mut words = vec![0u32; bits.len() + 32];
    let mut word = 0;
    for (own, &bit) in words.iter_mut().zip(bits).rev() {
        word = word >> 1 | u32::from(bit) << 31;
        *own = word;
    }
    let (mut start, mut count) = (1, usize::from(!bits.is_empty()));
    while start < bits.len() {
        let (mut nearest, own) = (u32::MAX, words[start]);
        for earlier in &words[..start] {
            nearest = nearest.min(earlier ^ own);
        }
        let matched = if nearest == 0 { long_match(&words, start) } else { nearest.leading_zeros() as usize };
        (start, count) = (start + matched + 1, count + 1);
    }
    count
}

/// The length of the longest earlier match, which is known to be a word or more. It may run past the signal's end.
#[inline(always)]
fn long_match(words: &[u32], start: usize) -> usize {
    const SCANNED: usize = 64;
    let (mut places, wanted) = (Vec::new(), words[start]);
    for (first, some) in (0..).step_by(SCANNED).zip(words[..start].chunks(SCANNED)) {
        if some.contains(&wanted) {
            places.extend((first..first + some.len()).filter(|&place| words[place] == wanted));
        }
    }
    let mut matched = 32;
    while let Some(own) = words.get(start + matched) {
        let nearest = places.iter().map(|place| words[place + matched] ^ own).min().unwrap_or(u32::MAX);
        if nearest != 0 {
            return matched + nearest.leading_zeros() as usize;
        }
        places.retain(|place| words[place + matched] == *own);
        matched += 32;
    }
    matched
}

fn by_automaton(bits: &[bool]) -> usize {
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
    fn both_ways_count_what_a_plain_search_counts() {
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
            assert_eq!([by_comparing(&bits), by_automaton(&bits)], [count; 2]);
        }
    }
}
