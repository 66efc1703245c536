//! Data flows one way: no two modules of a crate take things from each other.
//!
//! Paths that start with `crate::` are followed, also in braces and through the crate's re-exports.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

type Imports = BTreeMap<String, BTreeSet<String>>;

fn rust_files(path: &Path) -> Vec<PathBuf> {
    if path.is_file() {
        return if path.extension() == Some("rs".as_ref()) { vec![path.into()] } else { vec![] };
    }
    path.read_dir().unwrap().flat_map(|entry| rust_files(&entry.unwrap().path())).collect()
}

fn code_of(file: &Path) -> String {
    let text = std::fs::read_to_string(file).unwrap();
    let lines: Vec<&str> = text.lines().filter(|line| !line.trim().starts_with("//")).collect();
    lines.join("\n")
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The first names of the paths that `text` starts with: `a` and `d` for `{a::{b, c}, d}`.
fn first_names(text: &str) -> Vec<&str> {
    let mut names = Vec::from_iter(words(text).next());
    let mut depth = 0;
    for (at, c) in text.char_indices() {
        match c {
            '{' => depth += 1,
            '}' => depth -= 1,
            ',' if depth == 1 && !text[at + 1..].trim_start().starts_with('}') => {
                names.extend(words(&text[at..]).next());
            }
            _ => {}
        }
        if depth == 0 {
            break;
        }
    }
    names
}

/// For each name that the root of a crate takes from somewhere, the first name of that path.
fn re_exports(root: &str) -> BTreeMap<&str, &str> {
    let mut homes = BTreeMap::new();
    for after in root.split("use ").skip(1) {
        let mut path = words(after.split(';').next().unwrap()).filter(|&word| word != "crate");
        let home = path.next().unwrap();
        if let Some(last) = path.next() {
            homes.extend([last].into_iter().chain(path).map(|name| (name, home)));
        }
    }
    homes
}

/// For each top-level module in `folder`, the others that it names.
fn imports(folder: &Path) -> Imports {
    let root = code_of(&folder.join("lib.rs"));
    let homes = re_exports(&root);
    let is_module =
        |name: &str| folder.join(name).is_dir() || folder.join(format!("{name}.rs")).exists();
    let mut imports = Imports::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        for file in rust_files(&path) {
            // The tests at the end of a file may use the whole crate.
            let code = code_of(&file);
            let code = code.split("\n#[cfg(test)]\n").next().unwrap();
            for name in code.split("crate::").skip(1).flat_map(first_names) {
                let is_own_name = name.starts_with(char::is_lowercase) && is_module(name);
                let other = homes.get(name).filter(|_| !is_own_name).copied().unwrap_or(name);
                if other != module {
                    imports.entry(module.into()).or_default().insert(other.into());
                }
            }
        }
    }
    imports
}

/// The modules that are in a circle or lead to one: those left once all others are peeled off.
fn circles(mut imports: Imports) -> Vec<String> {
    loop {
        let left: BTreeSet<String> = imports.keys().cloned().collect();
        imports.retain(|_, others| !others.is_disjoint(&left));
        if imports.len() == left.len() {
            return left.into_iter().collect();
        }
    }
}

#[test]
fn no_crate_has_a_circle_of_imports() {
    for name in
        ". source lexer parser tac optimiser interpreter codegen irgen lexyacc course report"
            .split(' ')
    {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(name).join("src");
        assert_eq!(circles(imports(&folder)), [""; 0], "in {name}");
    }
}

#[test]
fn a_planted_circle_is_found() {
    for import in ["crate::b::B", "crate::B", "crate::{\n    c::{C, D},\n    B,\n}"] {
        let folder = tempfile::tempdir().unwrap();
        let write =
            |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
        write("lib.rs", "pub use a::A;\npub use b::{B, E};");
        write("a.rs", &format!("use {import};"));
        write("b.rs", "use crate::c::C;");
        assert_eq!(circles(imports(folder.path())), [""; 0]);
        write("b.rs", "use crate::A;");
        assert_eq!(circles(imports(folder.path())), ["a", "b"], "{import}");
    }
}
