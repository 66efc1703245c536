//! The parser's part: it tells the skeleton which move to make on the stack of values.

use super::syntax_error::{InputPlace, InputText, Rejection, message_for_yyerror};
use super::{Answer, LexYaccRuntime};
use crate::parser::Parser;
use complab_irgen::internal::{Call, Interrupt};
use complab_parser::Symbol;
use complab_parser::internal::{Lookahead, YaccMove, YaccParser};

/// Making a parser takes about as long as this many instructions.
const COST_OF_PARSER: usize = 1000;

pub(super) struct Parsing<'r> {
    pub parser: &'r Parser<'r>,
    /// An action may call `yyparse` again, so there can be several. The last is the innermost.
    parses: Vec<Parse<'r>>,
    /// What `yyerror` is to be told, and the block that has the last such text.
    message: String,
    message_address: u64,
}

/// A call of `yyparse`.
pub(super) struct Parse<'r> {
    /// How many calls were in progress, with that one.
    depth: usize,
    driver: YaccParser<'r>,
    /// The symbol that was pushed last.
    pub top_symbol: Option<Symbol>,
    /// For the steps: the node on top of the stack, and the lookahead in words.
    pub top_node: Option<usize>,
    pub lookahead: Option<String>,
    tokens_read: u64,
    /// Where the last token stands in the input.
    place: Option<InputPlace>,
    /// A transcript, and its length when `yylex` was called.
    before_reading: Option<(usize, usize)>,
}

impl<'r> Parsing<'r> {
    pub fn new(parser: &'r Parser<'r>) -> Self {
        Parsing { parser, parses: Vec::new(), message: String::new(), message_address: 0 }
    }

    /// An action can leave `yyparse` with `return`, so only the depth tells which calls have ended.
    fn forget_ended(&mut self, call: &Call) {
        while self.parses.last().is_some_and(|parse| parse.depth > call.depth()) {
            self.parses.pop();
        }
    }

    /// The call of `yyparse` that is at work.
    pub fn parse(&mut self, call: &Call) -> Result<&mut Parse<'r>, Interrupt> {
        self.forget_ended(call);
        self.parses.last_mut().ok_or_else(|| Interrupt::error("`yyparse` is not running"))
    }

    pub fn start(&mut self, call: &mut Call) -> Answer {
        self.forget_ended(call);
        let (grammar, table) = (self.parser.grammar(), &self.parser.table);
        // A program that parses each line alone keeps the rows that the driver has made.
        let driver = match self.parses.pop_if(|parse| parse.depth == call.depth()) {
            Some(Parse { mut driver, .. }) => {
                driver.restart();
                driver
            }
            None => {
                // Each nested call holds rows of the table of its own.
                let cells = table.automaton().state_count() * grammar.symbol_count();
                call.charge(if self.parses.is_empty() { 0 } else { COST_OF_PARSER + cells })?;
                YaccParser::new(grammar, table)
            }
        };
        self.parses.push(Parse {
            depth: call.depth(),
            driver,
            top_symbol: None,
            top_node: None,
            lookahead: None,
            tokens_read: 0,
            place: None,
            before_reading: None,
        });
        Ok(0)
    }

    pub fn message(&mut self, call: &mut Call) -> Answer {
        call.free(self.message_address);
        self.message_address = call.allocate(self.message.len() + 1, &"the parser's message")?;
        let bytes = call.bytes_mut(self.message_address, self.message.len())?;
        bytes.copy_from_slice(self.message.as_bytes());
        Ok(self.message_address as i64)
    }

    pub fn start_recovery(&mut self, call: &mut Call) -> Answer {
        self.parse(call)?.driver.start_recovery();
        Ok(0)
    }

    pub fn end_recovery(&mut self, call: &mut Call) -> Answer {
        self.parse(call)?.driver.end_recovery();
        Ok(0)
    }

    pub fn is_recovering(&mut self, call: &mut Call) -> Answer {
        Ok(self.parse(call)?.driver.is_recovering().into())
    }
}

/// A new block of a size, with a copy of the start of an old one.
pub(super) fn larger_stack(call: &mut Call) -> Answer {
    let larger = call.allocate(call.integer(2) as usize, &"the parser's stack")?;
    call.copy(larger, call.address(0), call.integer(1) as usize)?;
    call.free(call.address(0));
    Ok(larger as i64)
}

impl LexYaccRuntime<'_> {
    /// Takes `yychar`, and gives a move by the skeleton's numbers. A reduction also sets `yylen`.
    pub(super) fn next_move(&mut self, call: &mut Call) -> Answer {
        let parsing = self.parsing()?;
        let (parser, code) = (parsing.parser, call.integer(0) as i32);
        let lookahead = parser.lookahead(code);
        let parse = parsing.parse(call)?;
        let made = parse.driver.next_move(lookahead);
        let number = match made {
            YaccMove::Read => {
                let length = |number: usize| (number, call.transcripts()[number].bytes.len());
                parse.before_reading = call.last_transcript().map(length);
                self.take_scanners_place();
                return Ok(-1);
            }
            YaccMove::Shift(terminal) => {
                parse.top_symbol = Some(terminal);
                -2
            }
            YaccMove::Report => {
                self.report_syntax_error(call, code)?;
                -3
            }
            YaccMove::Discard => -4,
            YaccMove::Pop => -5,
            YaccMove::ShiftError => {
                parse.top_symbol = None;
                -6
            }
            YaccMove::Accept => -7,
            YaccMove::Abort => -8,
            YaccMove::Reduce(production) => {
                parse.top_symbol = Some(parser.grammar().head(production));
                call.write_int(call.address(1), parser.grammar().body(production).len() as i32)?;
                production.number() as i64
            }
        };
        self.record_move(call, made, lookahead == Lookahead::Unread)?;
        Ok(number)
    }

    fn take_scanners_place(&mut self) -> Option<InputPlace> {
        self.scanning.as_mut()?.last_place.take()
    }

    /// Notes where the token stands that `yylex` has just returned.
    pub(super) fn has_read(&mut self, call: &mut Call) -> Answer {
        let scanners_place = self.take_scanners_place();
        let (parse, code) = (self.parsing()?.parse(call)?, call.integer(0) as i32);
        parse.tokens_read += 1;
        parse.place = scanners_place.or_else(|| read_by_hand(call, parse.before_reading, code));
        self.record_token(call, code)?;
        Ok(0)
    }

    pub(super) fn fail_reduction(&mut self, call: &mut Call) -> Answer {
        self.parsing()?.parse(call)?.driver.fail_reduction();
        self.record_failure(call)?;
        Ok(0)
    }

    fn report_syntax_error(&mut self, call: &mut Call, code: i32) -> Result<(), Interrupt> {
        let Some(parsing) = &mut self.parsing else { return Ok(()) };
        let parser = parsing.parser;
        let listed = parsing.parse(call)?.driver.listed_terminals();
        parsing.message = message_for_yyerror(parser, code, listed);
        if !self.errors.wants_more() {
            return Ok(());
        }
        let parse = parsing.parse(call)?;
        let rejection = Rejection {
            parser,
            code,
            expected: parse.driver.expected_terminals(),
            tokens_read: parse.tokens_read,
        };
        call.flush_output()?;
        let input = parse.place.clone().map(|InputPlace { input, range }| match input {
            InputText::Transcript(number) => {
                let transcript = &call.transcripts()[number];
                (&transcript.name[..], &transcript.bytes[..], range)
            }
            InputText::Buffer(number) => {
                let text = self.scanning.as_ref().map(|scanning| scanning.own_text(number));
                ("the scanner's input", text.unwrap_or_default(), range)
            }
        });
        self.errors.report(rejection, input);
        Ok(())
    }
}

/// What a `yylex` that is written by hand has read for its last token, without the blanks before.
fn read_by_hand(call: &Call, before: Option<(usize, usize)>, code: i32) -> Option<InputPlace> {
    let number = call.last_transcript()?;
    let bytes = &call.transcripts()[number].bytes;
    let start = match before {
        Some((same, length)) if same == number => length.min(bytes.len()),
        _ => 0,
    };
    let read = &bytes[start..];
    let length = match read.last() {
        Some(&last) if i32::from(last) == code || last == b'\n' && code == 0 => 1,
        _ if code == 0 => 0,
        // It takes its tokens from somewhere else, such as a string that was read before.
        None => return None,
        Some(_) => read.trim_ascii_start().len(),
    };
    let range = bytes.len() - length..bytes.len();
    Some(InputPlace { input: InputText::Transcript(number), range })
}
