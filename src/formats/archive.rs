//! Zip archives, read with their members left where they lie.

pub use super::packing::Packer;
use super::{ByteSource, Source, inflate};
use crate::problem::{Problem, Result};
use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::io::{self, Read, Seek, SeekFrom};
use zip::{CompressionMethod, ZipArchive};

const MAX_MEMBERS: usize = 200_000;

pub struct Archive {
    source: Source,
    zip: RefCell<ZipArchive<Cursor>>,
    /// Each file's path, with its place in the archive.
    pub members: BTreeMap<String, usize>,
}

fn damaged(why: impl std::fmt::Display) -> Problem {
    Problem::new(format!("the zip archive cannot be read ({why})"), "Copy it again, or unpack it first.")
}

impl Archive {
    /// `None` for a file that is no archive, or is a document made of one.
    pub fn open(source: Source) -> Result<Option<Self>> {
        if source.up_to(0, 4)? != b"PK\x03\x04" {
            return Ok(None);
        }
        let archive = Self::of(source)?;
        let is_document = ["[Content_Types].xml", "mimetype"].iter().any(|name| archive.members.contains_key(*name));
        Ok((!is_document).then_some(archive))
    }

    pub fn of(source: Source) -> Result<Self> {
        let zip = ZipArchive::new(Cursor { source: source.clone(), at: 0 }).map_err(damaged)?;
        if zip.len() > MAX_MEMBERS {
            return Err(Problem::new(format!("the archive holds more than {MAX_MEMBERS} files"), "Unpack it first."));
        }
        let member = |index: usize| {
            let name = zip.name_for_index(index)?.ok()?.replace('\\', "/");
            let parts: Vec<&str> = name.split('/').filter(|part| !["", ".", ".."].contains(part)).collect();
            (!name.ends_with('/') && !parts.is_empty()).then(|| (parts.join("/"), index))
        };
        let members: BTreeMap<String, usize> = (0..zip.len()).filter_map(member).collect();
        Ok(Self { source, zip: RefCell::new(zip), members })
    }

    pub fn source(&self, member: &str) -> Option<Result<Source>> {
        self.members.get(member).map(|&index| self.member(index))
    }

    fn member(&self, index: usize) -> Result<Source> {
        let mut zip = self.zip.borrow_mut();
        let entry = zip.by_index_raw(index).map_err(damaged)?;
        let packed = self.source.span(entry.data_start().unwrap_or(u64::MAX), entry.compressed_size());
        inflate::check_size(packed.size(), entry.size())?;
        match entry.compression() {
            _ if entry.encrypted() => Err(Problem::new("it is protected by a password", "Unpack the archive first.")),
            CompressionMethod::Stored => {
                Ok(Source::new(Checked { packed, checksum: entry.crc32(), is_sound: OnceCell::new() }))
            }
            CompressionMethod::Deflated => Ok(inflate::member(packed, entry.size(), entry.crc32())),
            _ => Err(Problem::new("it is compressed by a method other than Deflate", "Unpack the archive first.")),
        }
    }
}

/// A member that is not compressed. Its checksum is tested when its end is first read.
struct Checked {
    packed: Source,
    checksum: u32,
    is_sound: OnceCell<bool>,
}

impl ByteSource for Checked {
    fn size(&self) -> u64 {
        self.packed.size()
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), String> {
        let is_sound = || {
            let mut sum = flate2::Crc::new();
            self.packed.each_piece(|piece| sum.update(piece)).is_ok() && sum.sum() == self.checksum
        };
        if offset + buffer.len() as u64 == self.size() && !self.is_sound.get_or_init(is_sound) {
            return Err("its checksum in the archive is wrong".into());
        }
        buffer.copy_from_slice(&self.packed.up_to(offset, buffer.len()).map_err(|problem| problem.cause)?);
        Ok(())
    }
}

struct Cursor {
    source: Source,
    at: u64,
}

impl Read for Cursor {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes = self.source.up_to(self.at, buffer.len()).map_err(|problem| io::Error::other(problem.cause))?;
        buffer[..bytes.len()].copy_from_slice(&bytes);
        self.at += bytes.len() as u64;
        Ok(bytes.len())
    }
}

impl Seek for Cursor {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let at = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(step) => self.source.size().checked_add_signed(step),
            SeekFrom::Current(step) => self.at.checked_add_signed(step),
        };
        self.at = at.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.at)
    }
}
