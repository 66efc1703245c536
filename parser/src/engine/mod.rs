//! Parsing by any method: choosing one, building its tables, running it, and saying why an input is
//! rejected.

mod form;
mod method;
mod rejection;
mod run;

pub use form::{note_on_nonterminal, parse_form};
pub use method::Method;
pub use run::{Parse, Work};

use crate::{
    DEFAULT_MAX_SIZE, DEFAULT_MAX_STEPS, Grammar, LlTable, LrMethod, LrTable, PrecedenceTable,
    Production, Reading, Transform, Useless, breaks_cnf, left_recursion,
};
use complab_source::{Code, Diagnostic, Diagnostics, Limit, counted, excerpt};

/// How an [`Engine`] is to parse.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ParseOptions {
    /// The method, or `None` for the simplest that fits the grammar.
    pub method: Option<Method>,
    /// Whether an LL or LR parser goes on after an error, in panic mode.
    pub recover: bool,
    /// Whether the parser's [`Work`] is to be shown. If not, only one tree is made.
    pub keep_work: bool,
    /// The most states of an LR automaton.
    pub max_states: usize,
    /// The most steps on one input.
    pub max_steps: usize,
    /// The grammar's file, as a hint should write it in a command.
    pub file_name: String,
}

impl Default for ParseOptions {
    fn default() -> Self {
        ParseOptions {
            method: None,
            recover: false,
            keep_work: true,
            max_states: crate::lr::DEFAULT_MAX_STATES,
            max_steps: DEFAULT_MAX_STEPS,
            file_name: "FILE".into(),
        }
    }
}

/// What a method works out from the grammar, before it sees an input.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "a run has only one")]
pub enum Tables {
    /// The method needs nothing but the grammar.
    None,
    /// The LL(1) table.
    Ll(LlTable),
    /// An LR table.
    Lr(LrTable),
    /// The precedence relations.
    Op(PrecedenceTable),
    /// The grammar in Chomsky normal form, if CYK had to convert it.
    Cnf(Box<Grammar>),
}

/// A parser for one grammar by one [`Method`], ready for any number of inputs.
#[derive(Clone, Debug)]
pub struct Engine {
    grammar: Grammar,
    method: Method,
    tables: Tables,
    options: ParseOptions,
    /// The conflicts that the parser settles by default.
    conflict_count: usize,
}

impl Engine {
    /// Builds the method's tables, and warns of their conflicts. It gives `None`, and an error in
    /// `diagnostics`, if the method cannot work with this grammar.
    pub fn new(
        reading: &Reading,
        options: ParseOptions,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Engine>, Limit> {
        let needs_lr = production_with_end_marker(&reading.grammar).is_some();
        let (method, tables) = match options.method.or(needs_lr.then_some(Method::Lalr)) {
            None => method::simplest(reading, options.max_states),
            Some(method) => match build_tables(reading, method, &options, diagnostics)? {
                Some(tables) => (method, tables),
                None => return Ok(None),
            },
        };
        let mut engine =
            Engine { grammar: reading.grammar.clone(), method, tables, options, conflict_count: 0 };
        engine.warn_of_conflicts(diagnostics);
        Ok(Some(engine))
    }

    /// The method that was asked for, or chosen.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The tables that the method goes by.
    pub fn tables(&self) -> &Tables {
        &self.tables
    }

    /// The options that the engine was made with.
    pub fn options(&self) -> &ParseOptions {
        &self.options
    }

    /// The grammar that the parse trees are in. For CYK, that may be a converted one.
    pub fn tree_grammar(&self) -> &Grammar {
        match &self.tables {
            Tables::Cnf(converted) => converted,
            _ => &self.grammar,
        }
    }

    fn warn_of_conflicts(&mut self, diagnostics: &mut Diagnostics) {
        let grammar = &self.grammar;
        let (count, rule) = match &self.tables {
            Tables::Ll(table) => (
                table.conflicts(grammar).count(),
                "an alternative that reads the terminal goes before one that is empty, \
                 and then the earlier",
            ),
            Tables::Lr(table) if self.method != Method::ShiftReduce => (
                table.open_conflicts(grammar).count(),
                "a shift goes before a reduction, and then the earlier production",
            ),
            Tables::Op(table) => {
                (table.conflicts(grammar).count(), "a shift goes before a reduction")
            }
            _ => return,
        };
        self.conflict_count = count;
        if count > 0 {
            let (title, name) = (self.method.title(), self.method.name());
            let conflicts = counted(count, "conflict");
            let message = format!("the {title} table has {conflicts}, settled as in yacc: {rule}");
            let help =
                format!("`complab table {} --method {name}` explains each", self.options.file_name);
            diagnostics.push(Diagnostic::new(Code::Conflict, None, message).help(help));
        }
    }
}

fn build_tables(
    reading: &Reading,
    method: Method,
    options: &ParseOptions,
    diagnostics: &mut Diagnostics,
) -> Result<Option<Tables>, Limit> {
    let grammar = &reading.grammar;
    if matches!(method, Method::Ll1 | Method::Descent)
        && let Some(error) = endless_recursion(grammar, method, &options.file_name)
    {
        diagnostics.push(error);
        return Ok(None);
    }
    if let Some(lr) = method.lr() {
        return Ok(Some(Tables::Lr(reading.lr_table(lr, options.max_states)?)));
    }
    if let Some(production) = production_with_end_marker(grammar)
        && method != Method::ShiftReduce
    {
        let message =
            format!("`{}` cannot use a rule that has the end marker in it", method.name());
        let error = Diagnostic::new(Code::Unsuitable, grammar.span(production), message);
        diagnostics.push(error.help("the LR methods can, as `--method lalr`"));
        return Ok(None);
    }
    Ok(match method {
        Method::Ll1 => Some(Tables::Ll(LlTable::new(grammar))),
        Method::Op => PrecedenceTable::new(grammar, diagnostics).map(Tables::Op),
        // The table only helps this method, so it goes on without one that is too large.
        Method::ShiftReduce => Some(
            reading.lr_table(LrMethod::Lalr, options.max_states).map_or(Tables::None, Tables::Lr),
        ),
        Method::Cyk if breaks_cnf(grammar).is_some() => {
            let converted = Transform::Cnf.apply(
                grammar,
                DEFAULT_MAX_SIZE,
                None,
                &mut Diagnostics::default(),
            )?;
            Some(Tables::Cnf(Box::new(converted)))
        }
        _ => Some(Tables::None),
    })
}

/// A yacc file can name the end of the input in a body, as a token with the number 0.
fn production_with_end_marker(grammar: &Grammar) -> Option<Production> {
    grammar.productions().find(|&production| grammar.body(production).contains(&grammar.end()))
}

/// The error for a top-down `method`, if the start symbol leads to left recursion.
fn endless_recursion(grammar: &Grammar, method: Method, file_name: &str) -> Option<Diagnostic> {
    let unreachable = Useless::new(grammar).unreachable;
    let is_reachable = |symbol| unreachable.binary_search(&symbol).is_err();
    let recursion =
        left_recursion(grammar).into_iter().find(|recursion| is_reachable(recursion.symbols[0]))?;

    let nonterminal = excerpt(grammar.name(recursion.symbols[0]));
    let message = format!("`{}` would loop, as `{nonterminal}` is left-recursive", method.name());
    let help = format!(
        "`complab transform {file_name} --left-recursion --left-factor` mends the grammar; \
         the LR methods take it as it is"
    );
    let (production, _) = recursion.chain[0];
    let error = Diagnostic::new(Code::Unsuitable, grammar.span(production), message);
    Some(error.label(excerpt(&recursion.show(grammar))).help(help))
}
