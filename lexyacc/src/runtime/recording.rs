//! Keeps the steps of a run, if they are wanted.

use super::syntax_error::token_name;
use super::{Answer, LexYaccRuntime};
use crate::working::{Event, Step};
use complab_irgen::internal::{Call, Interrupt};
use complab_parser::internal::YaccMove;

impl LexYaccRuntime<'_> {
    /// Whether the next step is to be recorded.
    pub(super) fn takes_step(&mut self, call: &Call) -> bool {
        self.working.as_mut().is_some_and(|working| working.takes_step(call.output_length()))
    }

    /// Adds a step, with the parser's stack as it was before it.
    pub(super) fn record(&mut self, call: &Call, event: Event) {
        let parse = self.parsing.as_mut().and_then(|parsing| parsing.parse(call).ok());
        let (top, lookahead) =
            parse.map_or((None, None), |parse| (parse.top_node, parse.lookahead.clone()));
        if let Some(working) = &mut self.working {
            working.steps.push(Step { event, top, lookahead, output_start: call.output_length() });
        }
    }

    pub(super) fn record_token(&mut self, call: &Call, code: i32) -> Result<(), Interrupt> {
        if self.takes_step(call) {
            let name = token_name(self.parsing()?.parser, code);
            self.record(call, Event::Read(name.clone()));
            self.parsing()?.parse(call)?.lookahead = Some(name);
        }
        Ok(())
    }

    pub(super) fn record_move(
        &mut self,
        call: &Call,
        made: YaccMove,
        has_no_lookahead: bool,
    ) -> Result<(), Interrupt> {
        if !self.takes_step(call) {
            return Ok(());
        }
        let (Some(parsing), Some(working)) = (&mut self.parsing, &mut self.working) else {
            return Ok(());
        };
        let (parser, grammar) = (parsing.parser, parsing.parser.grammar());
        let parse = parsing.parse(call)?;
        // An action may have said `yyclearin`.
        if has_no_lookahead {
            parse.lookahead = None;
        }
        let mut top = parse.top_node;
        let mut push = |symbol: &str, length: usize| *top.insert(working.push(symbol, top, length));
        let event = match made {
            YaccMove::Shift(terminal) => Event::Shift(push(parser.name(terminal), 0)),
            YaccMove::ShiftError => Event::Shift(*top.insert(working.push_error(top))),
            YaccMove::Reduce(production) => {
                let (head, body) =
                    (parser.name(grammar.head(production)), grammar.body(production));
                let names: Vec<&str> = body.iter().map(|&symbol| parser.name(symbol)).collect();
                let names = if body.is_empty() { "ε".into() } else { names.join(" ") };
                Event::Reduce(push(head, body.len()), format!("{head} → {names}"))
            }
            YaccMove::Pop => {
                top = working.pop(top);
                Event::Pop
            }
            YaccMove::Read | YaccMove::Report => Event::Error,
            YaccMove::Discard => Event::Discard,
            YaccMove::Accept => Event::Accept,
            YaccMove::Abort => {
                working.popped.clear();
                Event::Abort
            }
        };
        self.record(call, event);

        let parse = self.parsing()?.parse(call)?;
        parse.top_node = top;
        if matches!(made, YaccMove::Shift(_) | YaccMove::Discard) {
            parse.lookahead = None;
        }
        if matches!(made, YaccMove::Accept | YaccMove::Abort) {
            (parse.top_node, parse.lookahead) = (None, None);
        }
        Ok(())
    }

    /// `YYERROR` drops the head of the last reduction.
    pub(super) fn record_failure(&mut self, call: &Call) -> Result<(), Interrupt> {
        if self.takes_step(call) {
            self.record(call, Event::Failure);
            if let (Some(parsing), Some(working)) = (&mut self.parsing, &mut self.working) {
                let parse = parsing.parse(call)?;
                parse.top_node = working.pop(parse.top_node);
            }
        }
        Ok(())
    }

    /// The index of the symbol that was just pushed, or -1 if its value is not wanted.
    pub(super) fn top_symbol(&mut self, call: &mut Call) -> Answer {
        let is_wanted = self.working.as_ref().is_some_and(|working| working.omitted == 0);
        Ok(match self.parsing()?.parse(call)?.top_symbol {
            Some(symbol) if is_wanted => symbol.index() as i64,
            _ => -1,
        })
    }

    pub(super) fn show_value(&mut self, call: &mut Call) -> Answer {
        let top = self.parsing()?.parse(call)?.top_node;
        if let (Some(working), Some(node)) = (&mut self.working, top) {
            working.nodes[node].value = Some(call.show(1));
        }
        Ok(0)
    }
}
