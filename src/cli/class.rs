//! Reading the folders of a class.
//!
//! Whatever is wrong with one student's files becomes a note on that student, and stops nothing.

use super::input::without_code;
use complab::command::Submission;
use complab::{Code, Diagnostic, File};
use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// The whole class is held in memory, so each student has only so many bytes.
const MOST_BYTES: u64 = 1 << 20;
const MOST_FILES: usize = 1000;
const MOST_LEVELS: usize = 5;

/// What Moodle puts between a student's name and the rest: `Ann Lee_1234_assignsubmission_file_`.
const MOODLE_MARK: &str = "_assignsubmission_";

/// A file or a folder of a student, with the name that it has in their work.
type Part = (String, PathBuf);

/// A student whose files are not yet read.
type Listed = (Submission, Vec<Part>);

fn listed(name: &str, parts: Vec<Part>) -> Listed {
    (Submission::new(name, Vec::new()), parts)
}

/// Reads a submission for each folder in `folder`, or all of it as the work of one `student`. The
/// files that are `wanted` are read first. `check` may refuse a file, which ends the command.
pub fn read(
    folder: &Path,
    student: Option<&str>,
    wanted: &dyn Fn(&str) -> bool,
    check: &dyn Fn(&Path) -> Result<(), Diagnostic>,
) -> Result<Vec<Submission>, Diagnostic> {
    let entries = entries(folder).map_err(|error| {
        let message =
            format!("cannot read the folder `{}`: {}", folder.display(), without_code(&error));
        Diagnostic::new(Code::Unreadable, None, message)
    })?;
    let mut students = students(&entries);
    let has_own_answer = || entries.iter().any(|(name, path)| path.is_file() && wanted(name));
    let is_named = |(submission, _): &Listed| Some(submission.name.as_str()) == student;
    if students.iter().any(is_named) && !has_own_answer() {
        students.retain(is_named);
    } else if student.is_some() || students.is_empty() && has_own_answer() {
        let real = folder.canonicalize().unwrap_or_default();
        let own_name = real.file_name().unwrap_or_default().to_string_lossy();
        students = vec![listed(student.unwrap_or(&own_name), vec![(String::new(), folder.into())])];
    } else {
        // A file that lies loose may be somebody's work, so it gets a row too.
        let loose = entries.iter().filter(|(name, path)| {
            !path.is_dir() && !name.contains(MOODLE_MARK) && may_be_work(name, wanted)
        });
        for part in loose {
            let (mut submission, parts) = listed(&part.0, vec![part.clone()]);
            let reason = "this file is in no student's folder; `--student NAME` marks the whole folder as one student's work";
            submission.unread.push((String::new(), reason.into()));
            students.push((submission, parts));
        }
    }
    students.into_iter().map(|student| read_files(student, wanted, check)).collect()
}

/// Whether it is an archive, or an answer with perhaps a name before it, as `ann_sets.txt` is.
fn may_be_work(name: &str, wanted: &dyn Fn(&str) -> bool) -> bool {
    let is_packed =
        [".zip", ".rar", ".7z", ".gz"].iter().any(|it| name.to_lowercase().ends_with(it));
    let mut endings = name.match_indices(['_', '-', ' ']).map(|(at, _)| &name[at + 1..]);
    is_packed || wanted(name) || endings.any(wanted)
}

/// By name, without the hidden ones that editors and macOS leave.
fn entries(folder: &Path) -> io::Result<Vec<Part>> {
    let mut entries = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if !name.starts_with('.') && name != "__MACOSX" {
            entries.push((name, entry.path()));
        }
    }
    entries.sort();
    Ok(entries)
}

/// Each student's name and parts. Moodle may give a student several folders, or loose files.
fn students(entries: &[Part]) -> Vec<Listed> {
    let mut by_name: BTreeMap<&str, BTreeMap<&str, Vec<Part>>> = BTreeMap::new();
    for (entry, path) in entries {
        let (name, number, own_name) = match entry.split_once(MOODLE_MARK) {
            Some((person, rest)) => {
                let (name, number) = person.rsplit_once('_').unwrap_or((person, ""));
                (name, number, rest.split_once('_').map_or(rest, |(_, file)| file))
            }
            None if path.is_dir() => (entry.as_str(), "", ""),
            None => continue,
        };
        let own_name = if path.is_dir() { "" } else { own_name };
        by_name
            .entry(name)
            .or_default()
            .entry(number)
            .or_default()
            .push((own_name.into(), path.clone()));
    }
    let mut students = Vec::new();
    for (name, namesakes) in by_name {
        let is_alone = namesakes.len() == 1;
        for (number, parts) in namesakes {
            let (mut submission, parts) = listed(name, parts);
            submission.participant = (!number.is_empty()).then(|| number.into());
            if !is_alone && !number.is_empty() {
                submission.name = format!("{name} ({number})");
            }
            students.push((submission, parts));
        }
    }
    students
}

fn read_files(
    (mut submission, parts): Listed,
    wanted: &dyn Fn(&str) -> bool,
    check: &dyn Fn(&Path) -> Result<(), Diagnostic>,
) -> Result<Submission, Diagnostic> {
    let mut files = list_files(parts, &mut submission.unread);
    files.sort_by_key(|(name, _)| !wanted(name));
    let mut room = MOST_BYTES;
    for (name, path) in files {
        check(&path)?;
        // A program seldom needs its other files, and a photo must not crowd out a header.
        let most = if wanted(&name) { room / 2 } else { room / 8 };
        match read_plain_file(&path, most) {
            Ok(bytes) => {
                room -= bytes.len() as u64;
                submission.files.push(File::new(name, bytes));
            }
            Err(reason) => submission.unread.push((name, reason)),
        }
    }
    Ok(submission)
}

/// The files in and below `parts`, the nearest first.
fn list_files(mut level: Vec<Part>, unread: &mut Vec<(String, String)>) -> Vec<Part> {
    let (mut files, mut seen) = (Vec::new(), 0);
    for _ in 0..=MOST_LEVELS {
        let mut next_level = Vec::new();
        for (name, path) in level {
            // Only the teacher can have made a link to a student's whole folder.
            if !path.is_dir() || path.is_symlink() && !name.is_empty() {
                files.push((name, path));
                continue;
            }
            let inside = entries(&path).unwrap_or_else(|error| {
                unread.push((
                    String::new(),
                    format!("a folder cannot be read: {}", without_code(&error)),
                ));
                Vec::new()
            });
            let separator = if name.is_empty() { "" } else { "/" };
            let taken = inside.len().min(MOST_FILES - seen);
            if taken < inside.len() {
                unread.push((
                    String::new(),
                    format!("only the first {MOST_FILES} files were looked at"),
                ));
            }
            seen += taken;
            next_level.extend(
                inside
                    .into_iter()
                    .take(taken)
                    .map(|(own, path)| (format!("{name}{separator}{own}"), path)),
            );
        }
        level = next_level;
    }
    files
}

/// The reason goes on from the file's name.
fn read_plain_file(path: &Path, most: u64) -> Result<Vec<u8>, String> {
    let failed = |error: io::Error| format!("cannot be read: {}", without_code(&error));
    let found = fs::symlink_metadata(path).map_err(failed)?;
    // A link could lead to another student's work, and a pipe would never end.
    if !found.is_file() {
        return Err("is a link or a device, and no plain file".into());
    }
    if found.len() > most {
        return Err(format!(
            "is too large: it has {} KiB, and there is room for {}",
            found.len().div_ceil(1024),
            most / 1024
        ));
    }
    let mut bytes = Vec::new();
    fs::File::open(path)
        .and_then(|file| file.take(most).read_to_end(&mut bytes))
        .map_err(failed)?;
    Ok(bytes)
}
