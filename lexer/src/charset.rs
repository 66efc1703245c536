//! Sets of characters, and how a table or a picture names them.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};
use std::fmt::{self, Write};
use std::sync::OnceLock;

/// A set of Unicode characters.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CharSet {
    /// Sorted, inclusive, and neither overlapping nor touching.
    ranges: Vec<(char, char)>,
}

impl CharSet {
    /// The union of inclusive ranges.
    pub fn new(ranges: impl IntoIterator<Item = (char, char)>) -> CharSet {
        let class = ClassUnicode::new(
            ranges.into_iter().map(|(low, high)| ClassUnicodeRange::new(low, high)),
        );
        let mut ranges: Vec<(char, char)> =
            class.iter().map(|range| (range.start(), range.end())).collect();
        // The surrogates are no characters, so the ranges on either side of them touch.
        ranges.dedup_by(|next, last| {
            let touch = (last.1, next.0) == ('\u{d7ff}', '\u{e000}');
            last.1 = if touch { next.1 } else { last.1 };
            touch
        });
        CharSet { ranges }
    }

    pub(crate) fn single(c: char) -> CharSet {
        CharSet { ranges: vec![(c, c)] }
    }

    /// The set that a one-character pattern stands for.
    pub(crate) fn from_hir(hir: &Hir) -> Option<CharSet> {
        match hir.kind() {
            HirKind::Literal(literal) => {
                let mut chars = std::str::from_utf8(&literal.0).ok()?.chars();
                match (chars.next(), chars.next()) {
                    (Some(only), None) => Some(CharSet::single(only)),
                    _ => None,
                }
            }
            HirKind::Class(Class::Unicode(class)) => {
                Some(CharSet::new(class.iter().map(|r| (r.start(), r.end()))))
            }
            HirKind::Class(Class::Bytes(class)) => Some(CharSet::new(
                class.iter().map(|range| (char::from(range.start()), char::from(range.end()))),
            )),
            _ => None,
        }
    }

    /// The inclusive ranges, in order.
    pub fn ranges(&self) -> &[(char, char)] {
        &self.ranges
    }

    /// A member to show in an example: a letter or digit where there is one, else something
    /// visible.
    pub fn example(&self) -> Option<char> {
        let within = |(from, to): (char, char)| {
            self.ranges
                .iter()
                .find(|&&(low, high)| low <= to && from <= high)
                .map(|&(low, _)| low.max(from))
        };
        [('a', 'z'), ('0', '9'), ('A', 'Z'), ('!', '~'), ('¡', char::MAX), ('\0', char::MAX)]
            .into_iter()
            .find_map(within)
    }

    fn complement(&self) -> CharSet {
        let mut class = ClassUnicode::new(
            self.ranges.iter().map(|&(low, high)| ClassUnicodeRange::new(low, high)),
        );
        class.negate();
        CharSet::new(class.iter().map(|range| (range.start(), range.end())))
    }

    fn perl_name(&self) -> Option<&'static str> {
        static NAMED: OnceLock<Vec<(&str, Option<CharSet>)>> = OnceLock::new();
        let set_of = |name| regex_syntax::parse(name).ok().as_ref().and_then(CharSet::from_hir);
        let named = NAMED.get_or_init(|| {
            [r"\d", r"\s", r"\w", r"\D", r"\S", r"\W"].map(|n| (n, set_of(n))).into()
        });
        named.iter().find(|(_, set)| set.as_ref() == Some(self)).map(|&(name, _)| name)
    }

    fn write_ranges(&self, out: &mut fmt::Formatter) -> fmt::Result {
        const MOST: usize = 8;
        for &(low, high) in self.ranges.iter().take(MOST) {
            write_char(out, low, true)?;
            if high as u32 > low as u32 + 1 {
                out.write_char('-')?;
            }
            if high > low {
                write_char(out, high, true)?;
            }
        }
        out.write_str(if self.ranges.len() > MOST { "…]" } else { "]" })
    }
}

/// `a`, `a-z`, `[a-z_]` or `[^a]`. A set of many ranges is cut short with `…`.
impl fmt::Display for CharSet {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.ranges.len() > 8
            && let Some(name) = self.perl_name()
        {
            return out.write_str(name);
        }
        match self.ranges[..] {
            [] => out.write_str("∅"),
            [('\0', char::MAX)] => out.write_str("any"),
            [(low, high)] if low == high => write_char(out, low, false),
            [.., (_, char::MAX)] if self.ranges[0].0 == '\0' => {
                out.write_str("[^")?;
                self.complement().write_ranges(out)
            }
            [(low, high)]
                if low.is_alphanumeric()
                    && high.is_alphanumeric()
                    && high as u32 > low as u32 + 1 =>
            {
                write!(out, "{low}-{high}")
            }
            _ => {
                out.write_char('[')?;
                self.write_ranges(out)
            }
        }
    }
}

fn write_char(out: &mut fmt::Formatter, c: char, in_brackets: bool) -> fmt::Result {
    match c {
        ' ' => out.write_char('␣'),
        '\\' | ']' | '[' | '-' | '^' if in_brackets => write!(out, "\\{c}"),
        // A bare ε would pass for an empty move.
        'ε' | '∅' if !in_brackets => write!(out, "[{c}]"),
        '\\' | '"' | '\'' => out.write_char(c),
        _ => write!(out, "{}", c.escape_debug()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels() {
        for (pattern, label) in [
            ("a", "a"),
            ("[a-z]", "a-z"),
            ("[a-z_0-9]", "[0-9_a-z]"),
            (r"[^\n]", r"[^\n]"),
            ("[+-]", r"[+\-]"),
            (r"\w", r"\w"),
            ("[ ]", "␣"),
            ("ε", "[ε]"),
            ("[অ-হ]", "অ-হ"),
        ] {
            assert_eq!(
                CharSet::from_hir(&regex_syntax::parse(pattern).unwrap()).unwrap().to_string(),
                label
            );
        }
    }
}
