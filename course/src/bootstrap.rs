//! Bootstrapping, with T-diagrams (Dragon book, first edition, section 11.2).
//!
//! A compiler has three languages: its source, its target, and the one that it is written in. Another
//! compiler can translate it if that one's source is the language that it is written in:
//!
//! ```text
//!   ┌───────────┐       ┌───────────┐
//!   │ L  →    N │       │ L  →    N │
//!   └───┐   ┌───┴───────┴───┐   ┌───┘
//!       │ C │ C     →     M │ M │
//!       └───┴─────┐   ┌─────┴───┘
//!                 │ M │
//!                 └───┘
//! ```

use complab_source::{Code, Diagnostic, Span, excerpt};
use std::fmt;

/// A compiler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Diagram<'a> {
    /// The language that it reads.
    pub source: &'a str,
    /// The language that it writes.
    pub target: &'a str,
    /// The language that it is written in.
    pub written_in: &'a str,
}

impl fmt::Display for Diagram<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} → {} in {}", self.source, self.target, self.written_in)
    }
}

/// One compiler is translated by another.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    /// The one that is translated.
    pub program: Diagram<'a>,
    /// The one that runs.
    pub compiler: Diagram<'a>,
    /// `None` if the two do not fit.
    pub result: Option<Diagram<'a>>,
}

impl<'a> Diagram<'a> {
    fn can_compile(self, program: Diagram) -> bool {
        is_same(self.source, program.written_in)
    }

    fn compile(self, program: Diagram<'a>) -> Step<'a> {
        let result = Diagram { written_in: self.target, ..program };
        Step { program, compiler: self, result: self.can_compile(program).then_some(result) }
    }

    /// Whether the code that it makes is for another machine than the one that runs it.
    pub fn is_cross_compiler(self) -> bool {
        !is_same(self.target, self.written_in)
    }
}

fn is_same(language: &str, other: &str) -> bool {
    language.to_lowercase() == other.to_lowercase()
}

/// Compiles each diagram by the next. A compiler must be built before it can run, so the work starts
/// at the end. A diagram that cannot compile the one before it compiles the result so far. The last
/// step has the result, or is the one that does not fit.
pub fn bootstrap<'a>(diagrams: &[Diagram<'a>]) -> Vec<Step<'a>> {
    let mut steps = Vec::new();
    let mut so_far: Option<Diagram> = None;
    for chain in diagrams.chunk_by(|&program, &next| next.can_compile(program)) {
        let mut built = chain[chain.len() - 1];
        for &program in chain.iter().rev().skip(1).chain(&so_far) {
            let step = built.compile(program);
            steps.push(step);
            let Some(result) = step.result else { return steps };
            built = result;
        }
        so_far = Some(built);
    }
    steps
}

/// Reads diagrams such as `Pascal -> P-code in C`. A `;` or the end of a line stands between two.
pub fn read(text: &str) -> Result<Vec<Diagram<'_>>, Diagnostic> {
    let mut diagrams = Vec::new();
    for line in text.split(['\n', ';']).map(str::trim).filter(|line| !line.is_empty()) {
        let error = |missing: &str| {
            let message = format!("`{}` has no {missing}", excerpt(line));
            Diagnostic::new(Code::Usage, Span::of(line, text), message).help(
                "write a compiler as `SOURCE -> TARGET in LANGUAGE`, such as `Pascal -> x86 in C`",
            )
        };
        let (source, rest) = split_at_one_of(line, &["-->", "->", "=>", "→", "⟶", "⇒", " to "])
            .ok_or_else(|| error("arrow from its source to its target"))?;
        let (target, written_in) = split_at_one_of(rest, &[" written in ", " in ", " on "])
            .ok_or_else(|| error("`in` and then the language that it is written in"))?;
        if source.is_empty() || target.is_empty() {
            return Err(error(if source.is_empty() {
                "source language"
            } else {
                "target language"
            }));
        }
        if split_at_one_of(rest, &["->", "=>", "→"]).is_some() {
            return Err(error("`;` before its second arrow"));
        }
        diagrams.push(Diagram { source, target: target.trim_end_matches(','), written_in });
    }
    Ok(diagrams)
}

fn split_at_one_of<'a>(text: &'a str, marks: &[&str]) -> Option<(&'a str, &'a str)> {
    let small = text.to_ascii_lowercase().replace('\t', " ");
    let (at, mark) = marks.iter().find_map(|mark| Some((small.find(mark)?, mark)))?;
    Some((text[..at].trim(), text[at + mark.len()..].trim()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn results(text: &str) -> Vec<String> {
        let steps = bootstrap(&read(text).unwrap());
        steps
            .iter()
            .map(|step| step.result.map_or("no fit".into(), |made| made.to_string()))
            .collect()
    }

    #[test]
    fn a_tab_is_a_space() {
        assert_eq!(results("L->N\tin\tC; C\tto\tM in M"), results("L -> N in C; C -> M in M"));
    }

    #[test]
    fn a_compiler_moves_to_a_new_machine_as_in_the_book() {
        let steps = results("L -> N in L; L -> N in L; L -> M in M");
        assert_eq!(steps, ["L → N in M", "L → N in N"]);
    }

    #[test]
    fn a_result_can_be_compiled_again() {
        let steps = results("Ada to x86 written in Pascal\nPascal → C in M\nc => M in M");
        assert_eq!(steps, ["Ada → x86 in C", "Ada → x86 in M"]);
        assert_eq!(results("L -> N in P; C -> M in M"), ["no fit"]);
    }

    #[test]
    fn a_diagram_needs_three_languages() {
        for text in
            ["L N in C", "L -> N", "-> N in C", "L -> N in", "L -> in C", "L -> N in C C -> M in M"]
        {
            assert!(read(text).is_err(), "{text}");
        }
    }
}
