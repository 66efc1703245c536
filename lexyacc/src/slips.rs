//! The usual slips between a lex file and a yacc file. Flex and Bison each see only one of them.

use crate::files::{File, included_names};
use crate::parser::{Parser, is_identifier};
use crate::scanner::Scanner;
use complab_parser::internal::YaccToken;
use complab_source::internal::c_words::c_words;
use complab_source::{Code, Diagnostic, Diagnostics, Span, excerpt, joined};
use rustc_hash::FxHashSet;

const NAMES_OF_LEX: [&str; 4] = ["BEGIN", "ECHO", "REJECT", "INITIAL"];
const NAMES_OF_STDIO: [&str; 3] = ["EOF", "FILE", "NULL"];
const KEYWORDS: &str = "auto break case char const continue default do double else enum extern \
    float for goto if int long register return short signed sizeof static struct switch typedef \
    union unsigned void volatile while";

const HEADERS_OF_CPP: &str =
    "iostream fstream sstream string vector map stack bits/stdc++.h FlexLexer.h";

/// One error for a file whose code does not compile because it is C++.
pub(crate) fn written_in_cpp(file: File) -> Option<Diagnostic> {
    let is_of_cpp = |name: &&str| HEADERS_OF_CPP.split(' ').any(|header| header == *name);
    let sign = included_names(file.text)
        .find(is_of_cpp)
        .or_else(|| c_words(file.text).find(|word| ["namespace", "yyFlexLexer"].contains(word)))?;
    let message = "actions in C++ are outside what complab runs";
    let error = Diagnostic::new(Code::OutsideLanguage, Span::of(sign, file.text), message);
    Some(error.label("this is C++").help("complab runs lex and yacc programs in C"))
}

/// A `{` in the declarations that is never closed would take in all the code that is added after it.
pub(crate) fn unclosed_brace(file: File, declarations: &[Span]) -> Option<Diagnostic> {
    let mut open = Vec::new();
    for word in declarations.iter().flat_map(|&code| c_words(file.at(code))) {
        match word {
            "{" => open.push(word),
            "}" => drop(open.pop()),
            _ => {}
        }
    }
    let brace = Span::of(open.first()?, file.text);
    let error = Diagnostic::new(Code::MissingToken, brace, "this `{` is never closed");
    Some(error.help("its `}` must come before the `%}`"))
}

/// A token becomes a constant of C, so its name must be free there.
pub(crate) fn check_token_names(parser: &Parser, scanner: Option<&Scanner>, out: &mut Diagnostics) {
    let conditions = scanner.map_or(&[][..], |scanner| &scanner.lex.conditions);
    for token in &parser.yacc.tokens {
        let Some(name) = parser.identifier(token) else { continue };
        let (code, owner) = if KEYWORDS.split_whitespace().any(|keyword| keyword == name) {
            (Code::YaccProgram, "a keyword of C")
        } else if scanner.is_some() && NAMES_OF_LEX.contains(&&name[..]) {
            (Code::YaccProgram, "a macro of lex")
        } else if scanner.is_some() && NAMES_OF_STDIO.contains(&&name[..]) {
            (Code::YaccProgram, "a name of `stdio.h`")
        } else if conditions.iter().any(|condition| condition.name == name) {
            (Code::LexYaccSlip, "a start condition, and the lex file sees only that")
        } else {
            continue;
        };
        let message = format!("the token `{name}` has the name of {owner}");
        let help = format!("rename it, as in `T_{}`", name.to_ascii_uppercase());
        out.push(Diagnostic::new(code, token.span, message).help(help));
    }
}

/// A token of the grammar that no C code names can never come.
pub(crate) fn tokens_never_returned<'a>(
    parser: &Parser<'a>,
    scanner: &Scanner<'a>,
    other_files: impl Iterator<Item = File<'a>>,
) -> Option<Diagnostic> {
    let mut words: Vec<&str> = scanner.words().collect();
    let returns_computed_token = returns_computed_token(parser, &words);
    for file in other_files {
        words.extend(c_words(file.text));
    }
    if let Some(functions) = parser.yacc.functions {
        words.extend(c_words(parser.file.at(functions)));
    }
    let words: FxHashSet<&str> = words.into_iter().collect();

    let grammar = parser.grammar();
    let bodies = grammar.productions().flat_map(|production| grammar.body(production));
    let in_rules: FxHashSet<_> = bodies.copied().collect();
    let can_come = |token: &YaccToken| {
        let is_named = match parser.identifier(token) {
            Some(name) => words.contains(&name[..]),
            None => returns_computed_token || words.contains(parser.file.at(token.span)),
        };
        is_named || token.code == 0 || words.contains(&token.code.to_string()[..])
    };
    let mut missing: Vec<&YaccToken> = parser.yacc.tokens.iter().collect();
    missing.retain(|token| token.terminal.is_some_and(|terminal| in_rules.contains(&terminal)));
    missing.retain(|token| !can_come(token));

    let first = missing.first()?.span;
    let shown = |token: &&YaccToken| format!("`{}`", excerpt(parser.file.at(token.span)));
    let mut names: Vec<String> = missing.iter().take(8).map(shown).collect();
    if missing.len() > names.len() {
        names.push(format!("{} more", missing.len() - names.len()));
    }
    let it = if missing.len() == 1 { "it" } else { "them" };
    let message = format!(
        "the grammar uses {}, but no rule of `{}` returns {it}",
        joined(names, "and"),
        excerpt(scanner.file.name)
    );
    Some(Diagnostic::new(Code::LexYaccSlip, first, message))
}

/// Whether there is a `return` such as `return yytext[0];`, which can give any character.
fn returns_computed_token(parser: &Parser, words: &[&str]) -> bool {
    let tokens: FxHashSet<String> =
        parser.yacc.tokens.iter().filter_map(|token| parser.identifier(token)).collect();
    let mut is_in_return = false;
    for &word in words {
        match word {
            "return" => is_in_return = true,
            ";" => is_in_return = false,
            _ if is_in_return && is_identifier(word) && !tokens.contains(word) => return true,
            _ => {}
        }
    }
    false
}
