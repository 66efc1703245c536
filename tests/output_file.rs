//! `-o` loses no file.
#![cfg(target_os = "linux")]

mod support;

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::{Command, Stdio};

const GRAMMAR: &str = "S -> a S | b\n";

fn exit_code(folder: &Path, arguments: &[&str], stdin: Stdio, stdout: Stdio) -> Option<i32> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_complab"));
    command.args(arguments).current_dir(folder).stdin(stdin).stdout(stdout);
    command.output().unwrap().status.code()
}

fn folder_with_grammar() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("g.txt"), GRAMMAR).unwrap();
    folder
}

#[test]
fn standard_input_is_never_the_output() {
    let folder = folder_with_grammar();
    let path = folder.path().join("g.txt");
    let stdin = fs::File::open(&path).unwrap().into();
    let code = exit_code(folder.path(), &["grammar", "-", "-o", "g.txt"], stdin, Stdio::piped());
    assert_eq!((code, &fs::read_to_string(path).unwrap()[..]), (Some(2), GRAMMAR));
}

#[test]
fn a_link_is_written_through_even_if_its_file_is_missing() {
    let folder = folder_with_grammar();
    let folder = folder.path();
    fs::create_dir(folder.join("reports")).unwrap();
    symlink("reports/next.txt", folder.join("link.txt")).unwrap();
    symlink("first.txt", folder.join("reports/next.txt")).unwrap();
    symlink("circle.txt", folder.join("circle.txt")).unwrap();
    for (name, expected) in [("link.txt", 0), ("circle.txt", 2)] {
        let code =
            exit_code(folder, &["grammar", "g.txt", "-o", name], Stdio::piped(), Stdio::piped());
        assert_eq!(code, Some(expected));
        assert!(folder.join(name).is_symlink());
    }
    assert!(fs::read_to_string(folder.join("reports/first.txt")).unwrap().contains("FIRST"));
}

#[test]
fn the_file_behind_standard_output_is_added_to() {
    let folder = folder_with_grammar();
    let folder = folder.path();
    // This is the link that `/dev/stdout` is.
    symlink("/proc/self/fd/1", folder.join("stdout")).unwrap();
    fs::write(folder.join("log"), "earlier\n").unwrap();
    let log = fs::File::options().append(true).open(folder.join("log")).unwrap();
    let code = exit_code(folder, &["grammar", "g.txt", "-o", "stdout"], Stdio::piped(), log.into());
    let log = fs::read_to_string(folder.join("log")).unwrap();
    assert!(code == Some(0) && log.starts_with("earlier\n") && log.contains("FIRST"), "{log}");
}

#[test]
fn a_program_with_errors_gets_a_report_but_only_in_a_new_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.html");
    let compile =
        |program: &str| support::complab(&["compile", "-", "-o", path.to_str().unwrap()], program);

    assert_eq!(compile("int a;\na = <b> + 1;").code, Some(1));
    let page = std::fs::read_to_string(&path).unwrap();
    assert!(page.contains("<mark class=\"error\">&lt;</mark>"), "{page}");
    assert!(page.contains(">Tokens</h2>") && !page.contains(">Syntax tree</h2>"));

    let again = compile("int a;\na = b;");
    assert_eq!((again.code, again.out.as_str()), (Some(1), ""));
    assert!(again.err.contains("N0007"));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), page);

    // This program parses, so it has a tree.
    std::fs::remove_file(&path).unwrap();
    compile("int a;\na = b;");
    let page = std::fs::read_to_string(&path).unwrap();
    assert!(page.contains("a = <mark class=\"error\">b</mark>;"));
    assert!(page.contains(">Syntax tree</h2>") && !page.contains(">Quadruples</h2>"));
}
