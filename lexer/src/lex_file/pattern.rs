//! The syntax of a pattern, by recursive descent:
//!
//! ```text
//!   pattern  →  ^? union ( / union | $ )?
//!   union    →  series ( '|' series )*
//!   series   →  factor factor*
//!   factor   →  atom repeat*
//!   atom     →  set  |  ( union )
//! ```

use super::pattern_tokens::Token;
use super::{ByteSet, Outcome, Reader};
use crate::regex::{Forest, Node, NodeId};
use complab_source::internal::{MOST_BRACKETS, with_growing_stack};
use complab_source::{Code, Diagnostic, Span};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pattern {
    /// All that must match, with the trailing context.
    pub root: NodeId,
    /// `^r`
    pub needs_line_start: bool,
    pub context: Option<Context>,
}

/// For `r/s`, how the end of the lexeme `r` is found in what matched (Dragon book, section 3.8.4).
#[derive(Clone, Copy, Debug)]
pub(crate) enum Context {
    /// Every word of `r` has this length.
    AfterLength(usize),
    /// Every word of `s` has this length.
    OfLength(usize),
    /// Neither has one length. The lexeme is the longest prefix that this `r` matches.
    AfterLongest(NodeId),
}

/// A part of a pattern.
#[derive(Clone, Copy)]
struct Part {
    node: NodeId,
    /// The length of its words, if it has no union and no repeat.
    length: Option<usize>,
}

struct Parser<'a> {
    tokens: &'a [(Token, Span)],
    /// The last token that was taken.
    last: Span,
    open_brackets: usize,
    forest: &'a mut Forest,
}

impl Reader<'_> {
    /// Takes the pattern of a rule.
    pub(super) fn pattern(&mut self) -> Outcome<Pattern> {
        let start = self.span(&self.rest[..0]);
        let tokens = self.tokens_of_pattern()?;
        let follows_bar = self.file.rules.last().is_some_and(|rule| rule.action.is_none());
        Parser { tokens: &tokens, last: start, open_brackets: 0, forest: &mut self.file.forest }
            .pattern(follows_bar)
    }
}

fn error(span: Span, message: &str, help: &str) -> Diagnostic {
    Diagnostic::new(Code::LexFile, span, message).help(help)
}

impl Parser<'_> {
    fn peek(&self) -> Option<Token> {
        match self.tokens {
            [] => None,
            // A definition that ends in `$` may be used in the middle of a pattern.
            [(Token::LineEnd, _), _, ..] => Some(Token::Set(ByteSet::single(b'$'))),
            [(token, _), ..] => Some(*token),
        }
    }

    fn advance(&mut self) {
        (self.last, self.tokens) = (self.tokens[0].1, &self.tokens[1..]);
    }

    /// Takes the next token if it is `wanted`.
    fn accept(&mut self, wanted: Token) -> bool {
        let is_there = self.peek() == Some(wanted);
        if is_there {
            self.advance();
        }
        is_there
    }

    /// After a rule whose action is `|`, flex makes no use of the lengths.
    fn pattern(&mut self, follows_bar: bool) -> Outcome<Pattern> {
        let needs_line_start = self.accept(Token::LineStart);
        let lexeme = self.union()?;
        let mut after = None;
        if self.accept(Token::Slash) {
            after = Some(self.union()?);
        } else if self.accept(Token::LineEnd) {
            after = Some(self.set(ByteSet::single(b'\n')));
        }
        if self.peek().is_some() {
            return Err(self.unexpected());
        }
        let Some(after) = after else {
            return Ok(Pattern { root: lexeme.node, needs_line_start, context: None });
        };
        let context = match (lexeme.length, after.length) {
            (Some(length), _) if !follows_bar => Context::AfterLength(length),
            (_, Some(length)) if !follows_bar => Context::OfLength(length),
            _ => Context::AfterLongest(lexeme.node),
        };
        let root = self.forest.add(Node::Concat(lexeme.node, after.node));
        Ok(Pattern { root, needs_line_start, context: Some(context) })
    }

    fn union(&mut self) -> Outcome<Part> {
        let mut left = self.series()?;
        while self.accept(Token::Bar) {
            let right = self.series()?;
            left = Part { node: self.forest.add(Node::Union(left.node, right.node)), length: None };
        }
        Ok(left)
    }

    fn series(&mut self) -> Outcome<Part> {
        let mut left = self.factor()?;
        while let Some(Token::Set(_) | Token::Open | Token::EmptyWord) = self.peek() {
            let right = self.factor()?;
            left = Part {
                node: self.forest.add(Node::Concat(left.node, right.node)),
                length: left.length.zip(right.length).map(|(first, second)| first + second),
            };
        }
        Ok(left)
    }

    fn factor(&mut self) -> Outcome<Part> {
        let mut part = self.atom()?;
        while let Some(Token::Repeat(min, max)) = self.peek() {
            self.advance();
            let node = self.forest.add(Node::Repeat { operand: part.node, min, max });
            part = Part { node, length: None };
        }
        Ok(part)
    }

    fn atom(&mut self) -> Outcome<Part> {
        match self.peek() {
            Some(Token::Set(first)) => {
                self.advance();
                let set = self.class_operations(first)?;
                Ok(self.set(set))
            }
            Some(Token::EmptyWord) => {
                self.advance();
                Ok(Part { node: self.forest.add(Node::EmptyWord), length: Some(0) })
            }
            Some(Token::Open) => {
                self.advance();
                let opening = self.last;
                let unclosed = || {
                    let help = "a blank ends a pattern; to match a bracket, write `\"(\"`";
                    error(opening, "this `(` has no `)`", help)
                };
                if self.peek().is_none() {
                    return Err(unclosed());
                }
                if self.open_brackets == MOST_BRACKETS {
                    let message = format!("more than {MOST_BRACKETS} brackets are open here");
                    return Err(error(opening, &message, "use fewer brackets"));
                }
                self.open_brackets += 1;
                let inner = with_growing_stack(|| self.union())?;
                self.open_brackets -= 1;
                match self.peek() {
                    Some(Token::Close) => self.advance(),
                    Some(_) => return Err(self.unexpected()),
                    None => return Err(unclosed()),
                }
                Ok(inner)
            }
            _ => Err(self.unexpected()),
        }
    }

    /// `[a-z]{-}[aeiou]`
    fn class_operations(&mut self, mut set: ByteSet) -> Outcome<ByteSet> {
        while let Some(operator @ (Token::ClassUnion | Token::ClassDifference)) = self.peek() {
            self.advance();
            let Some(Token::Set(other)) = self.peek() else { return Err(self.unexpected()) };
            self.advance();
            set = if operator == Token::ClassUnion { set.union(other) } else { set.without(other) };
        }
        Ok(set)
    }

    fn set(&mut self, set: ByteSet) -> Part {
        Part { node: self.forest.add_set(set.characters()), length: Some(1) }
    }

    fn unexpected(&self) -> Diagnostic {
        const QUOTE_IT: &str = "to match the character itself, put it in quotes";
        let Some(&(token, span)) = self.tokens.first() else {
            let help = "a blank ends a pattern; to match an operator of lex, put it in quotes";
            return error(self.last, "the pattern ends too soon", help);
        };
        match token {
            Token::Repeat(..) => error(span, "this has nothing to repeat", QUOTE_IT),
            Token::Slash => error(
                span,
                "this `/` cannot stand here",
                "`r/s` matches `r` before `s`, once in a pattern and outside brackets; \
                 to match a slash, write `\"/\"`",
            ),
            Token::LineEnd => error(span, "this `$` cannot stand here", QUOTE_IT),
            Token::Close => error(span, "this `)` has no `(`, or nothing before it", QUOTE_IT),
            Token::Bar => error(span, "this `|` has nothing before it", QUOTE_IT),
            _ => error(span, "this operator needs a class on each side", QUOTE_IT),
        }
    }
}
