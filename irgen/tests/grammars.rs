//! The built-in grammars leave nothing to a parser's default choice but the dangling else.

mod common;

use common::with_parser;
use complab_irgen::{Language, ParserKind, compile};
use complab_parser::{Grammar, LlTable, LrMethod, LrTable};
use complab_source::Diagnostics;

/// A file for each variant of the grammars, and whether its `else` can dangle.
const VARIANTS: [(Language, &str, bool); 9] = [
    (Language::C, "x = 1;", true),
    (Language::Pascal, "x := 1", true),
    (Language::Pascal, "while x do x := 1 endwhile", true),
    (Language::Pascal, "for i := 1 to 2 do x := 1 endfor", true),
    (Language::Pascal, "while x do x := 1 od", true),
    (Language::Pascal, "if x then x := 1 fi", false),
    (Language::Pascal, "if x then while x do x := 1 endwhile fi", false),
    (Language::Pascal, "if x then for i := 1 to 2 do x := 1 endfor fi", false),
    (Language::Pascal, "if x then while x do x := 1 od fi", false),
];

fn check(parser: ParserKind, conflicts: impl Fn(&Grammar) -> Vec<String>, dangling: &str) {
    for (language, source, dangles) in VARIANTS {
        let mut options = with_parser(parser);
        (options.language, options.keep_parser_work) = (Some(language), true);
        let compilation = compile(source, options, &mut Diagnostics::default());
        assert!(compilation.program().is_some(), "{source}");
        assert_eq!(
            conflicts(&compilation.parser_work().unwrap().grammar),
            Vec::from_iter(dangles.then_some(dangling)),
            "{source}"
        );
    }
}

#[test]
fn slr_has_only_the_dangling_else() {
    let conflicts = |grammar: &Grammar| {
        let table = LrTable::new(grammar, LrMethod::Slr, usize::MAX).unwrap();
        table
            .conflicts(grammar)
            .map(|cell| format!("{} on {}", cell.kind(), grammar.name(cell.terminal)))
            .collect()
    };
    check(ParserKind::Slr, conflicts, "shift/reduce on else");
}

#[test]
fn ll1_has_only_the_dangling_else() {
    let conflicts = |grammar: &Grammar| {
        LlTable::new(grammar)
            .conflicts(grammar)
            .map(|cell| grammar.name(cell.terminal).into())
            .collect()
    };
    check(ParserKind::Ll1, conflicts, "else");
}
