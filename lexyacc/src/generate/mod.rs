//! The C files that flex and Bison would have written, without their tables.

mod header;
mod parser;
mod scanner;
mod values;

pub(crate) use parser::{ParserCode, parser};
pub(crate) use scanner::{scanner, scanner_header};

use crate::c_text::CText;

/// Gives each of these names another start than `yy`.
fn rename(c: &mut CText, prefix: &str, names: &str) {
    if prefix != "yy" {
        for name in names.split_whitespace() {
            c.line(&format!("#define yy{name} {prefix}{name}"));
        }
    }
}
