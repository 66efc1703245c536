//! A yacc file with its table.

mod conflicts;
mod settings;

pub(crate) use settings::{Messages, Settings, ValueType};

use crate::files::File;
use complab_parser::internal::{Lookahead, YaccFile, YaccToken};
use complab_parser::{Grammar, LrTable, Symbol};
use complab_source::Diagnostics;
use rustc_hash::FxHashMap;

pub(crate) struct Parser<'a> {
    pub file: File<'a>,
    pub yacc: YaccFile,
    pub settings: Settings,
    pub table: LrTable,
    /// By what `yylex` returns.
    terminals: FxHashMap<i32, Symbol>,
    /// By terminal: its place among the tokens.
    places: FxHashMap<Symbol, usize>,
}

impl<'a> Parser<'a> {
    pub fn read(file: File<'a>, max_states: usize, diagnostics: &mut Diagnostics) -> Option<Self> {
        let yacc = YaccFile::read(file.text, diagnostics)?;
        let settings = Settings::read(file, &yacc, diagnostics)?;
        let table = match yacc.reading.lr_table(settings.method, max_states) {
            Ok(table) => table,
            Err(limit) => {
                diagnostics.push(limit.into());
                return None;
            }
        };
        let (mut terminals, mut places) = (FxHashMap::default(), FxHashMap::default());
        terminals.insert(0, yacc.reading.grammar.end());
        for (place, token) in yacc.tokens.iter().enumerate() {
            if let Some(terminal) = token.terminal {
                terminals.insert(token.code, terminal);
                places.insert(terminal, place);
            }
        }
        let parser = Parser { file, yacc, settings, table, terminals, places };
        conflicts::warn(&parser, diagnostics);
        Some(parser)
    }

    pub fn grammar(&self) -> &Grammar {
        &self.yacc.reading.grammar
    }

    /// What a value of `yychar` means.
    pub fn lookahead(&self, code: i32) -> Lookahead {
        const YYEMPTY: i32 = -2;
        match self.terminals.get(&code.max(0)) {
            _ if code == YYEMPTY => Lookahead::Unread,
            Some(&terminal) => Lookahead::Terminal(terminal),
            None => Lookahead::Unknown,
        }
    }

    /// Puts terminals in the order of their declarations, with the end of the input first.
    pub fn sort(&self, terminals: &mut [Symbol]) {
        let end = self.grammar().end();
        terminals.sort_by_key(|&terminal| (terminal != end, self.places.get(&terminal).copied()));
    }

    pub fn token_of(&self, terminal: Symbol) -> Option<&YaccToken> {
        Some(&self.yacc.tokens[*self.places.get(&terminal)?])
    }

    /// A symbol as the file writes it.
    pub fn name(&self, symbol: Symbol) -> &str {
        match self.token_of(symbol) {
            Some(token) => self.file.at(token.span),
            None => self.grammar().name(symbol),
        }
    }

    /// The name of a token that C code can use. A character has none.
    pub fn identifier(&self, token: &YaccToken) -> Option<String> {
        let name = self.file.at(token.span);
        is_identifier(name).then(|| format!("{}{name}", self.settings.token_prefix))
    }

    /// The member of the union that holds the value of a symbol.
    pub fn tag(&self, symbol: Symbol) -> Option<&'a str> {
        Some(self.file.at(self.yacc.tags[symbol.index()]?).trim())
    }
}

pub(crate) fn is_identifier(word: &str) -> bool {
    !word.starts_with(|c: char| c.is_ascii_digit())
        && !word.is_empty()
        && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}
