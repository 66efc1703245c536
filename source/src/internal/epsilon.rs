//! The spellings of ε. Every reader uses this one list.

use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// How sure it is that a word means ε.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// The Greek letter, or one that looks the same. It is ε wherever it stands.
    Letter,
    /// A sign or a word that has hardly any other use. It is ε where it stands alone.
    Name,
    /// A word for "empty", which could also be a keyword of the language.
    Word,
    /// A character that people type because their keyboard has no ε. It needs evidence.
    StandIn,
    /// A character that is seldom meant as ε. A reader asks, and does not guess.
    Rare,
}

/// The characters of [`Spelling::Letter`].
pub const LETTERS: [char; 7] = ['ε', 'ϵ', 'ɛ', 'Ɛ', 'є', 'Є', 'ℇ'];

/// The characters of [`Spelling::StandIn`], likeliest first.
pub const STAND_INS: [&str; 7] = ["#", "@", "~", "$", "&", "^", "e"];

const NAMES: &str = r"∈ ∊ € λ eps epsilon épsilon epsilón lambda %empty \l \epsilon \varepsilon
    \lambda эпсилон";

const WORDS: &str =
    "null empty vazio vazia vacio vacío vacia vacía vide rien vuoto vuota leer leeg vid
    pusty puste prazno üres boş kosong rỗng пусто пустая κενό κενή 空 空串 空字";

const RARE: &str = r"` _ ! ? £ ¢ § ° ∅ ø φ ϕ ξ э E \e /e ep nil none nothing nada";

/// How `word` spells ε, if it can.
pub fn spelling(word: &str) -> Option<Spelling> {
    static LISTED: LazyLock<FxHashMap<&str, Spelling>> = LazyLock::new(|| {
        let mut listed = FxHashMap::default();
        for (list, kind) in
            [(NAMES, Spelling::Name), (WORDS, Spelling::Word), (RARE, Spelling::Rare)]
        {
            listed.extend(list.split_whitespace().map(|known| (known, kind)));
        }
        listed
    });
    // No spelling is longer, and a long word need not be copied.
    if word.len() > 16 {
        return None;
    }
    if word.parse().is_ok_and(|c| LETTERS.contains(&c)) {
        return Some(Spelling::Letter);
    }
    if STAND_INS.contains(&word) {
        return Some(Spelling::StandIn);
    }
    LISTED.get(word).or_else(|| LISTED.get(word.to_lowercase().as_str())).copied()
}

/// Whether `word` is ε, unless the file shows that it is something else.
pub fn is_epsilon(word: &str) -> bool {
    matches!(spelling(word), Some(Spelling::Letter | Spelling::Name | Spelling::Word))
}
