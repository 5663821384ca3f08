//! The data folder: telling ours from another program's, and keeping a second server out.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use hopsql_types::Result;

use crate::errors;

/// Raised whenever an older build would misread what this one writes.
const FORMAT_VERSION: u32 = 1;

const MARKER: &str = "FORMAT";
const MARKER_PREFIX: &str = "HopSQL data format ";

const DATABASE: &str = "rocksdb";
const JOURNAL: &str = "JOURNAL";

/// The server keeps a file of this name in the folder until its start-up scripts have run.
const INITIALISING: &str = "INITIALISING";

/// The extension of table files that are being written for a bulk load.
pub(crate) const LOAD_EXTENSION: &str = "load";

/// A folder that this process has to itself until the value is dropped.
pub(crate) struct Folder {
    path: PathBuf,
    _lock: File,
}

impl Folder {
    /// Takes a folder of ours, or makes one of a missing or empty folder. Any other is refused
    /// before a byte is written to it.
    pub fn claim(path: &Path) -> Result<Self> {
        let refuse = |reason: String| errors::cannot_open(path.display(), reason);
        let io_error = |error: io::Error| refuse(error.to_string());
        fs::create_dir_all(path).map_err(io_error)?;
        let unused = is_unused(path).map_err(io_error)?;
        let mut marker = match File::options().read(true).append(true).create(unused).open(path.join(MARKER))
        {
            Err(error) if error.kind() == ErrorKind::NotFound => return Err(refuse(not_ours())),
            opened => opened.map_err(io_error)?,
        };
        marker.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => refuse("it is locked by another running server".into()),
            TryLockError::Error(error) => io_error(error),
        })?;
        let mut text = Vec::new();
        (&marker).take(256).read_to_end(&mut text).map_err(io_error)?;
        if text.is_empty() && unused {
            let line = format!("{MARKER_PREFIX}{FORMAT_VERSION}\n");
            marker.write_all(line.as_bytes()).and_then(|()| marker.sync_all()).map_err(io_error)?;
        } else {
            check_format(&String::from_utf8_lossy(&text)).map_err(refuse)?;
        }
        let folder = Self { path: path.to_path_buf(), _lock: marker };
        folder.remove_unfinished_loads().map_err(io_error)?;
        Ok(folder)
    }

    pub fn holds_data(path: &Path) -> bool {
        path.join(DATABASE).exists() && path.join(MARKER).exists()
    }

    /// Removes the data. The marker stays, so the folder is still known as ours.
    pub fn empty(self) -> Result<()> {
        for removed in [fs::remove_file(self.journal()), fs::remove_dir_all(self.database())] {
            match removed {
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(errors::write_failed(error)),
                _ => {}
            }
        }
        Ok(())
    }

    pub fn database(&self) -> PathBuf {
        self.path.join(DATABASE)
    }

    pub fn journal(&self) -> PathBuf {
        self.path.join(JOURNAL)
    }

    fn remove_unfinished_loads(&self) -> io::Result<()> {
        let Ok(files) = fs::read_dir(self.database()) else { return Ok(()) };
        for file in files {
            let path = file?.path();
            if path.extension().is_some_and(|extension| extension == LOAD_EXTENSION) {
                fs::remove_file(path)?;
            }
        }
        Ok(())
    }
}

/// A fresh volume has `lost+found` or dot-files, and a start that was cut short an empty marker.
fn is_unused(path: &Path) -> io::Result<bool> {
    for entry in fs::read_dir(path)? {
        let name = entry?.file_name();
        let is_known = [MARKER, INITIALISING, "lost+found"].iter().any(|known| name == *known);
        if !is_known && !name.as_encoded_bytes().starts_with(b".") {
            return Ok(false);
        }
    }
    Ok(true)
}

fn check_format(marker: &str) -> std::result::Result<(), String> {
    match marker.strip_prefix(MARKER_PREFIX).and_then(|version| version.trim().parse::<u32>().ok()) {
        Some(FORMAT_VERSION) => Ok(()),
        Some(version) if version > FORMAT_VERSION => Err(format!(
            "it was written by a newer HopSQL, in format {version}, and this one reads format {FORMAT_VERSION}"
        )),
        _ => Err(not_ours()),
    }
}

fn not_ours() -> String {
    "it is not empty, and it is not a HopSQL data folder".into()
}
