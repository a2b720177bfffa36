//! Vectors sorted by one coordinate, only so far as to fall into the right blocks of equal size.

pub struct Blocks {
    /// Vectors by rising block; the order inside a block is arbitrary.
    pub order: Vec<u32>,
    /// Each vector's block.
    pub of: Vec<u32>,
    pub low: i32,
    pub high: i32,
}

impl Blocks {
    /// Blocks hold 2^`shift` vectors. Ties go by index, or by reversed index.
    pub fn new(values: &[i32], shift: u32, ties_reversed: bool) -> Self {
        let count = values.len();
        let (low, high) =
            values.iter().fold((i32::MAX, i32::MIN), |(low, high), &value| (low.min(value), high.max(value)));
        let buckets = 4 * count;
        let narrowing = (u32::BITS - high.abs_diff(low).leading_zeros()).saturating_sub(buckets.ilog2());
        let bucket = |value: i32| (value.abs_diff(low) >> narrowing) as usize;

        let mut ends = vec![0u32; bucket(high) + 1];
        values.iter().for_each(|&value| ends[bucket(value)] += 1);
        let mut start = 0;
        for end in &mut ends {
            start += std::mem::replace(end, start);
        }
        let mut order = vec![0; count];
        for (index, &value) in values.iter().enumerate() {
            let place = &mut ends[bucket(value)];
            order[*place as usize] = index as u32;
            *place += 1;
        }

        // Only a bucket that a block's border cuts needs sorting.
        let flip = if ties_reversed { u32::MAX } else { 0 };
        let mut sorted_to = 0;
        for border in (1 << shift..count).step_by(1 << shift) {
            let cut = bucket(values[order[border] as usize]);
            let start = if cut == 0 { 0 } else { ends[cut - 1] as usize };
            if start < border && border >= sorted_to {
                sorted_to = ends[cut] as usize;
                order[start..sorted_to]
                    .sort_unstable_by_key(|&index| i64::from(values[index as usize]) << 32 | i64::from(index ^ flip));
            }
        }
        let mut of = vec![0; count];
        order.iter().enumerate().for_each(|(place, &index)| of[index as usize] = place as u32 >> shift);
        Self { order, of, low, high }
    }
}
