//! Three-address code as input: what the compiler prints, or a textbook's listing.

mod instructions;
mod tokens;

use crate::built_in::BuiltIn;
use crate::check::implicit_type;
use crate::ir::{Instruction, Numbering, Op, Operand, Pool, Program, Routine, is_temporary_name};
use crate::symbols::{OPEN, Scope, Storage, SymbolId, Symbols};
use crate::types::Scalar;
use complab_source::{Code, Diagnostic, Diagnostics, Folded, Span, excerpt};
use rustc_hash::{FxHashMap, FxHashSet};
use tokens::{Kind, Line};

type Outcome<T = ()> = Result<T, Diagnostic>;

/// What a jump names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target<'a> {
    Label(&'a str),
    Line(u32),
}

/// A routine whose jumps are not yet resolved.
#[derive(Default)]
struct Draft<'a> {
    function: Option<SymbolId>,
    scope: u32,
    names: FxHashMap<&'a str, SymbolId>,
    code: Vec<Instruction>,
    /// Where each label and line stands in `code`.
    places: FxHashMap<Target<'a>, usize>,
    labels: Vec<(usize, &'a str)>,
    jumps: Vec<(usize, Target<'a>, Span)>,
    lines: u32,
    /// The `param`s since the last call.
    arguments: i32,
}

struct Reader<'a> {
    original: &'a str,
    symbols: Symbols,
    pool: Pool,
    globals: FxHashMap<&'a str, SymbolId>,
    functions: FxHashMap<&'a str, SymbolId>,
    /// The top level, then the functions.
    drafts: Vec<Draft<'a>>,
    current: usize,
    implicit_types: bool,
    declares_variables: bool,
    real_division: bool,
    power: &'static str,
}

/// Reads a listing. The top-level variables of `beside` are known to it without a declaration.
pub(crate) fn read(
    text: &str,
    implicit_types: bool,
    beside: Option<&Program>,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    let source = Folded::new(text);
    let declares = |line: Line| line.declares_variable();
    let (pool, globals, functions) = Default::default();
    let mut reader = Reader {
        original: text,
        symbols: Symbols::new(),
        drafts: vec![Draft::default()],
        current: 0,
        declares_variables: tokens::lines(&source).any(declares),
        real_division: beside.is_some_and(|program| program.real_division),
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
    if let Some(function) = reader.drafts[reader.current].function {
        diagnostics.push(Diagnostic::new(
            Code::Listing,
            reader.symbols[function].span,
            "this function has no `end`",
        ));
    }
    let program = reader.finish(diagnostics);
    diagnostics.unless_errors(program)
}

impl<'a> Reader<'a> {
    fn adopt(&mut self, symbols: &'a Symbols) {
        for known in symbols
            .ids()
            .filter(|&id| matches!(symbols[id].storage, Storage::Global | Storage::Free))
        {
            let id = self.symbols.add(
                symbols.name(known),
                1,
                symbols[known].ty,
                symbols[known].storage,
                Span::default(),
            );
            self.symbols.set_shape(id, symbols.dimensions(known).iter().copied());
            self.globals.insert(symbols.name(known), id);
            self.declares_variables |= symbols[known].storage == Storage::Global;
        }
    }

    fn draft(&mut self) -> &mut Draft<'a> {
        &mut self.drafts[self.current]
    }

    fn line(&mut self, line: &mut Line<'a>) -> Outcome {
        let (number, span) = (line.number(), line.span());
        if self.declaration(line)? {
            return line.finish();
        }
        let draft = self.draft();
        draft.lines = number.unwrap_or(draft.lines.saturating_add(1));
        let mut marks = vec![Target::Line(draft.lines)];
        marks.extend(std::iter::from_fn(|| line.label()).map(Target::Label));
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
        if line.is_done() { Ok(()) } else { self.instruction(line).and_then(|()| line.finish()) }
    }

    /// Reads the line if it declares something, and returns whether it does.
    fn declaration(&mut self, line: &mut Line<'a>) -> Outcome<bool> {
        let span = line.span();
        match line.keyword().as_deref() {
            Some("real") if line.text(1) == "division" => {
                line.skip(2);
                self.real_division = true;
            }
            Some(word @ ("global" | "local")) => {
                line.skip(1);
                self.variable_declaration(
                    line,
                    if word == "global" { Storage::Global } else { Storage::Local },
                )?;
            }
            Some("func" | "function") if self.current > 0 => {
                return Err(Diagnostic::new(
                    Code::Listing,
                    span,
                    "the function above has no `end`",
                ));
            }
            Some("func" | "function") => self.function_header(line)?,
            Some("end" | "endfunc") if self.current > 0 => {
                line.skip(1);
                self.current = 0;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn declared_type(line: &mut Line) -> Scalar {
        if let Some(ty) = Scalar::named(line.text(0))
            && line.kind(1) == Some(Kind::Name)
        {
            line.skip(1);
            return ty;
        }
        Scalar::Any
    }

    /// `int v[10]`. A global with no type is an undeclared name that only looks like a temporary.
    fn variable_declaration(&mut self, line: &mut Line<'a>, storage: Storage) -> Outcome<SymbolId> {
        let ty = Self::declared_type(line);
        let (name, span) = line.name()?;
        let mut dimensions = Vec::new();
        while line.eat("[") {
            let size = line
                .whole()
                .filter(|&size| size > 0)
                .or((storage == Storage::Parameter && dimensions.is_empty()).then_some(OPEN));
            dimensions.push(size.ok_or_else(|| line.expected("the size of the array"))?);
            line.need("]")?;
        }
        let bytes = dimensions
            .iter()
            .fold(u64::from(ty.width()), |bytes, &size| bytes.saturating_mul(size.max(1).into()));
        let storage = if storage == Storage::Global && ty == Scalar::Any && dimensions.is_empty() {
            Storage::Free
        } else {
            storage
        };
        let id = self.symbols.add(name, 1, ty, storage, span);
        self.symbols.set_shape(id, dimensions);
        let is_local = matches!(storage, Storage::Local | Storage::Parameter);
        if is_local {
            self.symbols[id].scope = self.scope();
        }
        let earlier = if is_local {
            self.draft().names.insert(name, id)
        } else {
            self.globals.insert(name, id)
        };
        let problem = match earlier.filter(|&earlier| self.symbols[earlier].span != Span::default())
        {
            Some(_) => "is declared twice, or after its first use",
            None if ty == Scalar::Void => "cannot be `void`",
            None if bytes > i32::MAX as u64 => "is too large",
            None => return Ok(id),
        };
        Err(Diagnostic::new(Code::Listing, span, format!("`{}` {problem}", excerpt(name))))
    }

    /// The scope of the routine at hand, which is entered in the table on first use.
    fn scope(&mut self) -> u32 {
        let (draft, scopes) = (&mut self.drafts[self.current], &mut self.symbols.scopes);
        if draft.scope == 0 {
            draft.scope = scopes.len() as u32;
            scopes.push(Scope {
                function: draft.function,
                block: u32::from(draft.function.is_none()),
            });
        }
        draft.scope
    }

    fn function_header(&mut self, line: &mut Line<'a>) -> Outcome {
        line.skip(1);
        let ty = Self::declared_type(line);
        let (name, span) = line.name()?;
        let function = self.function(name, span);
        let is_second = self.symbols[function].ty != Scalar::Error;
        (self.symbols[function].ty, self.symbols[function].storage, self.symbols[function].span) =
            (ty, Storage::Function, span);
        self.current = self.drafts.len();
        self.drafts.push(Draft { function: Some(function), ..Draft::default() });
        let mut parameters = Vec::new();
        if line.eat("(") && !line.eat(")") {
            while parameters.is_empty() || line.eat(",") {
                parameters.push(self.variable_declaration(line, Storage::Parameter)?.0);
            }
            line.need(")")?;
        }
        line.eat(":");
        self.symbols.set_shape(function, parameters);
        if is_second {
            Err(Diagnostic::new(
                Code::Listing,
                span,
                format!("`{}` is defined twice", excerpt(name)),
            ))
        } else {
            Ok(())
        }
    }

    /// A function has the type `Error` until it is defined.
    fn function(&mut self, name: &'a str, span: Span) -> SymbolId {
        let storage =
            if BuiltIn::named(name).is_some() { Storage::BuiltIn } else { Storage::Function };
        *self
            .functions
            .entry(name)
            .or_insert_with(|| self.symbols.add(name, 1, Scalar::Error, storage, span))
    }

    fn variable(&mut self, name: &'a str, span: Span) -> Operand {
        let known =
            self.drafts[self.current].names.get(name).or_else(|| self.globals.get(name)).copied();
        Operand::symbol(known.unwrap_or_else(|| {
            if is_temporary_name(name) {
                let id = self.symbols.add(name, 1, Scalar::Any, Storage::Temporary, span);
                self.symbols[id].scope = self.scope();
                return *self.draft().names.entry(name).or_insert(id);
            }
            let ty = if self.implicit_types { implicit_type(name) } else { Scalar::Any };
            *self.globals.entry(name).or_insert(self.symbols.add(name, 1, ty, Storage::Free, span))
        }))
    }

    fn finish(mut self, diagnostics: &mut Diagnostics) -> Program {
        let code = || self.drafts.iter().flat_map(|draft| &draft.code);
        let assigned: FxHashSet<Operand> = code().filter_map(Instruction::defined).collect();
        let indexed = code().filter_map(|instruction| match instruction.op {
            Op::Store => Some(instruction.result),
            Op::Load | Op::Address => (instruction.b != Operand::NONE).then_some(instruction.a),
            _ => None,
        });
        for array in indexed.filter(|base| !assigned.contains(base)).filter_map(Operand::as_symbol)
        {
            if self.symbols[array].storage == Storage::Free
                && self.symbols.dimensions(array).is_empty()
            {
                self.symbols.set_shape(array, [OPEN]);
            }
        }
        for &function in self.functions.values() {
            if self.symbols[function].ty == Scalar::Error {
                self.symbols[function].ty = Scalar::Any;
            }
        }

        let Reader { symbols, pool, drafts, power, real_division, .. } = self;
        let names = || {
            symbols
                .ids()
                .map(|id| symbols.name(id))
                .chain(drafts.iter().flat_map(|draft| draft.labels.iter().map(|&(_, name)| name)))
        };
        let (temporaries, mut labels) =
            (Numbering::avoiding('t', names()), Numbering::avoiding('L', names()));
        let mut label_names = FxHashMap::default();
        let routines = drafts
            .into_iter()
            .map(|draft| draft.resolve(&mut labels, &mut label_names, diagnostics))
            .collect();
        Program { symbols, routines, pool, temporaries, labels, label_names, power, real_division }
    }
}

/// Labels with names of their own are numbered from here, out of the way of `L1, L2, …`.
const FIRST_NAMED_LABEL: u32 = 1 << 28;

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
            let past_end = matches!(target, Target::Line(number) if number > self.lines)
                .then_some(self.code.len());
            let Some(place) = self.places.get(&target).copied().or(past_end) else {
                diagnostics.push(
                    Diagnostic::new(Code::Listing, span, "no line has this label or number")
                        .help("a label may stand alone on the last line"),
                );
                continue;
            };
            self.code[jump].result = *operands.entry(target).or_insert_with(|| {
                labels.push((place, Operand::label(numbering.next())));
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
        Routine { function: self.function, code }
    }
}
