//! Prints the seconds that it takes to open the recording named on standard input and read every sample, ten
//! seconds at a time as an analysis does.

#[path = "../src/bin/entrospect/memory.rs"]
mod memory;

use entrospect::formats::{self, Assumptions, ByteSource, Files, Place, Source, Store};
use entrospect::problem::Result;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::time::Instant;

struct Disk;
struct OnDisk(File);

impl ByteSource for OnDisk {
    fn size(&self) -> u64 {
        self.0.metadata().map_or(0, |about| about.len())
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), String> {
        (&self.0)
            .seek(SeekFrom::Start(offset))
            .and_then(|_| (&self.0).read_exact(buffer))
            .map_err(|error| error.to_string())
    }
}

impl Store for Disk {
    fn source(&self, path: &str) -> Option<Result<Source>> {
        File::open(path).ok().filter(|_| std::path::Path::new(path).is_file()).map(|file| Ok(Source::new(OnDisk(file))))
    }

    fn names_in(&self, _: &str) -> Vec<String> {
        Vec::new()
    }
}

fn main() -> Result<()> {
    memory::keep_freed_blocks();
    let path = std::io::read_to_string(std::io::stdin()).expect("run this through `cargo xtask bench`");
    let seconds = || {
        let start = Instant::now();
        let recording = formats::open_at(&Place::new(&Files::new(Disk), &path), &Assumptions::default())?;
        let (channels, count) = (Vec::from_iter(0..recording.channels.len()), recording.sample_count(recording.rate()));
        let (block, mut values) = (10 * recording.rate() as u64, 0);
        for first in (0..count).step_by(block as usize) {
            values += recording.read(&channels, first..count.min(first + block))?.iter().map(Vec::len).sum::<usize>();
        }
        assert_eq!(values as u64, 64 * count);
        Ok(start.elapsed().as_secs_f64())
    };
    // The peer's process is warm too.
    seconds()?;
    println!("{}", seconds()?);
    Ok(())
}
