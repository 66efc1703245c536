//! The many spellings of ε.

use super::Reader;
use super::alternatives::Alternative;
use super::pieces::{Kind, Piece};
use super::symbols::Heads;
use complab_source::excerpt;
use rustc_hash::{FxHashMap, FxHashSet};

/// These are ε wherever they stand.
pub(super) const LETTERS: [char; 6] = ['ε', 'ϵ', 'ɛ', 'Ɛ', 'є', 'Є'];
/// These are ε as a whole alternative, unless a longer alternative uses them as a symbol.
const WORDS: [&str; 14] = [
    "∈",
    "∊",
    "€",
    "λ",
    "Λ",
    "eps",
    "epsilon",
    "null",
    "empty",
    "%empty",
    r"\L",
    r"\epsilon",
    r"\varepsilon",
    "lambda",
];
/// These are ε only if nothing else is, likeliest first.
const STAND_INS: [&str; 7] = ["#", "@", "~", "$", "&", "^", "e"];

/// Whether `word` spells ε in any file.
pub(crate) fn is_epsilon(word: &str) -> bool {
    word.parse().is_ok_and(|c| LETTERS.contains(&c))
        || WORDS.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// Takes ε out of the alternatives, so that an ε production has no symbol left.
pub(super) fn remove(reader: &mut Reader, heads: &Heads, alternatives: &mut [Alternative]) {
    let is_blank = |piece: &Piece| piece.kind == Kind::Quoted && piece.text.is_empty();
    let mut spellings: Vec<&str> = Vec::new();
    match reader.options.epsilon.as_deref() {
        Some("none") => {}
        Some(word) => spellings.push(word),
        None => {
            spellings = certain_spellings(reader, heads, alternatives);
            if spellings.is_empty()
                && !alternatives.iter().any(|alternative| alternative.symbols().all(is_blank))
            {
                spellings.extend(stand_in(reader, heads, alternatives));
            }
        }
    }
    for spelling in spellings.iter().filter(|&&spelling| spelling != "ε") {
        reader.conventions.push(format!("`{}` is ε", excerpt(spelling)));
    }
    for alternative in alternatives {
        let is_empty = alternative.lone_run().is_some_and(|text| spellings.contains(&text));
        alternative
            .pieces
            .retain(|piece| piece.kind == Kind::Action || !is_empty && !is_blank(piece));
    }
}

fn certain_spellings<'a>(
    reader: &mut Reader,
    heads: &Heads,
    alternatives: &[Alternative<'a>],
) -> Vec<&'a str> {
    let mut seen = FxHashSet::default();
    let lone =
        alternatives.iter().filter_map(|alternative| Some((alternative, alternative.lone_run()?)));
    let mut spellings = Vec::new();
    for (alternative, word) in
        lone.filter(|&(_, word)| is_epsilon(word) && !heads.contains(word) && seen.insert(word))
    {
        let is_sibling = |other: &&Alternative| other.head.name == alternative.head.name;
        let is_constant = word.eq_ignore_ascii_case("null")
            && alternatives
                .iter()
                .filter(is_sibling)
                .any(|other| other.lone_run().is_some_and(|w| w.eq_ignore_ascii_case("true")));
        let mut longer = alternatives
            .iter()
            .filter(|other| other.lone_run().is_none())
            .flat_map(Alternative::symbols);
        let is_symbol = !word.starts_with(LETTERS)
            && longer.any(|piece| piece.kind == Kind::Run && piece.text == word);
        if is_constant || is_symbol {
            reader.doubt(
                word,
                format!("`{word}` was read as a terminal"),
                format!("`--epsilon {word}` reads it as ε"),
            );
        } else {
            spellings.push(word);
        }
    }
    spellings
}

fn stand_in<'a>(
    reader: &mut Reader,
    heads: &Heads,
    alternatives: &[Alternative<'a>],
) -> Option<&'a str> {
    let is_operator = |alternative: &Alternative| {
        alternative.symbols().count() == 1
            && alternative.symbols().all(|p| !p.text.contains(char::is_alphanumeric))
    };
    // For each head: how many alternatives it has, and how many of them are operators.
    let mut tally: FxHashMap<&str, (usize, usize)> = FxHashMap::default();
    for alternative in alternatives {
        let (all, operators) = tally.entry(alternative.head.name).or_default();
        (*all, *operators) = (*all + 1, *operators + usize::from(is_operator(alternative)));
    }
    let mut candidates = Vec::new();
    let mut listed = Vec::new();
    for word in STAND_INS.into_iter().filter(|word| !heads.contains(word)) {
        let (lone, longer): (Vec<_>, Vec<_>) =
            alternatives.iter().partition(|a| a.lone_run() == Some(word));
        let mut runs = longer
            .iter()
            .flat_map(|alternative| alternative.symbols())
            .filter(|piece| piece.kind == Kind::Run);
        let Some(place) = lone.first().and_then(|alternative| alternative.lone_run()) else {
            continue;
        };
        if runs.any(|piece| mentions(piece.text, word, heads)) {
            continue;
        }
        let in_list = lone
            .iter()
            .all(|a| matches!(tally[a.head.name], (all, operators) if all > 1 && all == operators));
        if in_list { listed.push(place) } else { candidates.push(place) }
    }
    match (&candidates[..], &listed[..]) {
        ([chosen, others @ ..], _) if *chosen == "e" || !others.is_empty() => {
            reader.doubt(
                chosen,
                format!("`{chosen}` was read as ε"),
                "`--epsilon none` reads it as a terminal",
            );
        }
        ([], [operator, ..]) if ["#", "@", "$"].contains(operator) => {
            let message =
                format!("`{operator}` was read as a terminal, as it stands in a list of operators");
            reader.doubt(operator, message, format!("`--epsilon '{operator}'` reads it as ε"));
        }
        _ => {}
    }
    candidates.first().copied()
}

/// Whether a run uses `word` as a symbol. The `e` of `else` or `term` is none.
fn mentions(run: &str, word: &str, heads: &Heads) -> bool {
    if word != "e" {
        return run.contains(word);
    }
    let mut words = run.split(|c: char| !c.is_lowercase());
    words.any(|letters| letters.contains('e') && letters.len() < 4 && !heads.contains(letters))
}
