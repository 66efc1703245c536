//! Reads the lines of a listing into routines, and resolves their jumps.

use super::Outcome;
use super::dialect::Dialect;
use super::phis;
use super::tokens::{self, Line};
use crate::ir::{Instruction, Numbering, Op, Operand, Pool, Program, Routine, is_temporary_name};
use crate::library;
use crate::symbols::{Storage, SymbolId, Symbols, implicit_type};
use crate::types::{Length, Signature, Type};
use crate::value::ByZero;
use complab_source::{Code, Diagnostic, Diagnostics, Folded, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// What is known about a listing besides its text.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub implicit_types: bool,
    /// The program whose top-level variables it knows without a declaration.
    pub beside: Option<&'a Program>,
    /// The number of its first line, if the lines have none.
    pub first_number: u32,
}

/// What a jump names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Target<'a> {
    Label(&'a str),
    Line(u32),
}

/// A routine whose jumps are not yet resolved.
#[derive(Default)]
pub(super) struct Draft<'a> {
    pub function: Option<SymbolId>,
    pub scope: u32,
    pub names: FxHashMap<&'a str, SymbolId>,
    pub code: Vec<Instruction>,
    /// Where each label and line stands in `code`.
    pub places: FxHashMap<Target<'a>, usize>,
    pub labels: Vec<(usize, &'a str)>,
    pub jumps: Vec<(usize, Target<'a>, Span)>,
    /// The number of the last line so far.
    pub lines: Option<u32>,
    /// The numbers that were given to lines which have none, in a listing that has some.
    pub counted_lines: FxHashSet<u32>,
    pub parameters: Vec<SymbolId>,
    /// Whether its header is in complab's own form, which has an `end`.
    pub needs_end: bool,
    pub end: Span,
    /// The `param`s since the last call.
    pub arguments: i32,
}

pub(super) struct Reader<'a> {
    pub original: &'a str,
    pub symbols: Symbols,
    pub pool: Pool,
    pub globals: FxHashMap<&'a str, SymbolId>,
    pub functions: FxHashMap<&'a str, SymbolId>,
    pub dialect: Dialect<'a>,
    /// The words that have been reported as no instruction.
    pub unknown_words: FxHashSet<&'a str>,
    pub first_number: u32,
    pub has_line_numbers: bool,
    /// For the temporaries that the reader adds.
    pub added_temporaries: u32,
    pub phis: phis::Arguments,
    pub records: FxHashMap<String, Type>,
    /// The top level, then the functions.
    pub drafts: Vec<Draft<'a>>,
    pub current: usize,
    pub implicit_types: bool,
    pub is_beside_a_program: bool,
    pub real_division: bool,
    pub has_wide_arithmetic: bool,
    /// These two have a value if a line of the listing says so.
    pub by_zero: Option<ByZero>,
    pub has_float_constants: Option<bool>,
    pub power: &'static str,
}

pub(super) fn read_lines(
    text: &str,
    Setting { implicit_types, beside, first_number }: Setting,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    let source = Folded::new(text);
    let (pool, globals, functions, records, unknown_words) = Default::default();
    let mut reader = Reader {
        original: text,
        symbols: Symbols::new(&crate::types::Sizes::INTERPRETER),
        drafts: vec![Draft::default()],
        current: 0,
        dialect: Dialect::of(&source),
        unknown_words,
        first_number,
        has_line_numbers: false,
        added_temporaries: 0,
        phis: Vec::new(),
        records,
        is_beside_a_program: beside.is_some(),
        by_zero: beside.map(|program| program.by_zero),
        has_float_constants: beside.map(|program| program.has_float_constants),
        real_division: beside.is_some_and(|program| program.real_division),
        has_wide_arithmetic: beside.is_some_and(|program| program.has_wide_arithmetic),
        power: "↑",
        implicit_types,
        pool,
        globals,
        functions,
    };
    if let Some(program) = beside {
        reader.adopt(&program.symbols);
    }
    for mut line in tokens::lines(&source) {
        if let Err(error) = reader.line(&mut line) {
            diagnostics.push(error);
        }
    }
    let last = &reader.drafts[reader.current];
    if let Some(function) = last.function
        && (last.needs_end || reader.dialect.has_ends)
    {
        let place = reader.symbols[function].span;
        diagnostics.push(Diagnostic::new(Code::Listing, place, "this function has no `end`"));
    }
    reader.note_conventions(diagnostics);
    let program = reader.finish(diagnostics);
    diagnostics.unless_errors(program)
}

impl<'a> Reader<'a> {
    fn adopt(&mut self, symbols: &'a Symbols) {
        self.symbols.types = symbols.types.clone();
        for &ty in &symbols.types.complete_records {
            self.records.extend(symbols.types.record(ty).map(|record| (record.name.clone(), ty)));
        }
        for known in symbols.ids().filter(|&id| symbols.is_static(id)) {
            let id = self.symbols.add(
                symbols.name(known),
                1,
                symbols[known].ty,
                symbols[known].storage,
                Span::default(),
            );
            self.globals.insert(symbols.name(known), id);
            self.dialect.declares_variables |= symbols[known].storage == Storage::Global;
        }
    }

    /// Says what was taken for granted.
    fn note_conventions(&self, diagnostics: &mut Diagnostics) {
        let mut jumps = self.drafts.iter().flat_map(|draft| &draft.jumps);
        if !self.has_line_numbers
            && let Some(&(.., span)) = jumps.find(|jump| matches!(jump.1, Target::Line(_)))
        {
            let first = self.first_number;
            let message = format!("the lines have no numbers, so they were counted from {first}");
            let help = "to count from another number, write it before the first line";
            diagnostics.push(Diagnostic::new(Code::Reading, span, message).help(help));
        }
        let mut calls = self.drafts.iter().flat_map(|draft| &draft.code);
        if self.dialect.passes_last_first
            && let Some(call) = calls.find(|line| line.op == Op::Call && line.b.number() > 1)
        {
            let message = "this form passes the last argument first, so the order was turned";
            diagnostics.push(Diagnostic::new(Code::Reading, call.span(), message));
        }
    }

    pub fn draft(&mut self) -> &mut Draft<'a> {
        &mut self.drafts[self.current]
    }

    fn line(&mut self, line: &mut Line<'a>) -> Outcome {
        let (number, span) = (line.number(), line.span());
        if self.declaration(line)? {
            return line.finish();
        }
        self.has_line_numbers |= number.is_some();
        let (first_number, has_line_numbers) = (self.first_number, self.has_line_numbers);
        let draft = self.draft();
        let own = number.unwrap_or(draft.lines.map_or(first_number, |last| last.saturating_add(1)));
        draft.lines = Some(own);
        // Where only some lines have numbers, a written one counts for more than a counted one.
        if number.is_none() && has_line_numbers {
            draft.counted_lines.insert(own);
        } else if number.is_some() && draft.counted_lines.remove(&own) {
            draft.places.remove(&Target::Line(own));
        }
        let mut marks = vec![Target::Line(own)];
        marks.extend(std::iter::from_fn(|| line.label()).map(Target::Label));
        if let &[name] = line.words()
            && (self.dialect.targets.contains(name) || is_usual_label(name))
        {
            marks.push(Target::Label(name));
            line.skip(1);
        }
        let draft = self.draft();
        for mark in marks {
            if draft.places.insert(mark, draft.code.len()).is_some()
                && (number.is_some() || matches!(mark, Target::Label(_)))
            {
                return Err(Diagnostic::new(
                    Code::Listing,
                    span,
                    "an earlier line has this number or label",
                ));
            }
            draft.labels.extend(if let Target::Label(name) = mark {
                Some((draft.code.len(), name))
            } else {
                None
            });
        }
        if !line.is_done() && !self.declaration(line)? {
            self.instruction(line)?;
        }
        line.finish()
    }

    /// A function of the listing or of the library. The type of the first comes with its header.
    pub fn function(&mut self, name: &'a str, span: Span) -> SymbolId {
        if let Some(&known) = self.functions.get(name) {
            return known;
        }
        let is_built_in = !self.dialect.functions.contains(name) && library::has_function(name);
        let ty = match library::find(name) {
            Some(found) if is_built_in => found.ty(&mut self.symbols.types, &mut self.records),
            _ => self.symbols.types.function(Signature::open(Type::ANY)),
        };
        let id = self.symbols.add(
            name,
            1,
            ty,
            if is_built_in { Storage::BuiltIn } else { Storage::Function },
            span,
        );
        self.functions.insert(name, id);
        id
    }

    pub fn known_variable(&self, name: &str) -> Option<SymbolId> {
        self.drafts[self.current].names.get(name).or_else(|| self.globals.get(name)).copied()
    }

    pub fn variable(&mut self, name: &'a str, span: Span) -> Operand {
        Operand::symbol(self.known_variable(name).unwrap_or_else(|| {
            if is_temporary_name(name) {
                let id = self.symbols.add(name, 1, Type::ANY, Storage::Temporary, span);
                self.symbols[id].scope = self.scope();
                return *self.draft().names.entry(name).or_insert(id);
            }
            if self.dialect.is_c_minus_minus
                && let Ok(id) = self.declare(name, Type::ANY, Storage::Local, span)
            {
                return id;
            }
            let ty = if self.implicit_types { implicit_type(name) } else { Type::ANY };
            *self.globals.entry(name).or_insert(self.symbols.add(name, 1, ty, Storage::Free, span))
        }))
    }

    /// A temporary that the listing does not have.
    pub fn new_temporary(&mut self, span: Span) -> Operand {
        self.added_temporaries += 1;
        let name = format!("@t{}", self.added_temporaries);
        let id = self.symbols.add(&name, 1, Type::ANY, Storage::Temporary, span);
        self.symbols[id].scope = self.scope();
        Operand::symbol(id)
    }

    /// An undeclared name that has an offset, and is never assigned, is an array.
    fn find_free_arrays(&mut self) {
        let code = || self.drafts.iter().flat_map(|draft| &draft.code);
        let assigned: FxHashSet<Operand> = code().filter_map(Instruction::defined).collect();
        for instruction in code() {
            let (base, offset) = match instruction.op {
                Op::Store => (instruction.result, instruction.a),
                Op::Load | Op::Address => (instruction.a, instruction.b),
                _ => continue,
            };
            if let Some(id) = base.as_symbol()
                && offset != Operand::NONE
                && !assigned.contains(&base)
                && self.symbols[id].storage == Storage::Free
                && !self.symbols[id].ty.is_array()
            {
                let element = self.symbols[id].ty;
                let array = self.symbols.types.array_of(element, Length::Unknown);
                self.symbols.set_type(id, array);
            }
        }
    }

    /// The type of `1.5` is known only when all the declarations are.
    fn make_constants_floats(&mut self) {
        let code = self.drafts.iter_mut().flat_map(|draft| &mut draft.code);
        let operands = code.flat_map(|line| [&mut line.a, &mut line.b]);
        for operand in operands.chain(self.phis.iter_mut().flatten()) {
            if let Some(value) = self.pool.value(*operand)
                && value.ty == Type::DOUBLE
            {
                *operand = self.pool.constant(value.convert(Type::FLOAT).unwrap_or(value));
            }
        }
    }

    fn finish(mut self, diagnostics: &mut Diagnostics) -> Program {
        self.complete_signatures();
        self.find_free_arrays();
        self.symbols.types.add_all_pointers();
        let has_float_constants =
            self.has_float_constants.unwrap_or_else(|| self.symbols.has_floats_only());
        if has_float_constants {
            self.make_constants_floats();
        }
        let by_zero = self.by_zero.unwrap_or(if self.drafts.len() > 1 {
            ByZero::Infinity
        } else {
            ByZero::Error
        });

        let has_declarations = self.dialect.declares_variables;
        let Reader { symbols, pool, drafts, power, real_division, has_wide_arithmetic, .. } = self;
        let label_words =
            || drafts.iter().flat_map(|draft| draft.labels.iter().map(|&(_, name)| name));
        let names = || symbols.ids().map(|id| symbols.name(id)).chain(label_words());
        let (temporaries, mut labels) =
            (Numbering::avoiding('t', names()), Numbering::avoiding('L', names()));
        let mut label_names = FxHashMap::default();
        let routines = drafts
            .into_iter()
            .map(|draft| draft.resolve(&mut labels, &mut label_names, diagnostics))
            .collect();
        let mut program = Program {
            symbols,
            routines,
            pool,
            temporaries,
            labels,
            label_names,
            line_numbers: None,
            power,
            has_declarations,
            real_division,
            by_zero,
            has_float_constants,
            has_wide_arithmetic,
            needs_main: false,
            live_out: None,
        };
        if !self.phis.is_empty() {
            phis::lower(&mut program, self.phis, diagnostics);
        }
        program
    }
}

/// `L1`, `L2` and so on.
fn is_usual_label(name: &str) -> bool {
    name.strip_prefix('L').is_some_and(|number| number.parse::<u32>().is_ok())
}

/// Labels with names of their own are numbered from here, out of the way of `L1, L2, …`.
const FIRST_NAMED_LABEL: u32 = 1 << 28;

/// A jump to one of these labels leaves the code, if no line has it.
const EXITS: [&str; 7] = ["exit", "end", "next", "lnext", "lend", "lexit", "last"];

impl Draft<'_> {
    /// Puts the labels into the code, with a new one at each line that a jump names by its number.
    fn resolve(
        mut self,
        numbering: &mut Numbering,
        names: &mut FxHashMap<u32, String>,
        diagnostics: &mut Diagnostics,
    ) -> Routine {
        let mut operands: FxHashMap<Target, Operand> = FxHashMap::default();
        let mut labels: Vec<(usize, Operand)> = Vec::new();
        for &(place, name) in &self.labels {
            let number = FIRST_NAMED_LABEL + names.len() as u32;
            names.insert(number, name.into());
            labels.push((
                place,
                *operands.entry(Target::Label(name)).or_insert(Operand::label(number)),
            ));
        }
        for &(jump, target, span) in &self.jumps {
            // A textbook's loop often leaves to the line after its last.
            let is_past_end = match target {
                Target::Line(number) => Some(number) > self.lines,
                Target::Label(name) => EXITS.contains(&&name.to_lowercase()[..]),
            };
            let past_end = is_past_end.then_some(self.code.len());
            let Some(place) = self.places.get(&target).copied().or(past_end) else {
                diagnostics.push(
                    Diagnostic::new(Code::Listing, span, "no line has this label or number")
                        .help("a label may stand alone on the last line"),
                );
                continue;
            };
            self.code[jump].result = *operands.entry(target).or_insert_with(|| {
                labels.push((place, Operand::label(numbering.fresh())));
                labels[labels.len() - 1].1
            });
        }
        labels.sort_by_key(|&(place, _)| place);
        let mut labels = labels.into_iter().peekable();
        let mut code = Vec::new();
        for place in 0..=self.code.len() {
            let span = self.code.get(place).map_or(Span::default(), Instruction::span);
            while let Some((_, label)) = labels.next_if(|&(at, _)| at == place) {
                code.push(Instruction::new(Op::Label, label, Operand::NONE, Operand::NONE, span));
            }
            code.extend(self.code.get(place));
        }
        Routine { function: self.function, code, end: self.end }
    }
}
