//! Data flows one way: no two modules of a crate take things from each other.
//!
//! Only paths that start with `crate::` and a module's name are followed.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

type Imports = BTreeMap<String, BTreeSet<String>>;

fn rust_files(path: &Path) -> Vec<PathBuf> {
    if path.is_file() {
        return if path.extension() == Some("rs".as_ref()) { vec![path.into()] } else { vec![] };
    }
    path.read_dir().unwrap().flat_map(|entry| rust_files(&entry.unwrap().path())).collect()
}

/// For each top-level module in `folder`, the others that it names.
fn imports(folder: &Path) -> Imports {
    let mut imports = Imports::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        for file in rust_files(&path) {
            let text = std::fs::read_to_string(file).unwrap();
            for line in text.lines().filter(|line| !line.trim_start().starts_with("//")) {
                for after in line.split("crate::").skip(1) {
                    let mut words = after.split(|c: char| !c.is_alphanumeric() && c != '_');
                    let other = words.next().unwrap_or_default();
                    if other != module {
                        imports.entry(module.into()).or_default().insert(other.into());
                    }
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
    for name in [".", "source", "lexer", "parser", "irgen", "lexyacc", "report"] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(name).join("src");
        assert_eq!(circles(imports(&folder)), [""; 0], "in {name}");
    }
}

#[test]
fn a_planted_circle_is_found() {
    let mut imports = imports(&Path::new(env!("CARGO_MANIFEST_DIR")).join("irgen/src"));
    imports.entry("ir".into()).or_default().insert("run".into());
    assert!(circles(imports).contains(&"run".to_string()));
}
