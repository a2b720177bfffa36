//! Writing outputs whole or not at all.

use entrospect::problem::{Problem, Result};
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

pub fn unwritable(path: &Path, error: io::Error) -> Problem {
    Problem::new(format!("it cannot be written ({error})"), "Check the path, its permissions and the free space.")
        .in_file(&path.display().to_string())
}

/// Writes files, but never over an input.
#[derive(Default)]
pub struct Outputs {
    inputs: HashSet<PathBuf>,
    /// Where files wait until they are whole, if not beside their places. A killed run leaves its drafts there.
    drafts: Option<PathBuf>,
}

impl Outputs {
    pub fn sparing(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self { inputs: inputs.into_iter().filter_map(|path| path.as_ref().canonicalize().ok()).collect(), drafts: None }
    }

    pub fn drafting_in(self, folder: &Path) -> Self {
        Self { drafts: folder.exists().then(|| folder.to_owned()), ..self }
    }

    pub fn check(&self, path: &Path) -> Result<()> {
        match path.canonicalize().is_ok_and(|path| self.inputs.contains(&path)) {
            true => Err(Problem::new("writing it would overwrite an input", "Choose another place for the output.")
                .in_file(&path.display().to_string())),
            false => Ok(()),
        }
    }

    pub fn write(&self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.stream(path, |sink| sink(bytes.as_ref()))
    }

    /// The file appears only once `fill` has succeeded.
    pub fn stream<T>(
        &self,
        path: &Path,
        fill: impl FnOnce(&mut dyn FnMut(&[u8]) -> Result<()>) -> Result<T>,
    ) -> Result<T> {
        self.check(path)?;
        let (failed, folder) = (
            |error| unwritable(path, error),
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new(".")),
        );
        fs::create_dir_all(folder).map_err(failed)?;
        // Opened as any new file is, so that it gets the usual permissions.
        let draft = tempfile::Builder::new()
            .make_in(self.drafts.as_deref().unwrap_or(folder), |path| File::create_new(path))
            .map_err(failed)?;
        let mut writer = BufWriter::new(draft.as_file());
        let value = fill(&mut |bytes| writer.write_all(bytes).map_err(failed))?;
        writer.into_inner().map_err(|error| failed(error.into_error()))?;
        draft.persist(path).map_err(|error| failed(error.error))?;
        Ok(value)
    }
}
