//! What a literal or a directive of a yacc file means.

use complab_source::{Code, Diagnostic, Span, as_typed, excerpt};

/// The text of `'+'`, `'\053'` or `"<="`. Two literals of one kind are the same token if this is.
pub(super) fn literal_text(literal: &str) -> String {
    let mut chars = literal.chars();
    chars.next();
    chars.next_back();
    let inner = chars.as_str();
    let Some(escape) = inner.strip_prefix('\\') else {
        return if inner == "\t" { "\\t".into() } else { inner.chars().map(as_typed).collect() };
    };
    let code = match escape.strip_prefix(['x', 'u', 'U']) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => u32::from_str_radix(escape, 8).ok(),
    };
    match code.and_then(char::from_u32) {
        None if ["\\", "'", "\"", "?"].contains(&escape) => escape.into(),
        None => inner.into(),
        Some(c @ '\x07'..='\r') => format!("\\{}", &"abtnvfr"[c as usize - 7..][..1]),
        Some(c) if c.is_control() => format!("\\{:03o}", c as u32),
        Some(c) => c.into(),
    }
}

/// The number of the character in `'+'` or `'\n'`, if it has just one.
pub(super) fn character_code(literal: &str) -> Option<i32> {
    match *literal_text(literal).as_bytes() {
        [only] => Some(only.into()),
        [b'\\', letter] => Some(7 + "abtnvfr".find(char::from(letter))? as i32),
        [b'\\', ref digits @ ..] => i32::from_str_radix(str::from_utf8(digits).ok()?, 8).ok(),
        _ => None,
    }
}

/// The directives of Bison 3.8 that say nothing about the table, or that the reader follows.
const KNOWN: &str = "%left %right %nonassoc %precedence %binary %token %term %start %type %nterm \
    %union %code %debug %define %defines %destructor %error-verbose %expect %expect-rr \
    %file-prefix %fixed-output-files %glr-parser %header %initial-action %language %lex-param \
    %locations %name-prefix %no-lines %nondeterministic-parser %output %param %parse-param \
    %printer %pure-parser %require %skeleton %token-table %verbose %yacc %default-prec \
    %no-default-prec %prec %empty %dprec %merge";

/// A warning for a directive that Bison does not know, or that would give Bison another table.
pub(super) fn doubt(directive: &str, arguments: &[&str], span: Span) -> Option<Diagnostic> {
    let warning = |message: String, help: String| {
        Some(Diagnostic::new(Code::Ambiguous, span, message).help(help))
    };
    let not_followed =
        |what: &str| format!("`{what}` changes Bison's table, but it was passed over");
    let name = directive.replace('_', "-");
    if !KNOWN.split_whitespace().any(|known| known == name) {
        let distance = |known: &&str| strsim::osa_distance(known, &name.to_lowercase());
        let nearest = KNOWN
            .split_whitespace()
            .filter(|known| name.len() < 40 && distance(known) <= 2)
            .min_by_key(distance);
        let help = nearest
            .map_or("Bison refuses this file".into(), |known| format!("did you mean `{known}`?"));
        return warning(
            format!("`{}` is no directive of Bison's, so it was passed over", excerpt(directive)),
            help,
        );
    }
    let arguments: Vec<&str> =
        arguments.iter().map(|word| word.trim_matches(['"', '{', '}'])).collect();
    match (directive, &arguments[..]) {
        ("%define", ["lr.type", kind]) if *kind != "lalr" => warning(
            not_followed("lr.type"),
            "`--method` chooses the table here, and `clr` is the canonical one".into(),
        ),
        ("%define", [name, value @ ..]) if name.starts_with("lr.keep") && value != ["false"] => {
            warning(not_followed(name), "states that cannot be reached are always left out".into())
        }
        ("%start", [_, _, ..]) => warning(
            "only the first of these start symbols was taken".into(),
            "`--start` names another".into(),
        ),
        _ => None,
    }
}
