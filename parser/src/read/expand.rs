//! EBNF as plain productions. Each construct gets a nonterminal that is named after what it holds:
//!
//! ```text
//!   { x }  or  x*        x_list   → x x_list | ε
//!   x+                   x x_list
//!   [ x ]  or  x?        x_opt    → x | ε
//!   ( x | y )            A_group  → x | y            in a rule for A
//! ```
//!
//! A list is right-recursive, so that a grammar which was LL(1) in EBNF stays LL(1).

use super::assemble::{Assembler, terminal_name};
use super::ebnf::{closer_of, is_postfix};
use super::pieces::{Kind, Piece};
use crate::grammar::{DraftRule, Name};
use complab_source::Span;
use complab_source::internal::epsilon::is_epsilon;
use complab_source::internal::with_growing_stack;
use rustc_hash::FxHashMap;

type Body = Vec<Name>;

/// Brackets with more choices or symbols get a name, or each bracket around them would copy them.
const LARGEST_UNNAMED: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Construct {
    List,
    Option,
    Group,
}

/// The nonterminals that were added, and their rules.
#[derive(Default)]
pub(super) struct Helpers {
    pub rules: Vec<DraftRule>,
    /// The same construct twice gets one nonterminal.
    known: FxHashMap<(Construct, Vec<Body>), Name>,
    /// How often each name was wanted.
    counts: FxHashMap<String, usize>,
}

/// The rule that a construct stands in.
#[derive(Clone, Copy)]
pub(super) struct Owner<'a> {
    pub name: &'a str,
    pub span: Span,
}

impl<'a> Assembler<'a, '_> {
    /// Reads alternatives up to a closing bracket or the end, and leaves `rest` after it.
    pub fn expand_alternatives(&mut self, rest: &mut &[Piece<'a>], owner: Owner) -> Vec<Body> {
        let mut alternatives = Vec::new();
        loop {
            let mut items: Vec<Vec<Body>> = Vec::new();
            while rest
                .first()
                .is_some_and(|next| next.kind != Kind::Meta || closer_of(next.text).is_some())
            {
                items.push(with_growing_stack(|| self.expand_item(rest, owner)));
            }
            if items.len() == 1 {
                // A choice that stands alone needs no name.
                alternatives.append(&mut items[0]);
            } else {
                alternatives
                    .push(items.into_iter().flat_map(|item| self.as_body(item, owner)).collect());
            }
            let ending = rest.split_off_first();
            if ending.is_none_or(|ending| ending.text != "|") {
                return alternatives;
            }
        }
    }

    /// Reads a symbol or a bracket, and the marks after it. Returns the bodies that it stands for.
    fn expand_item(&mut self, rest: &mut &[Piece<'a>], owner: Owner) -> Vec<Body> {
        let Some(piece) = rest.split_off_first() else { return vec![Vec::new()] };
        // In `ab*`, with packed symbols, only `b` is repeated.
        let mut before = Vec::new();
        let mut choices = match piece.kind {
            Kind::Meta => {
                let choices = self.expand_alternatives(rest, owner);
                if choices.len() > LARGEST_UNNAMED || choices[0].len() > LARGEST_UNNAMED {
                    vec![vec![self.helper(Construct::Group, choices, owner)]]
                } else {
                    choices
                }
            }
            Kind::Range(range) => {
                let members = self.reader.ranges[range].clone();
                members
                    .iter()
                    .map(|member| {
                        vec![self.draft.name(&terminal_name(member, self.heads.contains(member)))]
                    })
                    .collect()
            }
            _ if piece.text.is_empty()
                || piece.kind != Kind::Quoted
                    && is_epsilon(piece.text)
                    && self.is_epsilon_here(piece.text) =>
            {
                vec![Vec::new()]
            }
            _ => {
                self.add_symbols(piece, &mut before);
                vec![before.pop().into_iter().collect()]
            }
        };
        let mut marks = Vec::new();
        while let Some(mark) = rest.first().filter(|next| is_postfix(next)) {
            marks.push(mark.text);
            *rest = &rest[1..];
        }
        // `{ x }+` and `{ x }*` say how often, so the braces add nothing.
        match (piece.kind, piece.text) {
            (Kind::Meta, "{") if marks.is_empty() || marks[0] == "?" => marks.insert(0, "*"),
            (Kind::Meta, "[") => marks.insert(0, "?"),
            _ => {}
        }
        for mark in marks {
            choices = vec![self.repeat(mark, choices, owner)];
        }
        if before.is_empty() {
            return choices;
        }
        before.extend(self.as_body(choices, owner));
        vec![before]
    }

    fn is_epsilon_here(&self, word: &str) -> bool {
        !self.heads.contains(word) && self.reader.conventions.contains(&format!("`{word}` is ε"))
            || word.chars().count() == 1 && self.reader.options.epsilon.is_none()
    }

    fn repeat(&mut self, mark: &str, mut choices: Vec<Body>, owner: Owner) -> Body {
        let may_be_empty = choices.iter().any(Vec::is_empty);
        choices.retain(|body| !body.is_empty());
        match mark {
            _ if choices.is_empty() => Vec::new(),
            "?" => vec![self.helper(Construct::Option, choices, owner)],
            "+" if !may_be_empty => {
                // A long body is named, or nested repeats would copy it again and again.
                let is_short = matches!(&choices[..], [only] if only.len() <= 3);
                let mut once = if is_short {
                    choices.remove(0)
                } else {
                    vec![self.helper(Construct::Group, choices, owner)]
                };
                once.push(self.helper(Construct::List, vec![once.clone()], owner));
                once
            }
            _ => vec![self.helper(Construct::List, choices, owner)],
        }
    }

    /// The symbols for a choice inside a longer body.
    pub fn as_body(&mut self, mut choices: Vec<Body>, owner: Owner) -> Body {
        if choices.len() == 1 {
            choices.remove(0)
        } else {
            vec![self.helper(Construct::Group, choices, owner)]
        }
    }

    fn helper(&mut self, construct: Construct, choices: Vec<Body>, owner: Owner) -> Name {
        let key = (construct, choices);
        if let Some(&name) = self.helpers.known.get(&key) {
            return name;
        }
        let head = self.new_name(construct, &key.1, owner);
        let mut bodies = key.1.clone();
        if construct == Construct::List {
            for body in &mut bodies {
                body.push(head);
            }
        }
        if construct != Construct::Group {
            bodies.push(Vec::new());
        }
        for body in bodies {
            self.helpers.rules.push(DraftRule { head, body, span: owner.span, precedence: None });
        }
        self.helpers.known.insert(key, head);
        head
    }

    fn new_name(&mut self, construct: Construct, choices: &[Body], owner: Owner) -> Name {
        let mut subject = owner.name;
        if let [only] = choices
            && let [symbol] = only[..]
        {
            let name = &self.draft.names[symbol.index()];
            if name.starts_with(char::is_alphabetic) && name.len() < 40 {
                subject = name;
            }
        }
        let suffix = match construct {
            Construct::List => "list",
            Construct::Option => "opt",
            Construct::Group => "group",
        };
        let base = format!("{}_{suffix}", subject.replace(' ', "_"));
        loop {
            let count = self.helpers.counts.entry(base.clone()).or_default();
            *count += 1;
            let name = if *count == 1 { base.clone() } else { format!("{base}{count}") };
            if !self.written.contains(&name[..]) && self.draft.find(&name).is_none() {
                return self.draft.name(&name);
            }
        }
    }
}
