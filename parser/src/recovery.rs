//! Error recovery for both table-driven parsers: try small edits of the input, and keep the one
//! after which the parser gets furthest (after Burke and Fisher, 1987). Where no single edit will
//! do, finish the statement along an escape route (after Röhrich, 1980) and pass over the rest of
//! it.

use crate::{Parser, Symbol, Trial};

/// An edit of the input at the point of an error.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The terminals to feed first.
    pub insert: Vec<Symbol>,
    /// How many terminals of the input to pass over after that.
    pub delete: usize,
}

/// A token of the input that is still to come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ahead {
    /// `None` for a token that fits nowhere.
    pub terminal: Option<Symbol>,
    /// What may be missing before it without counting against a repair: a `;`, if it starts a line.
    pub forgiven: Option<Symbol>,
}

/// Looks ahead on a parser, and repairs its input.
#[derive(Debug)]
pub struct Recovery {
    insertable: Vec<Symbol>,
    closers: Vec<Symbol>,
    statement_start: Symbol,
    end: Symbol,
    trial: Trial,
    route: Trial,
}

/// How many terminals past the end of the faulty statement a repair is judged on.
const WINDOW: usize = 6;

/// The most terminals that one repair supplies.
const LONGEST_ROUTE: usize = 100_000;

impl Recovery {
    /// `insertable` are the terminals that may be missing or mistyped, likeliest first and so
    /// starting with what ends a statement. Feeding the first of `closers` that fits, again and
    /// again, must end any input. `statement_start` fits exactly where a statement can start.
    pub fn new(
        insertable: Vec<Symbol>,
        closers: Vec<Symbol>,
        statement_start: Symbol,
        end: Symbol,
    ) -> Recovery {
        Recovery {
            insertable,
            closers,
            statement_start,
            end,
            trial: Trial::default(),
            route: Trial::default(),
        }
    }

    /// The parser moves spent on looking ahead so far.
    pub fn work(&self) -> u64 {
        self.trial.work + self.route.work
    }

    /// How many of `terminals` the parser could take.
    pub fn reach(
        &mut self,
        parser: &mut impl Parser,
        terminals: impl IntoIterator<Item = Symbol>,
    ) -> usize {
        parser.begin(&mut self.trial);
        terminals
            .into_iter()
            .take_while(|&terminal| parser.try_feed(&mut self.trial, terminal))
            .count()
    }

    /// Whether the parser could take `terminal` next.
    pub fn fits(&mut self, parser: &mut impl Parser, terminal: Symbol) -> bool {
        self.reach(parser, [terminal]) == 1
    }

    /// The best repair. `ahead(0)` is the token that does not fit, and the end marker repeats.
    /// The faulty statement ends after `boundary` terminals.
    pub fn repair(
        &mut self,
        parser: &mut impl Parser,
        ahead: impl Fn(usize) -> Ahead,
        boundary: usize,
    ) -> Repair {
        let at_end = ahead(0).terminal == Some(self.end);
        let ends_statement = boundary == 0 || ahead(0).forgiven.is_some();
        let best = Repair { insert: Vec::new(), delete: boundary.max(1) };
        let mut search = Search {
            parser,
            ahead,
            horizon: boundary + WINDOW,
            best,
            best_reach: 0,
            before: Trial::default(),
        };
        self.try_edits(&mut search, 0);
        // Of repairs that get equally far the first stays, and one that keeps a statement's end is
        // the better.
        if ends_statement {
            self.try_route(&mut search, boundary, at_end);
        }
        if !at_end {
            self.try_edits(&mut search, 1);
        }
        if !ends_statement {
            self.try_route(&mut search, boundary, at_end);
        }
        search.best
    }

    /// Passes over `delete` terminals, with one other in their place or with none.
    fn try_edits(
        &mut self,
        search: &mut Search<impl Parser, impl Fn(usize) -> Ahead>,
        delete: usize,
    ) {
        for insert in (delete > 0)
            .then_some(None)
            .into_iter()
            .chain(self.insertable.iter().copied().map(Some))
        {
            search.parser.begin(&mut self.trial);
            if !search.is_settled()
                && insert.is_none_or(|terminal| search.parser.try_feed(&mut self.trial, terminal))
            {
                search.judge(&mut self.trial, insert.as_slice(), delete);
            }
        }
    }

    /// Closes what is open, one terminal at a time, and after each tries to go on here or at the
    /// boundary.
    fn try_route(
        &mut self,
        search: &mut Search<impl Parser, impl Fn(usize) -> Ahead>,
        boundary: usize,
        at_end: bool,
    ) {
        let mut route = Vec::new();
        search.parser.begin(&mut self.route);
        // In some grammars a closer fits again and again, as `;` does for an empty statement.
        while !search.is_settled() && route.len() < LONGEST_ROUTE {
            for delete in [0, boundary] {
                self.trial.copy_from(&self.route);
                search.judge(&mut self.trial, &route, delete);
            }
            let mut fits = |terminal: Symbol| {
                self.trial.copy_from(&self.route);
                search.parser.try_feed(&mut self.trial, terminal)
            };
            if !at_end && fits(self.statement_start) {
                break;
            }
            // Before the end of the input, a statement is to be ended and not the block around it.
            let mut closers =
                self.insertable.iter().take(usize::from(!at_end)).chain(&self.closers);
            let Some(&closer) = closers.find(|&&closer| fits(closer)) else { break };
            self.route.copy_from(&self.trial);
            route.push(closer);
        }
    }
}

struct Search<'a, P, A> {
    parser: &'a mut P,
    ahead: A,
    horizon: usize,
    best: Repair,
    best_reach: usize,
    /// The trial before its last token.
    before: Trial,
}

impl<P: Parser, A: Fn(usize) -> Ahead> Search<'_, P, A> {
    fn is_settled(&self) -> bool {
        self.best_reach == self.horizon
    }

    /// Runs `trial`, which has taken `insert`, on the input after `delete` terminals.
    fn judge(&mut self, trial: &mut Trial, insert: &[Symbol], delete: usize) {
        let is_taken = |&at: &usize| {
            let Ahead { terminal: Some(terminal), forgiven } = (self.ahead)(at) else {
                return false;
            };
            let forgiven = match forgiven {
                Some(forgiven) if at > delete => forgiven,
                _ => return self.parser.try_feed(trial, terminal),
            };
            self.before.copy_from(trial);
            if self.parser.try_feed(trial, terminal) {
                return true;
            }
            trial.copy_from(&self.before);
            self.parser.try_feed(trial, forgiven) && self.parser.try_feed(trial, terminal)
        };
        let taken = (delete..self.horizon).take_while(is_taken).count();
        if taken > 0 && delete + taken > self.best_reach {
            (self.best_reach, self.best) =
                (delete + taken, Repair { insert: insert.to_vec(), delete });
        }
    }
}
