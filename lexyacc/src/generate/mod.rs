//! The C files that flex and Bison would have written, without their tables.

mod header;
mod parser;
mod scanner;
mod values;

pub(crate) use parser::{ParserCode, parser};
pub(crate) use scanner::{scanner, scanner_header};

use crate::c_text::CText;
use crate::files::included_names;

/// Parts of the skeletons that few programs need, each with pieces of the names that it has.
const RARE_PARTS: [(&str, &[&str]); 2] = [
    ("several buffers", &["_buffer", "_BUFFER", "_scan_", "get_", "set_", "lex_destroy"]),
    ("integer types", &["_t", "_MAX", "_MIN", "_BIT"]),
];

/// The rare parts that these files may need. A header of the user's may need any.
pub(crate) fn rare_parts(files: &[(&str, &str)]) -> Vec<&'static str> {
    let has_own_header = files.iter().any(|(_, text)| {
        let is_own =
            |name: &str| !name.ends_with(".tab.h") && text.contains(&format!("\"{name}\""));
        included_names(text).take(100).any(is_own)
    });
    let mut parts = Vec::new();
    for (part, signs) in RARE_PARTS {
        let has_sign = |text: &str| signs.iter().any(|sign| text.contains(sign));
        if has_own_header || files.iter().any(|(_, text)| has_sign(text)) {
            parts.push(part);
        }
    }
    parts
}

/// Gives each of these names another start than `yy`.
fn rename(c: &mut CText, prefix: &str, names: &str) {
    if prefix != "yy" {
        for name in names.split_whitespace() {
            c.line(&format!("#define yy{name} {prefix}{name}"));
        }
    }
}
