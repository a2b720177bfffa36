//! The lossless compression of one epoch, which ANT calls `raw3`.
//!
//! An epoch is one block for each channel. A block starts on a whole byte, and its fields are packed with the highest
//! bit first. Its first four bits are the method: the top one says whether samples have 32 bits or 16, and the other
//! three say how each sample is predicted.
//!
//! | Prediction | After the method | What is predicted |
//! |---|---|---|
//! | 0 | four unused bits, then every sample in full | nothing |
//! | 1 | two widths, the first sample in full, then residuals | no change from the last sample |
//! | 2 | the same | the last change, again |
//! | 3 | the same | the change that the block before has at this time |
//!
//! A residual is a sample minus its prediction, and has the first width. If the widths differ, the lowest number of the
//! first width is an escape: the residual follows it, in the second width.

const COPY: u32 = 0;
const TIME: u32 = 1;
const SECOND_ORDER_TIME: u32 = 2;
const NEIGHBOUR: u32 = 3;

/// Fills `samples` with one block of `length` samples after another. `None` unless `bytes` hold exactly those blocks,
/// which is the only test of soundness that the format allows.
pub fn decode(bytes: &[u8], length: usize, samples: &mut [i32]) -> Option<()> {
    let mut bits = Bits { bytes, position: 0 };
    let mut neighbour: &[i32] = &[];
    for block in samples.chunks_exact_mut(length.max(1)) {
        decode_block(&mut bits, neighbour, block)?;
        bits.position = bits.position.next_multiple_of(8);
        neighbour = block;
    }
    (bits.position / 8 == bytes.len() as u64).then_some(())
}

/// Sums wrap, since the difference of two 32-bit samples is stored in 32 bits.
fn decode_block(bits: &mut Bits, neighbour: &[i32], block: &mut [i32]) -> Option<()> {
    let sample_width = if bits.unsigned(1) == 1 { 32 } else { 16 };
    let prediction = bits.unsigned(3);
    if prediction == COPY {
        bits.position += 4;
        block.fill_with(|| bits.signed(sample_width));
        return Some(());
    }
    let widths = Widths::read(bits, sample_width)?;
    let mut last = bits.signed(sample_width);
    let (first, rest) = block.split_first_mut()?;
    *first = last;
    let mut advance = |change: i32| {
        last = last.wrapping_add(change);
        last
    };
    match prediction {
        SECOND_ORDER_TIME => {
            let mut change = 0i32;
            rest.fill_with(|| {
                change = change.wrapping_add(bits.residual(widths));
                advance(change)
            });
        }
        NEIGHBOUR if !neighbour.is_empty() => {
            for (sample, pair) in rest.iter_mut().zip(neighbour.windows(2)) {
                *sample = advance(pair[1].wrapping_sub(pair[0]).wrapping_add(bits.residual(widths)));
            }
        }
        // The first block's neighbour counts as flat.
        TIME | NEIGHBOUR => rest.fill_with(|| advance(bits.residual(widths))),
        _ => return None,
    }
    Some(())
}

/// The bits in a block's residuals, each from 1 to 32.
#[derive(Clone, Copy)]
struct Widths {
    usual: u32,
    escaped: u32,
    /// The number that announces an escaped residual, if any does.
    escape: Option<i32>,
}

impl Widths {
    fn read(bits: &mut Bits, sample_width: u32) -> Option<Self> {
        let mut width = || match bits.unsigned(if sample_width == 32 { 6 } else { 4 }) {
            // Four bits cannot hold 16.
            0 if sample_width == 16 => Some(16),
            width @ 1..=32 => Some(width),
            _ => None,
        };
        let usual = width()?;
        let escaped = width()?;
        Some(Self { usual, escaped, escape: (usual != escaped).then_some(-1 << (usual - 1)) })
    }
}

/// A stream of fields from 1 to 32 bits wide. Past its end it gives zeros.
struct Bits<'a> {
    bytes: &'a [u8],
    /// In bits.
    position: u64,
}

impl Bits<'_> {
    /// Moves past a field, and gives a word that has the field at its top.
    #[inline(always)]
    fn take(&mut self, width: u32) -> u64 {
        let start = usize::try_from(self.position / 8).unwrap_or(usize::MAX);
        let rest = self.bytes.get(start..).unwrap_or_default();
        let word = rest.first_chunk().map_or_else(|| padded_word(rest), |&word| u64::from_be_bytes(word));
        let aligned = word << (self.position % 8);
        self.position += u64::from(width);
        aligned
    }

    fn unsigned(&mut self, width: u32) -> u32 {
        (self.take(width) >> (64 - width)) as u32
    }

    #[inline(always)]
    fn signed(&mut self, width: u32) -> i32 {
        (self.take(width) as i64 >> (64 - width)) as i32
    }

    #[inline(always)]
    fn residual(&mut self, widths: Widths) -> i32 {
        let number = self.signed(widths.usual);
        if Some(number) == widths.escape { self.signed(widths.escaped) } else { number }
    }
}

/// Fewer than eight bytes, followed by zeros.
#[cold]
fn padded_word(bytes: &[u8]) -> u64 {
    let mut word = [0; 8];
    word[..bytes.len()].copy_from_slice(bytes);
    u64::from_be_bytes(word)
}
