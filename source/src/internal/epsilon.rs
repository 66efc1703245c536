//! The spellings of ε. Every reader uses this one list.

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
    // No spelling is longer, and a long word need not be copied.
    if word.len() > 16 {
        return None;
    }
    let small = word.to_lowercase();
    let is_in = |list: &str| list.split_whitespace().any(|known| known == small || known == word);
    if word.parse().is_ok_and(|c| LETTERS.contains(&c)) {
        Some(Spelling::Letter)
    } else if STAND_INS.contains(&word) {
        Some(Spelling::StandIn)
    } else if is_in(NAMES) {
        Some(Spelling::Name)
    } else if is_in(WORDS) {
        Some(Spelling::Word)
    } else if is_in(RARE) {
        Some(Spelling::Rare)
    } else {
        None
    }
}

/// Whether `word` is ε, unless the file shows that it is something else.
pub fn is_epsilon(word: &str) -> bool {
    matches!(spelling(word), Some(Spelling::Letter | Spelling::Name | Spelling::Word))
}
