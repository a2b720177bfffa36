//! The file system: reading sources, and writing outputs whole or not at all.

use crate::arguments::Unstated;
use entrospect::formats::channel_list::ChannelList;
use entrospect::formats::{self, Assumptions, ByteSource, Source, sheet};
use entrospect::problem::{Problem, ProblemKind, Result};
use entrospect::recording::Recording;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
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

pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

pub fn unreadable(path: &Path, error: impl std::fmt::Display) -> Problem {
    Problem::new(format!("it cannot be read ({error})"), "Check the path and its permissions.")
        .in_file(&path.display().to_string())
}

pub fn unwritable(path: &Path, error: io::Error) -> Problem {
    Problem::new(format!("it cannot be written ({error})"), "Check the path, its permissions and the free space.")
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

pub fn assumptions(unstated: &Unstated) -> Result<Assumptions> {
    let channels =
        unstated.channels.as_ref().map(|path| ChannelList::read(&name_of(path), &small(path)?)).transpose()?;
    Ok(Assumptions { rate: unstated.sampling_rate, channels, unit: unstated.unit.clone() })
}

pub fn open(path: &Path, name: &str, assumptions: &Assumptions) -> Result<Recording> {
    formats::open(name, source(path)?, assumptions).map_err(|problem| match problem.kind {
        ProblemKind::NeedsRate => Problem { remedy: "Give it with --sampling-rate HZ.".into(), ..problem },
        _ => problem,
    })
}

/// Writes files, but never over an input.
pub struct Outputs(Vec<PathBuf>);

impl Outputs {
    pub fn sparing<'a>(inputs: impl IntoIterator<Item = &'a Path>) -> Self {
        Self(inputs.into_iter().filter_map(|path| path.canonicalize().ok()).collect())
    }

    pub fn is_input(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| self.0.contains(&path))
    }

    pub fn write(&self, path: &Path, text: &str) -> Result<()> {
        self.stream(path, |sink| sink(text.as_bytes()))
    }

    /// The file appears only once `fill` has succeeded.
    pub fn stream<T>(
        &self,
        path: &Path,
        fill: impl FnOnce(&mut dyn FnMut(&[u8]) -> Result<()>) -> Result<T>,
    ) -> Result<T> {
        if self.is_input(path) {
            return Err(Problem::new("writing it would overwrite an input", "Choose another place for the output.")
                .in_file(&path.display().to_string()));
        }
        let (failed, folder) = (
            |error| unwritable(path, error),
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new(".")),
        );
        fs::create_dir_all(folder).map_err(failed)?;
        // Opened as any new file is, so that it gets the usual permissions.
        let draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path)).map_err(failed)?;
        let mut writer = BufWriter::new(draft.as_file());
        let value = fill(&mut |bytes| writer.write_all(bytes).map_err(failed))?;
        writer.into_inner().map_err(|error| failed(error.into_error()))?;
        draft.persist(path).map_err(|error| failed(error.error))?;
        Ok(value)
    }
}
