//! Evidence: inputs that reach a conflict, sentences with two trees, and sentences that tell two
//! grammars apart.

mod ambiguity;
mod compare;
mod conflicts;
mod shortest;
mod tails;

pub use ambiguity::{Ambiguity, find_ambiguity};
pub use compare::{Comparison, compare_languages, shortest_sentences};
pub use conflicts::{LlExamples, LrExamples};
