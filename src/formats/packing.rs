//! Writing zip archives. They have no dates, so the same members make the same bytes.

use crate::problem::{Problem, Result};
use std::io::{self, Read, Seek, SeekFrom, Write};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

/// Makes an archive in memory.
pub struct Packer(ZipWriter<io::Cursor<Vec<u8>>>);

impl Default for Packer {
    fn default() -> Self {
        Self(ZipWriter::new(io::Cursor::default()))
    }
}

fn unpackable(why: impl std::fmt::Display) -> Problem {
    Problem::new(
        format!("the archive could not be made ({why})"),
        "Save the files one by one, or use the command line.",
    )
}

type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;
type Fill<'a> = &'a mut dyn FnMut(Sink) -> Result<()>;

impl Packer {
    pub fn add(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        self.stream(name, &mut |sink| sink(bytes))
    }

    pub fn stream(&mut self, name: &str, fill: Fill) -> Result<()> {
        add_member(&mut self.0, name, options_for(name), fill)
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        Ok(self.0.finish().map_err(unpackable)?.into_inner())
    }
}

fn undated() -> SimpleFileOptions {
    SimpleFileOptions::default().last_modified_time(zip::DateTime::default())
}

fn is_packed_already(name: &str) -> bool {
    ["png", "xlsx", "entrospect"].contains(&super::files::extension(name).as_str())
}

fn options_for(name: &str) -> SimpleFileOptions {
    match name == "mimetype" || is_packed_already(name) {
        true => undated().compression_method(CompressionMethod::Stored),
        false => undated().compression_level(Some(3)),
    }
}

fn add_member(
    zip: &mut ZipWriter<impl Write + Seek>,
    name: &str,
    options: SimpleFileOptions,
    fill: Fill,
) -> Result<()> {
    zip.start_file(name, options).map_err(unpackable)?;
    fill(&mut |piece| zip.write_all(piece).map_err(unpackable))
}

/// Gives `sink` the bytes that a [`Packer`] would make of the members, holding only one of them at a time.
pub(crate) fn pack_one_by_one(members: impl Iterator<Item = Result<(String, Vec<u8>)>>, sink: Sink) -> Result<()> {
    let mut refusal = None;
    let pack = |spool: Spool| {
        let mut zip = ZipWriter::new(spool);
        zip.set_flush_on_finish_file(true);
        for member in members {
            let (name, bytes) = member?;
            add_member(&mut zip, &name, options_for(&name), &mut |sink| sink(&bytes))?;
        }
        zip.finish().map_err(unpackable)?.flush().map_err(unpackable)
    };
    let packed = pack(Spool { sink, refusal: &mut refusal, passed_on: 0, held: io::Cursor::default() });
    refusal.map_or(packed, Err)
}

/// Holds what was written since the last flush, where a member's header can still be given its size.
struct Spool<'a> {
    sink: Sink<'a>,
    /// The sink's own problem, which says more than the archive's would.
    refusal: &'a mut Option<Problem>,
    passed_on: u64,
    held: io::Cursor<Vec<u8>>,
}

impl Write for Spool<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.held.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let bytes = std::mem::take(&mut self.held).into_inner();
        self.passed_on += bytes.len() as u64;
        if self.refusal.is_none() {
            *self.refusal = (self.sink)(&bytes).err();
        }
        self.refusal.as_ref().map_or(Ok(()), |_| Err(io::ErrorKind::Other.into()))
    }
}

impl Seek for Spool<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let within = match to {
            SeekFrom::Start(at) => SeekFrom::Start(at.checked_sub(self.passed_on).ok_or(io::ErrorKind::NotSeekable)?),
            other => other,
        };
        Ok(self.passed_on + self.held.seek(within)?)
    }
}

/// The library flushes only into what can be read, though it reads only to copy a member.
impl Read for Spool<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.held.read(bytes)
    }
}

/// Makes an archive whose members have any size, holding little of it at a time.
#[cfg(target_arch = "wasm32")]
pub(crate) struct Streamer<W: Write>(ZipWriter<zip::write::StreamWriter<W>>);

#[cfg(target_arch = "wasm32")]
impl<W: Write> Streamer<W> {
    pub fn new(out: W) -> Self {
        Self(ZipWriter::new_stream(out))
    }

    /// Nothing is stored as it is, since some programs cannot find the end of such a member when its size comes last.
    pub fn stream(&mut self, name: &str, fill: Fill) -> Result<()> {
        add_member(
            &mut self.0,
            name,
            undated().compression_level(Some(if is_packed_already(name) { 1 } else { 3 })),
            fill,
        )
    }

    /// Samples hardly shrink, so they are packed lightly.
    pub fn add_recording(&mut self, name: &str, source: &super::Source) -> Result<()> {
        const PIECE: usize = 1 << 20;
        let options = undated().compression_level(Some(1)).large_file(source.size() > u64::from(u32::MAX / 2));
        add_member(&mut self.0, name, options, &mut |sink| {
            (0..source.size()).step_by(PIECE).try_for_each(|offset| sink(&source.up_to(offset, PIECE)?))
        })
    }

    pub fn finish(self) -> Result<W> {
        Ok(self.0.finish().map_err(unpackable)?.into_inner())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn members() -> impl Iterator<Item = Result<(String, Vec<u8>)>> {
        let member = |(index, name): (usize, &str)| Ok((name.to_owned(), name.repeat(5000 * index + 1).into_bytes()));
        ["mimetype", "a.json", "b.png", "c.cbor"].into_iter().enumerate().map(member)
    }

    #[test]
    fn one_by_one_gives_the_same_archive_in_a_piece_for_each_member() {
        let (mut packer, mut pieces) = (Packer::default(), Vec::new());
        members().flatten().for_each(|(name, bytes)| packer.add(&name, &bytes).unwrap());
        pack_one_by_one(members(), &mut |piece| {
            pieces.push(piece.to_vec());
            Ok(())
        })
        .unwrap();
        assert!(pieces.iter().filter(|piece| !piece.is_empty()).count() >= 4);
        assert_eq!(pieces.concat(), packer.finish().unwrap());
    }

    #[test]
    fn a_full_disk_is_reported_in_the_sinks_own_words() {
        let problem =
            pack_one_by_one(members(), &mut |_| Err(Problem::new("the disk is full", "Make room."))).unwrap_err();
        assert_eq!(problem.cause, "the disk is full");
    }
}
