//! Eight `f32` lanes: two 128-bit vectors in wasm and on any processor, one AVX2 vector where that is found at run time.
//!
//! Neither fuses a multiplication with an addition, so both give the same bits. A kernel is written once over [`Lanes`],
//! wrapped in a [`Kernel`] and started with [`dispatch`]. Everything it calls must be `#[inline(always)]`, or it is
//! compiled without AVX2.

use bytemuck::cast;
use std::ops::{Add, Div, Mul, Sub};
use wide::{CmpLt, f32x4, i16x8, i32x4};

pub const LANES: usize = 8;
pub type Row = [f32; LANES];

/// A row that never straddles two cache lines, for the hottest buffers.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Aligned(pub Row);

impl std::ops::Deref for Aligned {
    type Target = Row;

    #[inline(always)]
    fn deref(&self) -> &Row {
        &self.0
    }
}

pub trait Lanes: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> {
    fn load(row: &Row) -> Self;
    fn row(self) -> Row;
    fn splat(value: f32) -> Self;
    fn abs(self) -> Self;
    /// Neither side may be NaN.
    fn max(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    /// `self` where `value < limit`, and zero elsewhere.
    fn where_below(self, value: Self, limit: Self) -> Self;
    fn swap_halves(self) -> Self;
    /// Each lane's lowest nine bits moved into the exponent.
    fn low_bits_as_exponent(self) -> Self;
    /// Each lane's biased exponent, as a number. Lanes may not be negative.
    fn exponent(self) -> Self;
    fn transpose(rows: [Self; LANES]) -> [Self; LANES];
    /// Reads each lane of `a` and `b` as two `i16`, and adds their dot product to `self`, read as `i32`.
    fn add_integer_dots(self, a: Self, b: Self) -> Self;

    #[inline(always)]
    fn aligned(self) -> Aligned {
        Aligned(self.row())
    }

    /// The eight values from `start`.
    #[inline(always)]
    fn at(values: &[f32], start: usize) -> Self {
        Self::load(values[start..].first_chunk().expect("callers pad their columns"))
    }

    #[inline(always)]
    fn total(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.row();
        f64::from((a + e) + (c + g)) + f64::from((b + f) + (d + h))
    }

    /// A constant for a hot loop, to be made before it. V8 builds a literal vector anew at every turn.
    #[inline(always)]
    fn held(value: f32) -> Self {
        Self::splat(std::hint::black_box(value))
    }

    #[inline(always)]
    fn all_held<const N: usize>(values: [f32; N]) -> [Self; N] {
        let mut held = [Self::splat(0.0); N];
        for (held, value) in held.iter_mut().zip(values) {
            *held = Self::held(value);
        }
        held
    }

    /// Horner's rule, highest power first.
    #[inline(always)]
    fn polynomial<const N: usize>(self, terms: &[Self; N]) -> Self {
        let mut value = terms[0];
        for &term in &terms[1..] {
            value = value * self + term;
        }
        value
    }
}

pub trait Kernel {
    type Output;
    fn run<V: Lanes>(self) -> Self::Output;
}

/// Runs the kernel on the widest lanes that this processor has.
pub fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: AVX2 was just detected.
        return unsafe { avx2::run(kernel) };
    }
    kernel.run::<Portable>()
}

/// For plain loops, which the compiler then spreads over those lanes itself. That changes the order of no sum.
/// As with a [`Kernel`], the closure and all that it calls must be `#[inline(always)]`.
pub(crate) fn on_widest_lanes<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: AVX2 was just detected.
        return unsafe { with_avx2(work) };
    }
    work()
}

#[derive(Clone, Copy)]
pub struct Portable([f32x4; 2]);

macro_rules! by_halves {
    (|$($side:ident),+| $body:expr) => {
        Portable([{ $(let $side = $side.0[0];)+ $body }, { $(let $side = $side.0[1];)+ $body }])
    };
}

macro_rules! operators {
    ($lanes:ty, |$a:ident, $b:ident| $($operator:ident::$method:ident => $body:expr),+) => {$(
        impl $operator for $lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, $b: Self) -> Self {
                let $a = self;
                $body
            }
        }
    )+};
}

operators!(Portable, |a, b|
    Add::add => by_halves!(|a, b| a + b),
    Sub::sub => by_halves!(|a, b| a - b),
    Mul::mul => by_halves!(|a, b| a * b),
    Div::div => by_halves!(|a, b| a / b)
);

impl Lanes for Portable {
    #[inline(always)]
    fn load(row: &Row) -> Self {
        Self(cast(*row))
    }
    #[inline(always)]
    fn row(self) -> Row {
        cast(self.0)
    }
    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self([f32x4::splat(value); 2])
    }
    #[inline(always)]
    fn abs(self) -> Self {
        let a = self;
        by_halves!(|a| a.abs())
    }
    #[inline(always)]
    fn max(self, b: Self) -> Self {
        let a = self;
        by_halves!(|a, b| a.fast_max(b))
    }
    #[inline(always)]
    fn min(self, b: Self) -> Self {
        let a = self;
        by_halves!(|a, b| a.fast_min(b))
    }
    #[inline(always)]
    fn where_below(self, value: Self, limit: Self) -> Self {
        let kept = self;
        by_halves!(|kept, value, limit| kept & value.simd_lt(limit))
    }
    #[inline(always)]
    fn swap_halves(self) -> Self {
        Self([self.0[1], self.0[0]])
    }
    #[inline(always)]
    fn low_bits_as_exponent(self) -> Self {
        let a = self;
        by_halves!(|a| cast(cast::<_, i32x4>(a) << 23))
    }
    #[inline(always)]
    fn exponent(self) -> Self {
        let a = self;
        by_halves!(|a| f32x4::from_i32x4(cast::<_, i32x4>(a) >> 23))
    }
    #[inline(always)]
    fn transpose(rows: [Self; LANES]) -> [Self; LANES] {
        let quarter = |first: usize, half: usize| {
            f32x4::transpose([
                rows[first].0[half],
                rows[first + 1].0[half],
                rows[first + 2].0[half],
                rows[first + 3].0[half],
            ])
        };
        let (a, b, c, d) = (quarter(0, 0), quarter(4, 0), quarter(0, 1), quarter(4, 1));
        let (top, bottom) = (|k: usize| Self([a[k], b[k]]), |k: usize| Self([c[k], d[k]]));
        [top(0), top(1), top(2), top(3), bottom(0), bottom(1), bottom(2), bottom(3)]
    }
    #[inline(always)]
    fn add_integer_dots(self, a: Self, b: Self) -> Self {
        let sum = self;
        by_halves!(|sum, a, b| cast(cast::<_, i32x4>(sum) + cast::<_, i16x8>(a).dot(cast(b))))
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    //! SAFETY: `Avx2` is private, and only [`run`] hands it to a kernel, so every intrinsic here runs where AVX2 exists.

    use super::*;
    use std::arch::x86_64::*;

    #[target_feature(enable = "avx2")]
    pub fn run<K: Kernel>(kernel: K) -> K::Output {
        kernel.run::<Avx2>()
    }

    #[derive(Clone, Copy)]
    struct Avx2(__m256);

    operators!(Avx2, |a, b|
        Add::add => Self(unsafe { _mm256_add_ps(a.0, b.0) }),
        Sub::sub => Self(unsafe { _mm256_sub_ps(a.0, b.0) }),
        Mul::mul => Self(unsafe { _mm256_mul_ps(a.0, b.0) }),
        Div::div => Self(unsafe { _mm256_div_ps(a.0, b.0) })
    );

    impl Lanes for Avx2 {
        #[inline(always)]
        fn load(row: &Row) -> Self {
            Self(cast(*row))
        }
        #[inline(always)]
        fn row(self) -> Row {
            cast(self.0)
        }
        #[inline(always)]
        fn splat(value: f32) -> Self {
            Self(unsafe { _mm256_set1_ps(value) })
        }
        #[inline(always)]
        fn abs(self) -> Self {
            Self(unsafe { _mm256_andnot_ps(_mm256_set1_ps(-0.0), self.0) })
        }
        #[inline(always)]
        fn max(self, other: Self) -> Self {
            Self(unsafe { _mm256_max_ps(self.0, other.0) })
        }
        #[inline(always)]
        fn min(self, other: Self) -> Self {
            Self(unsafe { _mm256_min_ps(self.0, other.0) })
        }
        #[inline(always)]
        fn where_below(self, value: Self, limit: Self) -> Self {
            Self(unsafe { _mm256_and_ps(self.0, _mm256_cmp_ps::<_CMP_LT_OQ>(value.0, limit.0)) })
        }
        #[inline(always)]
        fn swap_halves(self) -> Self {
            Self(unsafe { _mm256_permute2f128_ps::<1>(self.0, self.0) })
        }
        #[inline(always)]
        fn low_bits_as_exponent(self) -> Self {
            Self(cast(unsafe { _mm256_slli_epi32::<23>(cast(self.0)) }))
        }
        #[inline(always)]
        fn exponent(self) -> Self {
            Self(unsafe { _mm256_cvtepi32_ps(_mm256_srli_epi32::<23>(cast(self.0))) })
        }
        #[inline(always)]
        fn transpose(rows: [Self; LANES]) -> [Self; LANES] {
            let mut rows = rows;
            // Three rounds of interleaving row k with row k + 4 transpose an 8 × 8 matrix.
            for _ in 0..3 {
                let before = rows;
                for k in 0..4 {
                    unsafe {
                        let low = _mm256_unpacklo_ps(before[k].0, before[k + 4].0);
                        let high = _mm256_unpackhi_ps(before[k].0, before[k + 4].0);
                        rows[2 * k] = Self(_mm256_permute2f128_ps::<0x20>(low, high));
                        rows[2 * k + 1] = Self(_mm256_permute2f128_ps::<0x31>(low, high));
                    }
                }
            }
            rows
        }
        #[inline(always)]
        fn add_integer_dots(self, a: Self, b: Self) -> Self {
            Self(cast(unsafe { _mm256_add_epi32(cast(self.0), _mm256_madd_epi16(cast(a.0), cast(b.0))) }))
        }
    }
}
