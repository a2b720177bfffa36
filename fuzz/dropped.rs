//! One target for every parser: the corpus that it is given decides which one it explores.
#![no_main]

#[path = "../tests/core/survival/dropped.rs"]
mod dropped;

/// A worker's allowance. Asking for more ends the process, which the fuzzer counts as a crash.
#[global_allocator]
static MEMORY: cap::Cap<std::alloc::System> = cap::Cap::new(std::alloc::System, 512 << 20);

libfuzzer_sys::fuzz_target!(|bundle: &[u8]| {
    let sum = bundle.iter().fold(0u8, |sum, byte| sum.wrapping_add(*byte));
    dropped::take(bundle, sum.is_multiple_of(64));
});
