//! The usual way to compile: each stage is finished for the whole program before the next starts.

use super::{Compilation, Options};
use crate::ast::Ast;
use crate::check::{self, Checked, Unit};
use crate::front::{Front, Prepared};
use crate::journal::{Backpatching, Journal};
use crate::lower;
use crate::lower::OtherRules;
use crate::options::Jumps;
use crate::options::Scoping;
use crate::program::Program;
use complab_source::{Code, Diagnostic, Diagnostics, Limit, Severity};
use complab_tac::symbols::Symbols;

/// Where the book starts to count when it backpatches.
const BOOKS_FIRST_NUMBER: u32 = 100;

impl Compilation {
    /// Parses each file, then checks them together, and then generates the code.
    pub(super) fn translate_whole(
        &mut self,
        mut front: Front,
        first_file: Prepared,
        others: &[(&str, &str)],
        library: Option<&[(&str, &str)]>,
        diagnostics: &mut Diagnostics,
    ) {
        let (options, first_file_end) = (front.options, front.sources.first_file_end());
        let mut parsed = vec![front.parse(0, first_file, diagnostics)];
        for &(name, text) in others {
            parsed.push(front.parse_next(name, text, diagnostics));
        }
        for &(function, text) in library.unwrap_or_default() {
            let name = front.tokens.find(function);
            let mut trees = parsed.iter().filter_map(|file| file.ast.as_ref());
            if !trees.any(|tree| name.is_some_and(|name| tree.defines_function(name))) {
                parsed.push(front.parse_next("", text, diagnostics));
            }
        }
        self.work = parsed[0].work.take();
        self.sources = front.sources;
        self.distance = diagnostics.count(Severity::Error).max(front.repairs.distance());

        let (mut ast, mut units) = (Ast::default(), Vec::new());
        for file in parsed {
            let Some(tree) = file.ast else { return };
            if let Some(node) = tree.deeper_than(options.max_nesting, tree.root()) {
                let mut error = Diagnostic::from(options.nesting_limit());
                error.span = Some(tree[tree.first(node)].span);
                return diagnostics.push(error);
            }
            units.push(Unit {
                root: ast.append(tree),
                conventions: file.conventions,
                headers: file.headers,
            });
        }
        let words = &front.tokens.definition.words;
        let (text, spellings) = front.tokens.into_text_and_spellings();
        let input = check::Input {
            words,
            text: &text,
            ast,
            spellings,
            units,
            repairs: front.repairs,
            packings: front.packings,
            sizes: options.sizes,
            implicit_types: options.implicit_types,
            links_by_name: library.is_some(),
        };
        let (mut checked, mut symbols) = check::check(input, diagnostics);
        symbols.first_file_end = first_file_end;
        if checked.found.link_steps > options.max_expansion {
            let (work, limit) =
                ("the code that follows access links", options.max_expansion as u64);
            diagnostics
                .push(Limit { work, limit, unit: "instructions", flag: "--max-expansion" }.into());
        }
        let mut other_rules = None;
        if !diagnostics.has_errors() {
            other_rules = OtherRules::new(&mut checked, &mut symbols, options, diagnostics);
        } else if options.scoping == Scoping::Dynamic && diagnostics.has(Code::Undeclared) {
            let message = "with dynamic scope too, a name needs a declaration that gives its type";
            let note = Diagnostic::new(Code::Reading, None, message);
            diagnostics.push(note.help("declare a global variable of that name"));
        }
        if diagnostics.has_errors() {
            if options.keep_tree && self.distance == 0 {
                self.rejected = Some((checked, symbols));
            }
            return;
        }
        self.generate_code(&checked, symbols, options, other_rules);
        if options.keep_tree {
            self.checked = Some(checked);
        }
    }

    fn generate_code(
        &mut self,
        checked: &Checked,
        symbols: Symbols,
        options: Options,
        other_rules: Option<OtherRules>,
    ) {
        // The working is always that of the book's scheme, whatever the style of the listing.
        if options.keep_backpatching {
            let mut journal = Journal::default();
            let mut program = lower::lower(
                checked,
                symbols.clone(),
                Jumps::Both,
                other_rules.clone(),
                Some(&mut journal),
            );
            program.number_from(options.first_number.or(Some(BOOKS_FIRST_NUMBER)));
            self.backpatching = Some(Backpatching { journal, program: Program { code: program } });
        }
        let mut program = lower::lower(checked, symbols, options.jumps, other_rules, None);
        program.number_from(options.first_number);
        self.program = Some(Program { code: program });
    }
}
