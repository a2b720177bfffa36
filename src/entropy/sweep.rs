//! Sample entropy's pairs of matching templates, counted on 16-bit ranks.
//!
//! The samples within tolerance of one sample have a range of ranks. With the templates in the order of their first
//! samples, one's matches lie in a short run after it, where its other samples are checked eight templates at a time.

use wide::{CmpLt, i16x8};

/// Ranks, and one that matches nothing, must fit 16 bits.
pub(super) const MOST_SAMPLES: usize = u16::MAX as usize - 1;
const NO_RANK: u16 = u16::MAX;
/// Added to an unsigned number, it keeps its order as a signed one.
const BIAS: u16 = 0x8000;

/// The pairs of templates that match over `M` samples and over one more. `order` has the times by rising value, and
/// `spans` for each time the ranks within tolerance of it.
pub(super) fn matching_pairs<const M: usize>(order: &[usize], spans: &[(usize, usize)]) -> [u64; 2] {
    let (count, templates) = (order.len(), order.len() - M);
    let mut ranks = vec![0; count];
    order.iter().enumerate().for_each(|(rank, &time)| ranks[time] = rank as u16);
    // For each template in order, the ranks of its later samples. Eight more allow a whole last load.
    let later: [Vec<i16>; M] = std::array::from_fn(|step| {
        let rank = |&time: &usize| if time < templates { ranks[time + step + 1] } else { NO_RANK };
        order.iter().map(rank).chain([NO_RANK; 8]).map(|rank| rank.wrapping_add(BIAS) as i16).collect()
    });
    let lanes = i16x8::from([0, 1, 2, 3, 4, 5, 6, 7]);
    let mut pairs = [0; 2];
    for (place, &time) in order.iter().enumerate().filter(|(_, time)| **time < templates) {
        let limits: [(i16x8, i16x8); M] = std::array::from_fn(|step| {
            let (from, to) = spans[time + step + 1];
            (i16x8::splat(from as i16), i16x8::splat(((to - from) as u16).wrapping_add(BIAS) as i16))
        });
        let (length, runs) = (spans[time].1 - place - 1, later.each_ref().map(|own| &own[place + 1..]));
        let runs = runs.map(|own| &own.as_chunks::<8>().0[..length / 8 + 1]);
        let mut sums = [i16x8::ZERO; 2];
        let mut add = |chunk: usize, mut matches: i16x8| {
            for step in 0..M {
                let (ranks, (from, width)) = (i16x8::from(runs[step][chunk]), limits[step]);
                if step + 1 == M {
                    // With m = 1 nothing has yet ruled out the sample that starts no template.
                    sums[0] -= if M == 1 { matches & ranks.simd_lt(i16x8::MAX) } else { matches };
                }
                matches &= (ranks - from).simd_lt(width);
            }
            sums[1] -= matches;
        };
        (0..length / 8).for_each(|chunk| add(chunk, i16x8::splat(-1)));
        add(length / 8, lanes.simd_lt(i16x8::splat((length % 8) as i16)));
        // Together they are at most the samples, so they fit 16 bits without a sign.
        pairs.iter_mut().zip(sums).for_each(|(pairs, sums)| *pairs += u64::from(sums.reduce_add() as u16));
    }
    pairs
}
