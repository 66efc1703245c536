//! The files that a program may include and open.
//!
//! Teachers run what students hand in. So a name is first resolved, with its links and its `..`,
//! and the file must then lie in a folder that is allowed.

use super::input::{Disk, without_code};
use crate::arguments::Inputs;
use crate::arguments::programs::{Run, Sources};
use complab::{File, FileError, FileSystem, OpenFile, OpenMode, Options};
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct Sandbox {
    options: Options,
    output: Option<PathBuf>,
    /// The folders of `-I`.
    search_path: Vec<PathBuf>,
    /// Those, and the folders of the source files.
    include_folders: Vec<PathBuf>,
    /// Where a running program may open files.
    data_folders: Vec<PathBuf>,
    /// The program's own files, which it may not change.
    sources: Vec<PathBuf>,
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn real_paths<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Vec<PathBuf> {
    paths.into_iter().filter_map(|path| path.canonicalize().ok()).collect()
}

fn is_inside(path: &Path, folders: &[PathBuf]) -> bool {
    folders.iter().any(|folder| path.starts_with(folder))
}

impl Sandbox {
    /// A sandbox that allows nothing yet.
    pub fn new(options: Options, output: Option<&Path>) -> Sandbox {
        let (search_path, include_folders, data_folders, sources) = Default::default();
        Sandbox {
            options,
            output: output.map(Into::into),
            search_path,
            include_folders,
            data_folders,
            sources,
        }
    }

    pub fn allow_includes(&mut self, sources: &Sources) {
        let files = || sources.files.iter().map(PathBuf::as_path);
        self.search_path = sources.include_folders.clone();
        self.include_folders =
            real_paths(files().map(folder_of).chain(self.search_path.iter().map(PathBuf::as_path)));
        self.sources = real_paths(files());
    }

    pub fn allow_files(&mut self, run: &Run) {
        if !run.no_files {
            self.data_folders =
                real_paths(run.allow_files.iter().map(PathBuf::as_path).chain([Path::new(".")]));
        }
    }

    /// Looks beside the file that has the `#include`, and then in the folders of `-I`.
    pub fn include(&mut self, wanted: &str, from: &str) -> Result<Option<File>, String> {
        let beside = Path::new(from).parent().unwrap_or(Path::new(""));
        for folder in [beside].into_iter().chain(self.search_path.iter().map(PathBuf::as_path)) {
            // Students on Windows write `lib\stack.h`.
            let path = folder.join(wanted.replace('\\', "/"));
            let Ok(real) = path.canonicalize() else { continue };
            if !is_inside(&real, &self.include_folders) {
                return Err("it is outside the program's folder; `-I FOLDER` allows another".into());
            }
            if real.is_file() && path != Path::new("-") {
                let file = Disk::new(self.options.clone(), self.output.as_deref()).file(&path);
                self.sources.push(real);
                return file.map(Some).map_err(|error| error.message);
            }
        }
        Ok(None)
    }

    /// The real path of a file that the program may use. The file need not exist yet.
    fn resolve(&self, name: &str, will_change: bool) -> Result<PathBuf, FileError> {
        let refuse = |reason: &str, help: &str| {
            Err(FileError::Refused { reason: reason.into(), help: help.into() })
        };
        if self.data_folders.is_empty() {
            return refuse(
                "`--no-files` allows no file",
                "leave out `--no-files` to allow those of the working folder",
            );
        }
        // The longest part of the path that exists says where the file would be.
        let path = Path::new(".").join(name);
        let Some((existing, real)) =
            path.ancestors().find_map(|part| Some((part, part.canonicalize().ok()?)))
        else {
            return Err(failed(&io::ErrorKind::NotFound.into()));
        };
        // A link to a missing file could lead anywhere.
        let is_dangling_link = existing != path && path.is_symlink();
        if !is_inside(&real, &self.data_folders) || is_dangling_link {
            return refuse(
                "it is outside the working folder",
                "`--allow-files FOLDER` allows another folder",
            );
        }
        if existing != path {
            return match path.file_name() {
                Some(file) if path.parent() == Some(existing) => Ok(real.join(file)),
                _ => Err(failed(&io::ErrorKind::NotFound.into())),
            };
        }
        if !real.is_file() {
            return Err(FileError::Failed(
                if real.is_dir() { "Is a directory" } else { "Operation not supported" }.into(),
            ));
        }
        let is_same = |source: &PathBuf| same_file::is_same_file(source, &real).unwrap_or(false);
        if will_change && self.sources.iter().any(is_same) {
            return refuse(
                "it is a source of the program",
                "a program can read its sources, but cannot change them",
            );
        }
        Ok(real)
    }
}

/// The error in the words of `perror`.
fn failed(error: &io::Error) -> FileError {
    if error.kind() == io::ErrorKind::NotFound {
        return FileError::Failed("No such file or directory".into());
    }
    let mut reason = without_code(error);
    if let Some(first) = reason.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    FileError::Failed(reason)
}

impl FileSystem for Sandbox {
    fn open(&mut self, name: &str, mode: OpenMode) -> Result<Box<dyn OpenFile>, FileError> {
        let path = self.resolve(name, mode.writes)?;
        let opened = fs::File::options()
            .read(mode.reads)
            .write(mode.writes)
            .create(mode.creates)
            .truncate(mode.truncates)
            .open(path);
        Ok(Box::new(opened.map_err(|error| failed(&error))?))
    }

    fn remove(&mut self, name: &str) -> Result<(), FileError> {
        fs::remove_file(self.resolve(name, true)?).map_err(|error| failed(&error))
    }

    fn rename(&mut self, old: &str, new: &str) -> Result<(), FileError> {
        fs::rename(self.resolve(old, true)?, self.resolve(new, true)?)
            .map_err(|error| failed(&error))
    }
}
