//! What a running program and an `#include` may do to the disk.

mod support;

use std::fs;
use std::path::Path;
use std::process::Command;
use support::{Finished, finish};

/// It opens `argv[1]` in the mode `argv[2]`, and writes to it.
const OPENER: &str = r#"#include <stdio.h>
int main(int argc, char **argv) {
    FILE *file = fopen(argv[1], argv[2]);
    if (file) fputs("new", file);
    printf(file ? "opened" : "refused");
}"#;

/// A folder with `secret.h` and the working folder `work`, which holds `p.c`.
fn folders(program: &str) -> tempfile::TempDir {
    let outer = tempfile::tempdir().unwrap();
    fs::create_dir(outer.path().join("work")).unwrap();
    fs::write(outer.path().join("work/p.c"), program).unwrap();
    fs::write(outer.path().join("secret.h"), "int secret = 7;").unwrap();
    outer
}

fn run(outer: &Path, arguments: &str) -> Finished {
    let mut command = Command::new(env!("CARGO_BIN_EXE_complab"));
    finish(
        command
            .args(["run", "p.c"])
            .args(arguments.split_whitespace())
            .current_dir(outer.join("work")),
        b"",
    )
}

#[test]
fn a_program_keeps_to_the_working_folder() {
    let outer = folders(OPENER);
    let read = |name| fs::read_to_string(outer.path().join(name)).ok();
    assert_eq!(run(outer.path(), "-- out.txt w").ok(), "opened");
    assert_eq!(read("work/out.txt").unwrap(), "new");
    for arguments in ["-- ../secret.h r", "-- ../made.txt w", "-- p.c w", "--no-files -- out.txt r"]
    {
        let finished = run(outer.path(), arguments);
        assert!(finished.out == "refused" && finished.err.contains("W0407"), "{arguments}");
    }
    assert_eq!((read("made.txt"), read("work/p.c").unwrap()), (None, OPENER.into()));
    assert_eq!(run(outer.path(), "--allow-files .. -- ../made.txt w").ok(), "opened");
}

#[cfg(unix)]
#[test]
fn a_link_does_not_lead_out() {
    let outer = folders(OPENER);
    for (target, link) in [("../secret.h", "there"), ("../missing", "dangling")] {
        std::os::unix::fs::symlink(target, outer.path().join("work").join(link)).unwrap();
        assert_eq!(run(outer.path(), &format!("-- {link} w")).ok(), "refused");
    }
    assert!(!outer.path().join("missing").exists());
}

#[test]
fn an_include_keeps_to_its_folders() {
    let outer = folders("#include \"../secret.h\"\nint main(void) { return secret; }");
    assert!(run(outer.path(), "").err.contains("-I FOLDER"));
    assert_eq!(run(outer.path(), "-I .. --exit-status").code, Some(7));
}
