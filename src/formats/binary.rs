//! Numbers as files store them.

use super::{Source, encoding};
use crate::problem::Result;
use crate::recording::Steps;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Endian {
    Little,
    Big,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    I8,
    U8,
    I16,
    U16,
    I24,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

pub const I16_RANGE: [f64; 2] = [i16::MIN as f64, i16::MAX as f64];

/// A stored number times `gain`, plus `offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scaling {
    pub gain: f64,
    pub offset: f64,
}

impl Scaling {
    pub const NONE: Self = Self::by(1.0);

    pub const fn by(gain: f64) -> Self {
        Self { gain, offset: 0.0 }
    }

    pub fn steps(self, stored: [f64; 2]) -> Steps {
        Steps { stored, values: stored.map(|number| number * self.gain + self.offset) }
    }

    /// From the stored range to the physical one; `None` if either is empty.
    pub fn between([stored_low, stored_high]: [f64; 2], [low, high]: [f64; 2]) -> Option<Self> {
        let gain = (high - low) / (stored_high - stored_low);
        gain.is_normal().then_some(Self { gain, offset: low - gain * stored_low })
    }
}

impl Number {
    pub fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I24 => 3,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    /// Adds every `step`th number of `bytes` to `row`.
    pub fn decode(self, endian: Endian, bytes: &[u8], step: usize, scaling: Scaling, row: &mut Vec<f64>) {
        #[inline(always)]
        fn add<const N: usize>(
            bytes: &[u8],
            step: usize,
            by: Scaling,
            row: &mut Vec<f64>,
            read: impl Fn([u8; N]) -> f64,
        ) {
            let (numbers, scaled) = (bytes.as_chunks::<N>().0, |&number: &[u8; N]| read(number) * by.gain + by.offset);
            match step {
                1 => row.extend(numbers.iter().map(scaled)),
                _ => row.extend((0..numbers.len().div_ceil(step)).map(|index| scaled(&numbers[index * step]))),
            }
        }
        macro_rules! all {
            ($type:ty) => {
                match endian {
                    Endian::Little => add(bytes, step, scaling, row, |number| <$type>::from_le_bytes(number) as f64),
                    Endian::Big => add(bytes, step, scaling, row, |number| <$type>::from_be_bytes(number) as f64),
                }
            };
        }
        match self {
            Self::I8 => all!(i8),
            Self::U8 => all!(u8),
            Self::I16 => all!(i16),
            Self::U16 => all!(u16),
            Self::I32 => all!(i32),
            Self::U32 => all!(u32),
            Self::I64 => all!(i64),
            Self::U64 => all!(u64),
            Self::F32 => all!(f32),
            Self::F64 => all!(f64),
            // Only little-endian formats have it.
            Self::I24 => add(bytes, step, scaling, row, |[a, b, c]| f64::from(i32::from_le_bytes([0, a, b, c]) >> 8)),
        }
    }

    pub fn all(self, endian: Endian, bytes: &[u8]) -> Vec<f64> {
        let mut values = Vec::new();
        self.decode(endian, bytes, 1, Scaling::NONE, &mut values);
        values
    }
}

/// A header whose fields lie at known offsets. One past the end reads as zero.
pub struct Fields {
    pub bytes: Vec<u8>,
    pub endian: Endian,
}

macro_rules! fields {
    ($($name:ident as $wide:ty),+) => {$(
        pub fn $name(&self, at: usize) -> $wide {
            let bytes = self.bytes.get(at..).and_then(<[u8]>::first_chunk).copied().unwrap_or_default();
            (if self.endian == Endian::Big { $name::from_be_bytes(bytes) } else { $name::from_le_bytes(bytes) }).into()
        }
    )+};
}

impl Fields {
    pub fn read(source: &Source, offset: u64, length: usize, endian: Endian) -> Result<Self> {
        Ok(Self { bytes: source.exactly(offset, length, "header")?, endian })
    }

    fields!(u8 as usize, u16 as usize, u32 as u64, u64 as u64, i16 as i32, i32 as i32, f32 as f64, f64 as f64);

    /// Up to its first zero byte, trimmed.
    pub fn text(&self, at: usize, width: usize) -> String {
        let bytes: Vec<u8> = self.bytes.iter().skip(at).take(width).copied().take_while(|&byte| byte != 0).collect();
        encoding::eight_bit(&bytes).trim().to_owned()
    }
}
