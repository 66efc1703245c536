//! Which names are types.
//!
//! `T * x;` declares a pointer if `T` is a type, and multiplies if it is not. So the parser must be
//! told, and the answer depends on the scope:
//!
//! ```text
//!   typedef int T;          T is a type from here on
//!   { long T; T * x; }      but in this block it is a variable
//! ```
//!
//! This pass follows just enough of each declaration to see which name it declares. It does not
//! depend on the parser, so both parsers get the same tokens.

use super::{Class, Tokens};
use complab_tac::library;

/// What a pair of brackets holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Inside {
    /// The file, or a block.
    Statements,
    Members,
    Enumerators,
    Parameters,
    /// A declarator in parentheses, as in `int (*p)[3]`.
    Declarator,
    /// What follows `for`.
    Loop,
    Expression,
}

/// How far a declaration has got.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// A declaration could start here.
    Start,
    /// After `static` or `const`, but before the type.
    BeforeType,
    /// After the type or a comma, so the next name is declared.
    BeforeName,
    AfterName,
    Initialiser,
    /// This is no declaration.
    Other,
}

struct Level {
    inside: Inside,
    stage: Stage,
    is_typedef: bool,
    /// The length of `hidden` when its bracket opened.
    hidden_before: usize,
}

#[derive(Default)]
struct Walk {
    /// By spelling.
    is_type: Vec<bool>,
    /// What each name meant before an open scope declared it.
    hidden: Vec<(u32, bool)>,
    levels: Vec<Level>,
    /// The names of a list of parameters or of a `for`, which its body is to see.
    carried: Vec<(u32, bool)>,
}

pub(super) fn mark(tokens: &mut Tokens, headers: &[&str], is_strict: bool) {
    let mut walk = Walk { is_type: vec![false; tokens.spellings.ids().count()], ..Walk::default() };
    if !headers.is_empty() {
        let typedefs = library::declarations()
            .filter(|found| found.is_typedef && headers.contains(&found.header));
        for name in typedefs.filter_map(|found| tokens.find(found.name)) {
            walk.is_type[name as usize] = true;
        }
    }
    if !is_strict && let Some(name) = tokens.find("bool") {
        walk.is_type[name as usize] = true;
    }
    if !walk.is_type.contains(&true) && tokens.find("typedef").is_none() {
        return;
    }
    walk.open(Inside::Statements, Stage::Start, false);
    let is_silent: Vec<bool> = tokens.spellings.ids().map(|id| is_silent(tokens, id)).collect();
    let mut is_in_expression = false;
    for at in 0..tokens.list.len() {
        let spelling = tokens.list[at].spelling;
        if is_in_expression
            && is_silent[spelling as usize]
            && !walk.is_type[tokens.spellings[spelling].canonical as usize]
        {
            continue;
        }
        if walk.step(tokens, at) {
            tokens.reclassify(at, Class::Type, "type_name");
        }
        is_in_expression = matches!(walk.level().stage, Stage::Initialiser | Stage::Other);
    }
}

/// Whether a token that is no type changes nothing in an expression. Most tokens are like that.
fn is_silent(tokens: &Tokens, spelling: u32) -> bool {
    use Class::{CloseBrace, CloseParen, OpenBrace, OpenParen, Semicolon, Type};
    let class = tokens.spellings[spelling].class;
    !matches!(class, Type | OpenParen | CloseParen | OpenBrace | CloseBrace | Semicolon)
        && !["[", "]", ",", ":", "old_style"].contains(&tokens.spellings.text(spelling))
}

impl Walk {
    fn level(&mut self) -> &mut Level {
        self.levels.last_mut().expect("the file's own level is never closed")
    }

    fn names_type(&self, tokens: &Tokens, at: usize) -> bool {
        let is_label = || {
            tokens.text_at(at + 1) == ":"
                && tokens.spellings[tokens.list[at].spelling].terminal
                    == tokens.terminal_named("label")
        };
        tokens.name_at(at).is_some_and(|name| self.is_type[name as usize]) && !is_label()
    }

    fn declare(&mut self, name: u32, is_type: bool) {
        // A variable needs no entry unless it hides a type.
        if is_type || self.is_type[name as usize] {
            let before = std::mem::replace(&mut self.is_type[name as usize], is_type);
            self.hidden.push((name, before));
        }
    }

    /// Takes in one token, and returns whether it is the name of a type.
    fn step(&mut self, tokens: &Tokens, at: usize) -> bool {
        let Level { inside, stage, .. } = *self.level();
        match tokens.class(at) {
            Class::Name => return self.name(tokens, at),
            Class::Type => self.specifier(tokens.text_at(at)),
            Class::OpenParen => self.open_parenthesis(tokens, at),
            Class::OpenBrace => self.open_brace(tokens, at),
            Class::CloseParen | Class::CloseBrace => self.close(),
            Class::Semicolon => {
                self.carried.clear();
                (self.level().stage, self.level().is_typedef) = (Stage::Start, false);
            }
            _ => match tokens.text_at(at) {
                "[" => self.open(Inside::Expression, Stage::Other, false),
                "]" => self.close(),
                "," if inside == Inside::Parameters => self.level().stage = Stage::Start,
                "," if matches!(stage, Stage::AfterName | Stage::Initialiser) => {
                    self.level().stage = Stage::BeforeName;
                }
                "=" if stage == Stage::AfterName => self.level().stage = Stage::Initialiser,
                ":" if stage == Stage::Other && inside == Inside::Statements => {
                    self.level().stage = Stage::Start;
                }
                "old_style" => self.level().stage = Stage::Start,
                _ if stage == Stage::Start => self.level().stage = Stage::Other,
                _ => {}
            },
        }
        false
    }

    fn specifier(&mut self, word: &str) {
        let is_no_type = [
            "typedef",
            "static",
            "extern",
            "register",
            "auto",
            "inline",
            "_Noreturn",
            "const",
            "volatile",
            "restrict",
        ]
        .contains(&word);
        let level = self.level();
        // A specifier after a finished declaration starts another, though a `;` is missing.
        if matches!(
            level.stage,
            Stage::Start | Stage::AfterName | Stage::Initialiser | Stage::Other
        ) {
            (level.stage, level.is_typedef) = (Stage::BeforeType, false);
        }
        level.is_typedef |= word == "typedef";
        if !is_no_type {
            level.stage = Stage::BeforeName;
        }
    }

    fn name(&mut self, tokens: &Tokens, at: usize) -> bool {
        let Level { inside, stage, is_typedef, .. } = *self.level();
        let names_type = self.names_type(tokens, at);
        if !names_type && matches!(stage, Stage::Initialiser | Stage::Other) {
            return false;
        }
        // Members, labels and tags have names of their own.
        if [".", "->", "goto", "struct", "union", "enum"]
            .contains(&tokens.text_at(at.wrapping_sub(1)))
        {
            return false;
        }
        if names_type && stage != Stage::BeforeName {
            self.specifier("");
            return true;
        }
        if matches!(stage, Stage::BeforeName | Stage::BeforeType) {
            let owner = self.levels.iter().rev().find(|level| level.inside != Inside::Declarator);
            let is_member = owner.is_some_and(|owner| owner.inside == Inside::Members);
            if let Some(name) = tokens.name_at(at)
                && !is_member
            {
                self.declare(name, is_typedef && inside != Inside::Enumerators);
            }
            self.level().stage = Stage::AfterName;
        } else if stage == Stage::Start {
            self.level().stage = Stage::Other;
        }
        false
    }

    fn open_parenthesis(&mut self, tokens: &Tokens, at: usize) {
        let Level { stage, is_typedef, .. } = *self.level();
        let starts_parameters = matches!(tokens.class(at + 1), Class::Type | Class::CloseParen)
            || self.names_type(tokens, at + 1);
        match stage {
            Stage::BeforeName if !starts_parameters => {
                self.level().stage = Stage::AfterName;
                self.open(Inside::Declarator, Stage::BeforeName, is_typedef);
            }
            Stage::BeforeName | Stage::AfterName => {
                self.open(Inside::Parameters, Stage::Start, false);
            }
            _ if tokens.text_at(at.wrapping_sub(1)) == "for" => {
                self.open(Inside::Loop, Stage::Start, false);
            }
            _ => self.open(Inside::Expression, Stage::Start, false),
        }
    }

    fn open_brace(&mut self, tokens: &Tokens, at: usize) {
        let has_tag = tokens.class(at.wrapping_sub(1)) == Class::Name;
        let Level { inside, stage, .. } = *self.level();
        match tokens.text_at(at.wrapping_sub(1 + usize::from(has_tag))) {
            "struct" | "union" => self.open(Inside::Members, Stage::Start, false),
            "enum" => self.open(Inside::Enumerators, Stage::BeforeName, false),
            _ if stage == Stage::Initialiser || inside != Inside::Statements => {
                self.open(Inside::Expression, Stage::Other, false);
            }
            _ => {
                (self.level().stage, self.level().is_typedef) = (Stage::Start, false);
                self.open(Inside::Statements, Stage::Start, false);
                for (name, is_type) in std::mem::take(&mut self.carried) {
                    self.declare(name, is_type);
                }
            }
        }
    }

    fn open(&mut self, inside: Inside, stage: Stage, is_typedef: bool) {
        self.levels.push(Level { inside, stage, is_typedef, hidden_before: self.hidden.len() });
    }

    fn close(&mut self) {
        let is_inner = self.levels.len() > 1;
        let Some(Level { inside, hidden_before, .. }) = self.levels.pop_if(|_| is_inner) else {
            return;
        };
        if !matches!(inside, Inside::Statements | Inside::Parameters | Inside::Loop) {
            return;
        }
        for (name, before) in self.hidden.split_off(hidden_before).into_iter().rev() {
            let meaning = std::mem::replace(&mut self.is_type[name as usize], before);
            if inside != Inside::Statements {
                self.carried.push((name, meaning));
            }
        }
    }
}
