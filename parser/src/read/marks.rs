//! The marks that a wrong reading leaves. Each gets a warning that names the likely cause.

use super::alternatives::Alternative;
use super::pieces::{Kind, Piece};
use super::roles::words;
use super::symbols::{Heads, Style};
use super::{Reader, is_word_char};
use complab_source::excerpt;
use complab_source::internal::epsilon::{Spelling, is_epsilon, spelling};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) fn look_over(
    reader: &mut Reader,
    heads: &Heads,
    style: Style,
    alternatives: &[Alternative],
) {
    brackets_cut_apart(reader, alternatives);
    dots_of_items(reader, alternatives);
    if reader.options.spacing.is_none() {
        symbols_joined_or_split(reader, heads, style, alternatives);
    }
    if reader.options.epsilon.is_none() {
        terminal_like_epsilon(reader, heads, alternatives);
    }
    for alternative in alternatives {
        for (at, piece) in alternative.pieces.iter().enumerate() {
            if piece.kind == Kind::Run {
                terminal_like_remark(reader, style, piece, &alternative.pieces[at + 1..]);
                rule_inside_rule(reader, heads, alternative, at);
            }
        }
        if let Some(dots) = alternative.lone_run().filter(|text| ["...", "…"].contains(text)) {
            let help = "a range needs a letter or a number on both sides, as in `a | b | ... | z`";
            reader.doubt("range", dots, format!("`{dots}` was read as a terminal"), help);
        }
    }
}

/// In a set of LR items, each rule has one dot.
fn dots_of_items(reader: &mut Reader, alternatives: &[Alternative]) {
    let mut dots_of_rules = Vec::new();
    for rule in alternatives.chunk_by(|a, b| std::ptr::eq(a.head.arrow, b.head.arrow)) {
        let runs = rule.iter().flat_map(|own| &own.pieces).filter(|piece| piece.kind == Kind::Run);
        let dots: Vec<&str> = runs.flat_map(|run| run.text.matches(['.', '·', '•'])).collect();
        let [dot] = dots[..] else { return };
        dots_of_rules.push(dot);
    }
    if let [first, _, ..] = dots_of_rules[..] {
        let message = "each rule has a dot, as an LR item has, and it was read as a terminal";
        let help = "give the grammar itself, and `complab table` finds its items; for a terminal, write `'.'`";
        reader.doubt("items", first, message, help);
    }
}

/// `A -> ( x | y )` leaves one alternative with `(` and another with `)`.
fn brackets_cut_apart(reader: &mut Reader, alternatives: &[Alternative]) {
    for (open, close) in [('(', ')'), ('[', ']'), ('{', '}')] {
        let mut opened: Option<&Alternative> = None;
        for alternative in alternatives {
            let runs = || alternative.pieces.iter().filter(|piece| piece.kind == Kind::Run);
            let bytes = || runs().flat_map(|run| run.text.bytes());
            let count = |bracket: char| bytes().filter(|&byte| byte == bracket as u8).count();
            let is_alone = alternative.lone_run().is_some_and(|text| text.len() == 1);
            let is_same_line =
                |first: &&Alternative| std::ptr::eq(first.head.arrow, alternative.head.arrow);
            if count(open) > count(close) && !is_alone {
                opened = Some(alternative);
            } else if count(close) > count(open)
                && let Some(first) = opened.filter(is_same_line)
            {
                let message = format!(
                    "a `|` cuts `{open}` and `{close}` apart, and they were read as terminals"
                );
                let help = "if they group alternatives, give `--notation ebnf`; \
                    for a terminal `|`, write `'|'`";
                if reader.options.notation.is_none() {
                    reader.doubt("EBNF", first.opening, message, help);
                }
            }
        }
    }
}

/// `<=` that is cut in two, or `typeID` that hides the only use of `type`.
fn symbols_joined_or_split(
    reader: &mut Reader,
    heads: &Heads,
    style: Style,
    alternatives: &[Alternative],
) {
    if style != Style::Spaced {
        let is_operator = |text: &&str| ["<=", ">=", "==", "!=", "<>", ":=", "&&"].contains(text);
        if let Some(operator) =
            alternatives.iter().filter_map(Alternative::lone_run).find(is_operator)
        {
            let help = format!("write `'{operator}'` in quotes for one terminal");
            reader.doubt(
                "spacing",
                operator,
                format!("`{operator}` was read as two terminals"),
                help,
            );
        }
        return;
    }
    let pieces = || alternatives.iter().flat_map(Alternative::symbols);
    let runs = || pieces().filter(|piece| piece.kind == Kind::Run);
    for word in runs().flat_map(|run| words(run.text)).filter(|word| !heads.contains(word)) {
        if let Some(head) = heads.longest_prefix(word)
            && head != alternatives[0].head.name
            && word[head.len()..].starts_with(char::is_uppercase)
            && head.ends_with(char::is_lowercase)
        {
            // One look at the whole grammar is enough.
            if pieces().all(|piece| words(piece.text).all(|other| other != head)) {
                let message = format!(
                    "`{}` was read as one terminal, so `{}` is never used",
                    excerpt(word),
                    excerpt(head)
                );
                reader.doubt("spacing", word, message, "put a space between two symbols");
            }
            return;
        }
    }
}

/// A terminal that only ever stands alone, in a file that has no ε or that spells it otherwise.
fn terminal_like_epsilon(reader: &mut Reader, heads: &Heads, alternatives: &[Alternative]) {
    let has_epsilon = alternatives.iter().any(|alternative| alternative.symbols().next().is_none());
    let mut in_longer = FxHashSet::default();
    let mut has_longer: FxHashMap<&str, bool> = FxHashMap::default();
    for alternative in alternatives {
        let is_longer = alternative.symbols().count() > 1
            || alternative
                .lone_run()
                .is_some_and(|text| text.len() > 1 && spelling(text).is_none());
        *has_longer.entry(alternative.head.name).or_default() |= is_longer;
        if is_longer {
            in_longer.extend(alternative.symbols().map(|piece| piece.text));
        }
    }
    let mut judged = FxHashSet::default();
    for alternative in alternatives {
        let mut symbols = alternative.symbols();
        let (Some(only), None) = (symbols.next(), symbols.next()) else { continue };
        let text = only.text;
        if spelling(text).is_none()
            || heads.contains(text)
            || !judged.insert((text, alternative.head.name.ends_with('\'')))
        {
            continue;
        }
        let is_used_elsewhere = || {
            in_longer.iter().any(|other| {
                *other == text
                    || text.len() == 1 && other.contains(text) && !other.starts_with(is_word_char)
            })
        };
        let is_suspect = match (only.kind, spelling(text)) {
            (Kind::Quoted, Some(Spelling::Letter | Spelling::Name)) => !has_epsilon,
            (Kind::Run, Some(Spelling::Rare)) => {
                !has_epsilon && has_longer[alternative.head.name] && !is_used_elsewhere()
            }
            // `S' -> e S | e` is the book's dangling else, with one `e` for "else" and one for ε.
            (Kind::Run, Some(Spelling::StandIn)) => {
                !has_epsilon && alternative.head.name.ends_with('\'')
            }
            _ => false,
        };
        if is_suspect {
            let help = if is_epsilon(text) {
                "for ε, write it without quotes".into()
            } else {
                format!("`--epsilon '{text}'` reads it as ε")
            };
            reader.doubt("ε", text, format!("`{text}` was read as a terminal"), help);
        }
    }
}

/// What is left of a remark, an annotation or a probability.
fn terminal_like_remark(reader: &mut Reader, style: Style, run: &Piece, after: &[Piece]) {
    let text = run.text;
    let has_word_after = |mark: &str| {
        let rest = text.split_once(mark).map(|(_, rest)| rest);
        rest.is_some_and(|rest| rest.chars().take(3).filter(|c| c.is_lowercase()).count() == 3)
    };
    let is_prose = |pieces: &[Piece]| {
        pieces.len() > 2
            && pieces
                .iter()
                .take(3)
                .all(|piece| piece.text.len() > 1 && piece.text.starts_with(char::is_lowercase))
    };
    let is_remark = text.contains('/') && ["//", "/*"].iter().any(|mark| has_word_after(mark))
        || style == Style::Spaced
            && text.starts_with(['#', '@'])
            && has_word_after(&text[..1])
            && text != "#include"
            && text != "#define"
        || ["%", "<-", "←", "<--"].contains(&text) && is_prose(after);
    if is_remark {
        let message =
            format!("`{}` looks like a remark, but it was read as terminals", excerpt(text));
        reader.doubt(
            "remark",
            text,
            message,
            "start a remark with `// `, or put a terminal in quotes",
        );
    }
    let number = text.trim_matches(['[', ']', '(', ')']);
    if number.contains('.')
        && !number.ends_with('.')
        && number.parse::<f64>().is_ok_and(|value| value <= 1.0)
    {
        let help =
            "write a probability as `[0.4]` at the end of its alternative, or a terminal in quotes";
        reader.doubt(
            "probability",
            text,
            format!("`{}` was read as terminals", excerpt(text)),
            help,
        );
    }
}

/// `S -> a A -> b` is two rules with too little between them.
fn rule_inside_rule(reader: &mut Reader, heads: &Heads, alternative: &Alternative, at: usize) {
    let (arrow, pieces) = (alternative.head.arrow, &alternative.pieces);
    if !alternative.head.has_strong_arrow() && !["~", ">"].contains(&arrow) {
        return;
    }
    let Some((before, _)) = pieces[at].text.split_once(arrow) else { return };
    let name_at = if before.is_empty() { at.saturating_sub(1) } else { at };
    let text = if before.is_empty() && at > 0 { pieces[name_at].text } else { before };
    let name = text.rsplit(|c| !is_word_char(c)).next().unwrap_or_default();
    let is_first =
        name_at == 0 && name.len() == text.len() || name_at > 0 && pieces[name_at - 1].text == "(";
    let is_name = heads.contains(name) || heads.are_letters && name.ends_with(char::is_uppercase);
    if is_name && !is_first && pieces[name_at].kind != Kind::Quoted {
        let help = format!(
            "put each rule on a line of its own, or write `'{arrow}'` in quotes for a terminal"
        );
        reader.doubt(
            "several rules",
            pieces[at].text,
            format!("this `{arrow}` was read as a terminal"),
            help,
        );
    }
}
