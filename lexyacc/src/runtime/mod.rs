//! The functions that the skeletons call: all that start with `yyrt_`.

mod parsing;
mod recording;
mod scanning;
mod syntax_error;

use crate::files::Report;
use crate::locate::Origins;
use crate::parser::Parser;
use crate::scanner::Scanner;
use crate::working::Working;
use complab_irgen::internal::{Call, Interrupt, Runtime};
use complab_source::Span;
use parsing::Parsing;
use scanning::Scanning;
use syntax_error::SyntaxErrors;

type Answer = Result<i64, Interrupt>;

pub(crate) struct LexYaccRuntime<'r> {
    scanning: Option<Scanning<'r>>,
    parsing: Option<Parsing<'r>>,
    origins: &'r Origins<'r>,
    errors: SyntaxErrors<'r>,
    /// `None` if the steps are not wanted.
    pub working: Option<Working>,
}

type Routine = fn(&mut LexYaccRuntime, &mut Call) -> Answer;

const ROUTINES: &[(&str, Routine)] = &[
    ("yyrt_match", |runtime, call| runtime.next_match(call)),
    ("yyrt_move", |runtime, call| runtime.next_move(call)),
    ("yyrt_has_read", |runtime, call| runtime.has_read(call)),
    ("yyrt_reject", |runtime, call| runtime.reject(call)),
    ("yyrt_end_rule", |runtime, call| runtime.end_rule(call)),
    ("yyrt_bind", |runtime, call| runtime.scanning()?.bind(call)),
    ("yyrt_buffer", |runtime, call| runtime.scanning()?.new_buffer(call)),
    ("yyrt_select", |runtime, call| runtime.scanning()?.select(call)),
    ("yyrt_empty", |runtime, call| runtime.scanning()?.empty(call)),
    ("yyrt_drop", |runtime, call| runtime.scanning()?.drop_buffer(call)),
    ("yyrt_make_room", |runtime, call| runtime.scanning()?.make_room(call)),
    ("yyrt_read", |runtime, call| runtime.scanning()?.read(call)),
    ("yyrt_add_input", |runtime, call| runtime.scanning()?.add_input(call)),
    ("yyrt_more", |runtime, _| runtime.scanning()?.more()),
    ("yyrt_less", |runtime, call| runtime.scanning()?.less(call)),
    ("yyrt_input", |runtime, call| runtime.scanning()?.input(call)),
    ("yyrt_unput", |runtime, call| runtime.scanning()?.unput(call)),
    ("yyrt_line_start", |runtime, call| runtime.scanning()?.line_start(call)),
    ("yyrt_push_condition", |runtime, call| runtime.scanning()?.push_condition(call)),
    ("yyrt_top_condition", |runtime, call| runtime.scanning()?.top_condition(call)),
    ("yyrt_stop", |_, call| Err(Interrupt::error(&call.text(0)?))),
    ("yyrt_start", |runtime, call| runtime.parsing()?.start(call)),
    ("yyrt_message", |runtime, call| runtime.parsing()?.message(call)),
    ("yyrt_start_recovery", |runtime, call| runtime.parsing()?.start_recovery(call)),
    ("yyrt_end_recovery", |runtime, call| runtime.parsing()?.end_recovery(call)),
    ("yyrt_is_recovering", |runtime, call| runtime.parsing()?.is_recovering(call)),
    ("yyrt_fail_reduction", |runtime, call| runtime.fail_reduction(call)),
    ("yyrt_larger_stack", |_, call| parsing::larger_stack(call)),
    ("yyrt_top_symbol", |runtime, call| runtime.top_symbol(call)),
    ("yyrt_show_value", |runtime, call| runtime.show_value(call)),
];

impl<'r> LexYaccRuntime<'r> {
    /// Each syntax error in the input goes to `report` at once.
    pub fn new(
        scanner: Option<&'r Scanner<'r>>,
        parser: Option<&'r Parser<'r>>,
        origins: &'r Origins<'r>,
        report: &'r mut dyn FnMut(Report),
    ) -> Self {
        LexYaccRuntime {
            scanning: scanner.map(Scanning::new),
            parsing: parser.map(Parsing::new),
            origins,
            errors: SyntaxErrors::new(report),
            working: None,
        }
    }

    fn scanning(&mut self) -> Result<&mut Scanning<'r>, Interrupt> {
        self.scanning.as_mut().ok_or_else(|| Interrupt::error("the program has no lex file"))
    }

    fn parsing(&mut self) -> Result<&mut Parsing<'r>, Interrupt> {
        self.parsing.as_mut().ok_or_else(|| Interrupt::error("the program has no yacc file"))
    }
}

impl Runtime for LexYaccRuntime<'_> {
    fn find(&self, name: &str) -> Option<usize> {
        ROUTINES.iter().position(|&(known, _)| known == name)
    }

    fn call(&mut self, routine: usize, call: &mut Call) -> Answer {
        ROUTINES[routine].1(self, call)
    }

    fn is_generated(&self, span: Span) -> bool {
        self.origins.place(span).is_none()
    }
}
