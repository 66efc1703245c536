//! What the standard headers declare, as `languages/c.library` lists it. The interpreter has the
//! code of the functions.

use crate::types::{Type, TypeText, Types};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

const TEXT: &str = include_str!("../languages/c.library");

/// The header of the routines that need none.
pub(crate) const NO_HEADER: &str = "courses";

/// The routines behind statements, declarations and Pascal's standard functions. A listing can call
/// them, and a program cannot.
pub(crate) const HIDDEN_ROUTINES: [&str; 24] = [
    "print",
    "read",
    "readword",
    "write",
    "writeln",
    "zerofill",
    "newarray",
    "readln",
    "readchar",
    "readstring",
    "endofinput",
    "endofline",
    "writefield",
    "nameof",
    "setstring",
    "comparestrings",
    "stringlength",
    "substring",
    "findstring",
    "insertstring",
    "deletestring",
    "fractionof",
    "roundeven",
    "randombelow",
];

/// A line of a header.
#[derive(Clone, Copy)]
pub(crate) struct Declaration {
    pub header: &'static str,
    pub name: &'static str,
    pub is_typedef: bool,
    text: &'static str,
}

impl Declaration {
    pub fn is_function(&self) -> bool {
        self.text.ends_with(')')
    }

    /// Its type. `records` holds `struct FILE`, once that is made.
    pub fn ty(&self, types: &mut Types, records: &mut FxHashMap<String, Type>) -> Type {
        let mut words = Vec::new();
        for part in self.text.split_inclusive([' ', '(', ')', '*', ',']) {
            let (word, mark) =
                part.split_at(part.trim_end_matches([' ', '(', ')', '*', ',']).len());
            words.extend([word, mark.trim()].into_iter().filter(|word| !word.is_empty()));
        }
        // `bool` is a specifier already.
        words.dedup_by(|a, b| *a == "bool" && *b == "bool");
        let declared =
            TypeText { words: &words, at: 0, open_brackets: 0, types, records }.declaration();
        declared.expect("the library's declarations are tested to be well formed").ty
    }
}

/// Each header's name and lines.
fn headers() -> impl Iterator<Item = (&'static str, &'static str)> {
    TEXT.split("\n<").skip(1).filter_map(|section| section.split_once(">\n"))
}

pub(crate) fn declarations() -> impl Iterator<Item = Declaration> {
    static ALL: LazyLock<Vec<Declaration>> = LazyLock::new(|| {
        let mut all = Vec::new();
        for (header, text) in headers() {
            for line in text.lines().take_while(|line| !line.is_empty() && !line.starts_with('#')) {
                let text = line.trim_start_matches("typedef ");
                let before_parameters = text.split('(').next().unwrap_or_default();
                let name = before_parameters.rsplit([' ', '*']).next().unwrap_or_default();
                all.push(Declaration { header, name, is_typedef: text.len() < line.len(), text });
            }
        }
        all
    });
    ALL.iter().copied()
}

pub(crate) fn find(name: &str) -> Option<Declaration> {
    static BY_NAME: LazyLock<FxHashMap<&str, Declaration>> =
        LazyLock::new(|| declarations().map(|found| (found.name, found)).collect());
    BY_NAME.get(name).copied()
}

/// The standard header that declares a name, or defines it as a macro.
pub(crate) fn header_with(name: &str) -> Option<&'static str> {
    let defines = |text: &str| {
        text.contains(&format!("#define {name} ")) || text.contains(&format!("#define {name}("))
    };
    let header = find(name)
        .map(|found| found.header)
        .or_else(|| Some(headers().find(|(_, text)| defines(text))?.0))?;
    (header != NO_HEADER).then_some(header)
}

/// Whether the interpreter has a function of this name.
pub(crate) fn has_function(name: &str) -> bool {
    HIDDEN_ROUTINES.contains(&name) || find(name).is_some_and(|found| found.is_function())
}

/// Whether a function of the library may change the program's variables.
pub(crate) fn may_store(name: &str) -> bool {
    if let Some(Declaration { text, header, .. }) = find(name) {
        let parameters = text.split_once('(').map_or("", |(_, rest)| rest);
        let is_writable = |parameter: &str| {
            parameter.contains('*') && !parameter.contains("const") && !parameter.contains("FILE")
        };
        return name.ends_with("scanf")
            || header == "stdlib.h" && name != "malloc"
            || parameters.split(',').any(is_writable);
    }
    !["print", "write", "writeln", "writefield", "comparestrings", "stringlength", "roundeven"]
        .contains(&name)
}

/// The name of a standard header, and its macros. C++ calls `stdio.h` by the name `cstdio`.
pub(crate) fn header(name: &str) -> Option<(&'static str, &'static str)> {
    let is_meant = |known: &str| {
        known == name
            || name.strip_prefix('c').is_some_and(|stem| known.strip_suffix(".h") == Some(stem))
    };
    let (name, text) = headers().find(|&(known, _)| is_meant(known))?;
    Some((name, text.find('#').map_or("", |start| &text[start..])))
}
