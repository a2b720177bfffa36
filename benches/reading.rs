//! Prints the seconds that it takes to open the recording named on standard input and read every sample, ten
//! seconds at a time as an analysis does.

#[expect(dead_code, reason = "only its store of files is used here")]
#[path = "../src/cli/disk.rs"]
mod disk;
#[path = "../src/cli/memory.rs"]
mod memory;

use entrospect::formats::{self, Assumptions, Place};
use entrospect::problem::Result;
use std::time::Instant;

fn main() -> Result<()> {
    memory::keep_freed_blocks();
    let path = std::io::read_to_string(std::io::stdin()).expect("run this through `cargo xtask bench`");
    let seconds = || {
        let start = Instant::now();
        let recording = formats::open_at(&Place::new(&disk::files(), &path), &Assumptions::default())?;
        let (channels, count) = (Vec::from_iter(0..recording.channels.len()), recording.sample_count(recording.rate()));
        let (block, mut values) = (10 * recording.rate() as u64, 0);
        for first in (0..count).step_by(block as usize) {
            values += recording.read(&channels, first..count.min(first + block))?.iter().map(Vec::len).sum::<usize>();
        }
        assert_eq!(values as u64, channels.len() as u64 * count);
        Ok(start.elapsed().as_secs_f64())
    };
    // The peer's process is warm too.
    seconds()?;
    println!("{}", seconds()?);
    Ok(())
}
