//! The file system as a store of recordings.

use entrospect::formats::{ByteSource, Files, Source, Store, sheet};
use entrospect::problem::{Problem, Result};
use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

struct OnDisk {
    file: File,
    size: u64,
}

impl ByteSource for OnDisk {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), String> {
        (&self.file)
            .seek(SeekFrom::Start(offset))
            .and_then(|_| (&self.file).read_exact(buffer))
            .map_err(|error| error.to_string())
    }
}

/// Knows only absolute paths, so that a header's bare file name never finds one in the working folder.
struct Disk;

impl Store for Disk {
    fn source(&self, path: &str) -> Option<Result<Source>> {
        let path = on_disk(path).filter(|path| !path.is_dir())?;
        Some(source(&path).map_err(|problem| Problem { file: None, ..problem }))
    }

    fn names_in(&self, folder: &str) -> Vec<String> {
        let entries = on_disk(folder).and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten().flatten();
        let is_file = |entry: &fs::DirEntry| entry.file_type().is_ok_and(|kind| !kind.is_dir());
        entries.filter(is_file).map(|entry| entry.file_name().to_string_lossy().into_owned()).collect()
    }
}

pub fn files() -> Files {
    Files::new(Disk)
}

/// A path as the core spells it.
pub fn spelt(path: &Path) -> String {
    let absolute = std::path::absolute(path).unwrap_or(path.to_owned());
    let tidy = if absolute.ends_with("..") { absolute.canonicalize().unwrap_or(absolute) } else { absolute };
    tidy.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/").trim_end_matches('/').to_owned()
}

/// What is there, even if only a broken link. A name that is not UTF-8 is found by the way that it prints.
pub fn on_disk(spelt: &str) -> Option<PathBuf> {
    let path = Path::new(spelt);
    if path.is_absolute() && path.symlink_metadata().is_ok() {
        return Some(path.to_owned());
    }
    let (folder, name) = spelt.rsplit_once('/').filter(|_| spelt.contains(char::REPLACEMENT_CHARACTER))?;
    fs::read_dir(on_disk(folder)?)
        .ok()?
        .flatten()
        .find(|entry| entry.file_name().to_string_lossy() == name)
        .map(|entry| entry.path())
}

pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

pub fn unreadable(path: &Path, error: impl std::fmt::Display) -> Problem {
    Problem::new(format!("it cannot be read ({error})"), "Check the path and its permissions.")
        .in_file(&path.display().to_string())
}

pub fn source(path: &Path) -> Result<Source> {
    let about = fs::metadata(path).map_err(|error| unreadable(path, error))?;
    // Opening a pipe would wait for ever.
    if !about.is_file() {
        return Err(
            Problem::new("this is not a plain file", "Name a recording's file.").in_file(&path.display().to_string())
        );
    }
    Ok(Source::new(OnDisk { file: File::open(path).map_err(|error| unreadable(path, error))?, size: about.len() }))
}

/// A recipe or a table; one byte more than a table may have, so that its reader can refuse it.
pub fn small(path: &Path) -> Result<Vec<u8>> {
    source(path)?.up_to(0, sheet::MAX_BYTES + 1)
}
