//! The routines of a program, one after another: first the top level, and then each function.

use super::{Draft, Finisher, Jumps, Lowering, OtherRules, pascal, transfers};
use crate::ast::{Kind, NodeId};
use crate::check::{Checked, Tree};
use crate::journal::Journal;
use complab_tac::ir::{Numbering, Pool, Program};
use complab_tac::symbols::{Storage, SymbolId, Symbols};
use complab_tac::value::ByZero;
use rustc_hash::FxHashMap;

/// Translates the whole program. The working goes into `journal`.
pub(crate) fn lower(
    checked: &Checked,
    mut symbols: Symbols,
    jumps: Jumps,
    other_rules: Option<OtherRules>,
    journal: Option<&mut Journal>,
) -> Program {
    let (ast, tree) = (&checked.ast, checked.tree());
    let mut generator = Generator::new(symbols.names(), jumps, journal);
    let mut finisher = Finisher::new(symbols.names(), jumps);
    generator.other_rules = other_rules;

    finisher.add(generator.top_level(checked, &mut symbols));
    for unit in &checked.units {
        let tree = Tree { conventions: unit.conventions, ..tree };
        for statement in ast.children(unit.root) {
            if ast[statement].kind == Kind::Function {
                ast.prefetch(statement);
                finisher.add(generator.function(tree, &mut symbols, statement));
            }
        }
    }
    for &routine in &checked.found.routine_order {
        let mut lowering = generator.start_routine(tree, &mut symbols);
        lowering.routine(routine);
        finisher.add(lowering.into_draft(checked.found.routines[&routine].node));
    }
    // A thunk may have a call in it, which needs another thunk.
    let mut made = 0;
    while let Some(thunk) =
        generator.other_rules.as_ref().and_then(|rules| rules.thunks.get(made).cloned())
    {
        let (mut lowering, argument) =
            (generator.start_routine(tree, &mut symbols), thunk.argument);
        lowering.thunk(thunk);
        finisher.add(lowering.into_draft(Some(argument)));
        made += 1;
    }
    generator.into_program(checked, symbols, finisher)
}

/// What lasts from one routine to the next.
pub(crate) struct Generator<'j> {
    jumps: Jumps,
    journal: Option<&'j mut Journal>,
    pool: Pool,
    temporaries: Numbering,
    /// The library routines behind `print`, `read` and `write`, by name.
    library: FxHashMap<&'static str, SymbolId>,
    /// See [`Program::real_division`].
    has_real_division: bool,
    other_rules: Option<OtherRules>,
}

impl<'j> Generator<'j> {
    /// No temporary will have one of `names`.
    pub fn new<'n>(
        names: impl Iterator<Item = &'n str>,
        jumps: Jumps,
        journal: Option<&'j mut Journal>,
    ) -> Self {
        Generator {
            jumps,
            journal,
            pool: Pool::default(),
            temporaries: Numbering::avoiding('t', names),
            library: FxHashMap::default(),
            has_real_division: false,
            other_rules: None,
        }
    }

    pub fn top_level(&mut self, checked: &Checked, symbols: &mut Symbols) -> Draft {
        let mut lowering = self.start_routine(checked.tree(), symbols);
        lowering.top_level(&checked.units);
        lowering.into_draft(None)
    }

    pub fn function(&mut self, tree: Tree, symbols: &mut Symbols, node: NodeId) -> Draft {
        let mut lowering = self.start_routine(tree, symbols);
        // Few functions have more instructions than half of their nodes.
        lowering.code.reserve(tree.ast.size(node) / 2);
        lowering.function(node);
        lowering.into_draft(Some(node))
    }

    fn start_routine<'a>(&'a mut self, tree: Tree<'a>, symbols: &'a mut Symbols) -> Lowering<'a> {
        Lowering {
            ast: tree.ast,
            found: tree.found,
            conventions: tree.conventions,
            implicit_types: tree.implicit_types,
            symbols,
            journal: self.journal.as_deref_mut(),
            jumps: self.jumps,
            pool: &mut self.pool,
            temporaries: &mut self.temporaries,
            library: &mut self.library,
            has_real_division: &mut self.has_real_division,
            other_rules: self.other_rules.as_mut(),
            is_before_start: false,
            function: None,
            code: Vec::new(),
            label_count: 0,
            scope: None,
            transfers: transfers::Transfers::default(),
            done: Default::default(),
        }
    }

    pub fn into_program(
        self,
        checked: &Checked,
        mut symbols: Symbols,
        Finisher { routines, labels, .. }: Finisher,
    ) -> Program {
        let conventions = checked.conventions;
        symbols.types.add_all_pointers();
        let has_variables =
            symbols.ids().any(|id| matches!(symbols[id].storage, Storage::Global | Storage::Local));
        Program {
            routines,
            symbols,
            pool: self.pool,
            temporaries: self.temporaries,
            labels,
            label_names: FxHashMap::default(),
            line_numbers: None,
            power: conventions.power,
            has_declarations: conventions.is_program || has_variables,
            real_division: self.has_real_division,
            by_zero: if conventions.is_program { ByZero::Infinity } else { ByZero::Error },
            has_float_constants: conventions.has_float_constants,
            has_wide_arithmetic: conventions.rules.has_wide_arithmetic
                && pascal::shows_high_bits(&checked.ast),
            needs_main: conventions.is_program,
            live_out: None,
        }
    }
}
