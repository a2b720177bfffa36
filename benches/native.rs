//! Prints the seconds that one fuzzy entropy takes, over the epochs given as JSON on standard input.

use entrospect::entropy::fuzzy::{Membership, fuzzy_entropy};
use entrospect::numeric::standardised;
use std::hint::black_box;
use std::time::Instant;

const ROUNDS: u32 = 200;

fn main() {
    let epochs: Vec<Vec<f64>> =
        serde_json::from_reader(std::io::stdin()).expect("run this through `cargo xtask bench`");
    let round = || {
        for epoch in &epochs {
            black_box(standardised(epoch).and_then(|scaled| fuzzy_entropy(&scaled, 2, Membership { r: 0.2, n: 2.0 })));
        }
    };
    round();
    let start = Instant::now();
    (0..ROUNDS).for_each(|_| round());
    println!("{}", (start.elapsed() / ROUNDS / epochs.len() as u32).as_secs_f64());
}
