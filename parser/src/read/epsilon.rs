//! Which words of a grammar are ε.

use super::Reader;
use super::alternatives::Alternative;
use super::layout::Layout;
use super::pieces::{Kind, Piece};
use super::symbols::Heads;
use complab_source::excerpt;
use complab_source::internal::epsilon::{STAND_INS, Spelling, is_epsilon, spelling};
use complab_source::internal::guess::{Doubt, Evidence};
use rustc_hash::{FxHashMap, FxHashSet};

/// `{e}`, `(empty)` or `<null>` as a whole alternative is ε.
pub(super) fn unwrap(heads: &Heads, pieces: &mut [Piece]) {
    for alternative in pieces.split_mut(|piece| piece.kind == Kind::Bar) {
        let [only] = alternative else { continue };
        let wrappers = [('{', '}'), ('(', ')'), ('[', ']'), ('<', '>')];
        let inner = match only.kind {
            Kind::Angled => Some(only.text),
            Kind::Run => wrappers
                .iter()
                .find_map(|&(open, close)| only.text.strip_prefix(open)?.strip_suffix(close)),
            _ => None,
        };
        if inner
            .is_some_and(|word| (is_epsilon(word) || only.text == "{e}") && !heads.contains(word))
        {
            *only = Piece { kind: Kind::Quoted, text: &only.text[..0], ..*only };
        }
    }
}

/// Takes ε out of the alternatives, so that an ε production has no symbol left.
pub(super) fn remove(
    reader: &mut Reader,
    heads: &Heads,
    layout: &Layout,
    alternatives: &mut [Alternative],
) {
    let is_blank = |piece: &Piece| piece.kind == Kind::Quoted && piece.text.is_empty();
    let mut spellings: Vec<&str> = Vec::new();
    match reader.options.epsilon.as_deref() {
        Some("none") => {}
        Some(word) => spellings.push(word),
        None => {
            let has_blank =
                alternatives.iter().any(|alternative| alternative.symbols().all(is_blank));
            let uses = Uses::new(heads, layout, alternatives);
            spellings = uses.words(reader, has_blank);
            if spellings.is_empty() && !has_blank {
                spellings.extend(uses.stand_in(reader));
            }
        }
    }
    for spelling in spellings.iter().filter(|&&spelling| spelling != "ε") {
        reader.convention(format!("`{}` is ε", excerpt(spelling)));
    }
    for alternative in alternatives {
        let is_empty = alternative.lone_run().is_some_and(|text| spellings.contains(&text));
        if !alternative.is_extended() {
            alternative
                .pieces
                .retain(|piece| piece.kind == Kind::Action || !is_empty && !is_blank(piece));
        }
    }
}

fn wording(word: &str, is_epsilon: bool) -> Doubt {
    if is_epsilon {
        (format!("`{word}` was read as ε"), "`--epsilon none` reads it as a terminal".into())
    } else {
        (format!("`{word}` was read as a terminal"), format!("`--epsilon '{word}'` reads it as ε"))
    }
}

/// How a grammar uses the words that could be ε.
struct Uses<'a, 'u> {
    heads: &'u Heads<'u>,
    /// The terminals, if the file lists them.
    listed: &'u [&'u str],
    /// Each such word that is a whole alternative, with the heads that have it. In the file's
    /// order.
    lone: Vec<(&'a str, Vec<&'a str>)>,
    /// The alternatives of each head, as their text if they are one run.
    siblings: FxHashMap<&'a str, Vec<Option<&'a str>>>,
    /// The runs of the other alternatives.
    other_runs: FxHashSet<&'a str>,
}

impl<'a, 'u> Uses<'a, 'u> {
    fn new(heads: &'u Heads, layout: &'u Layout, alternatives: &[Alternative<'a>]) -> Self {
        let mut uses = Uses {
            heads,
            listed: &layout.terminals,
            lone: Vec::new(),
            siblings: FxHashMap::default(),
            other_runs: FxHashSet::default(),
        };
        for alternative in alternatives {
            let head = alternative.head.name;
            let mut symbols = alternative.symbols();
            let only =
                symbols.next().filter(|only| only.kind != Kind::Angled && symbols.next().is_none());
            uses.siblings.entry(head).or_default().push(only.map(|only| only.text));
            for word in lone_runs(alternative) {
                if spelling(word).is_none() || heads.contains(word) {
                    uses.other_runs.insert(word);
                } else if let Some((_, owners)) =
                    uses.lone.iter_mut().find(|(known, _)| *known == word)
                {
                    owners.push(head);
                } else {
                    uses.lone.push((word, vec![head]));
                }
            }
            if lone_runs(alternative).is_empty() {
                let runs = alternative.symbols().filter(|piece| piece.kind == Kind::Run);
                uses.other_runs.extend(runs.map(|run| run.text));
            }
        }
        uses
    }

    /// The letters, names and words that are ε.
    fn words(&self, reader: &mut Reader, has_blank: bool) -> Vec<&'a str> {
        let is_certain =
            |word: &str| matches!(spelling(word), Some(Spelling::Letter | Spelling::Name));
        let has_certain = self.lone.iter().any(|(word, _)| is_certain(word));
        let mut spellings = Vec::new();
        for &(word, ref owners) in self.lone.iter().filter(|(word, _)| is_epsilon(word)) {
            let is_keyword = spelling(word) == Some(Spelling::Word);
            let is_null = word.eq_ignore_ascii_case("null");
            let siblings = &self.siblings[owners[0]];
            let is_beside_true =
                siblings.iter().flatten().any(|other| other.eq_ignore_ascii_case("true"));
            let is_among_constants = siblings.len() > 2 && siblings.iter().all(Option::is_some);
            let is_in_longer =
                spelling(word) != Some(Spelling::Letter) && self.other_runs.contains(word);
            let evidence = Evidence::default()
                .supports(true, 2)
                .opposes(
                    is_in_longer
                        || is_null && is_beside_true
                        || is_keyword && has_certain
                        || self.listed.contains(&word) && is_keyword,
                    2,
                )
                .opposes(
                    is_keyword
                        && !is_in_longer
                        && !is_beside_true
                        && !has_certain
                        && (has_blank || is_null && is_among_constants),
                    1,
                );
            if reader.choose("ε", evidence, word, |is_epsilon| wording(word, is_epsilon)) {
                spellings.push(word);
            }
        }
        spellings
    }

    /// The character that stands for ε in a file with no other spelling of it.
    fn stand_in(&self, reader: &mut Reader) -> Option<&'a str> {
        let is_unlisted = |word: &str| !self.listed.is_empty() && !self.listed.contains(&word);
        let is_operator = |text: &Option<&str>| {
            text.is_some_and(|text| !text.contains(|c: char| c.is_alphanumeric() || c == '('))
        };
        let is_in_list = |owner: &&str| {
            self.siblings[owner].len() > 1 && self.siblings[owner].iter().all(is_operator)
        };

        let mut candidates: Vec<&(&str, Vec<&str>)> = Vec::new();
        for entry @ (word, _) in &self.lone {
            let is_possible = STAND_INS.contains(word) || is_unlisted(word) || *word == "`";
            if is_possible && !self.other_runs.iter().any(|run| mentions(run, word, self.heads)) {
                candidates.push(entry);
            }
        }
        candidates.sort_by_key(|(word, owners)| {
            (
                owners.iter().all(is_in_list),
                STAND_INS.iter().position(|known| known == word).unwrap_or(usize::MAX),
            )
        });
        let &&(word, ref owners) = candidates.first()?;
        let has_rival = candidates.get(1).is_some_and(|(_, owners)| !owners.iter().all(is_in_list));
        let is_only_alternative = owners.iter().any(|owner| self.siblings[owner].len() == 1);
        let is_sure = STAND_INS[..6].contains(&word) && !has_rival && !is_only_alternative;
        let evidence = if owners.iter().all(is_in_list) {
            // `Op -> + | ^` lists operators. But few languages have `#`, `@` or `$` as one.
            Evidence::default().supports(["#", "@", "$"].contains(&word), 1).opposes(true, 1)
        } else {
            Evidence::default()
                .supports(true, if is_sure { 2 } else { 1 })
                .opposes(self.listed.contains(&word), 1)
        };
        reader.choose("ε", evidence, word, |is_epsilon| wording(word, is_epsilon)).then_some(word)
    }
}

/// The runs that are a whole alternative, at the top or inside the brackets of EBNF.
fn lone_runs<'a>(alternative: &Alternative<'a>) -> Vec<&'a str> {
    let mut runs: Vec<&str> = alternative.lone_run().into_iter().collect();
    for three in alternative.pieces.windows(3) {
        let is_edge = three[0].kind == Kind::Meta && three[2].kind == Kind::Meta;
        if is_edge
            && (three[0].text == "|" || three[2].text == "|")
            && three[1].kind == Kind::Run
            && is_epsilon(three[1].text)
        {
            runs.push(three[1].text);
        }
    }
    runs
}

/// Whether a run uses `word` as a symbol. The `e` of `else` or `term` is none.
fn mentions(run: &str, word: &str, heads: &Heads) -> bool {
    if word != "e" {
        return run.contains(word) && !heads.contains(run);
    }
    let mut words = run.split(|c: char| !c.is_lowercase());
    words.any(|letters| letters.contains('e') && letters.len() < 4 && !heads.contains(letters))
}
