//! A quick reader for the compiler's own grammars, which leave nothing to guess:
//!
//! ```text
//!   sum -> sum '+' term { node(+) }      // White space stands between all words.
//!       | term
//! ```
//!
//! [`read_grammar`](super::read_grammar) gives the same grammar, but weighing every other notation
//! would be a third of the work of compiling a short program.

use super::assemble::terminal_name;
use super::{ActionText, Reading};
use crate::Production;
use crate::grammar::{Draft, DraftRule, Name};
use complab_source::Span;

/// `None` if the text does not start with a rule.
pub fn read_plain_grammar(text: &str) -> Option<Reading> {
    let mut words = Vec::new();
    for line in text.lines() {
        words.extend(line.split_ascii_whitespace().take_while(|&word| word != "//"));
    }
    // The heads are named first, so a quoted word can be told from them.
    let mut draft = Draft::default();
    for pair in words.windows(2) {
        if pair[1] == "->" {
            draft.name(pair[0]);
        }
    }
    let head_count = draft.names.len();

    let mut actions = Vec::new();
    let mut rest = &words[..];
    while !rest.is_empty() {
        let production = Production(draft.rules.len() as u32);
        rest = match *rest {
            [head, "->", ref rest @ ..] => {
                let head = draft.name(head);
                begin_rule(&mut draft, head);
                rest
            }
            ["|", ref rest @ ..] => {
                let head = draft.rules.last()?.head;
                begin_rule(&mut draft, head);
                rest
            }
            ["{", action, "}", ref rest @ ..] => {
                let (place, span) = (draft.rules.last()?.body.len(), Span::of(action, text));
                let (is_rule, stands_for) = (false, None);
                actions.push(ActionText { production, place, span, is_rule, stands_for });
                rest
            }
            ["ε", ref rest @ ..] => rest,
            _ => {
                let name = symbol(&mut draft, rest[0], head_count);
                draft.rules.last_mut()?.body.push(name);
                &rest[1..]
            }
        };
    }
    let grammar = draft.finish(draft.rules.first()?.head);
    Some(Reading { actions, ..Reading::new(grammar, Vec::new()) })
}

fn begin_rule(draft: &mut Draft, head: Name) {
    draft.rules.push(DraftRule { head, body: Vec::new(), span: Span::default(), precedence: None });
}

fn symbol(draft: &mut Draft, word: &str, head_count: usize) -> Name {
    let Some(terminal) = word.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) else {
        return draft.name(word);
    };
    let is_also_a_head = draft.find(terminal).is_some_and(|name| name.index() < head_count);
    draft.name(&terminal_name(terminal, is_also_a_head))
}
