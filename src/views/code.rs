//! The symbol table, and the views of three-address code.

use crate::json::Json;
use crate::present::Out;
use complab_irgen::{Program, Quadruple, SymbolRow, Triple};
use complab_report::{Listing, Row, Table};

/// The number of the first statement in the list of indirect triples, which keeps it apart from the
/// triples' own.
const FIRST_STATEMENT: usize = 100;

pub fn symbols<'a>(out: &mut Out<'a>, program: &'a Program) {
    let symbols = program.symbols().rows();
    match out {
        Out::Json(json) => json.objects("symbols", symbols, |json, symbol| {
            json.set("name", symbol.name);
            json.set("type", symbol.ty);
            json.set("scope", symbol.scope);
            json.set("width", symbol.width);
            json.set("offset", symbol.offset);
            json.set("kind", symbol.kind);
            json.set("code_name", symbol.code_name);
        }),
        Out::Document(document) => {
            let heads = ["Name", "Kind", "Type", "Scope", "Width", "Offset"];
            document.push(Table::new(&heads, symbols.into_iter().map(symbol_row)).right(&[4, 5]));
        }
    }
}

fn symbol_row(symbol: SymbolRow) -> Row {
    let SymbolRow { name, code_name, kind, ty, scope, width, offset, span, .. } = symbol;
    let name = if name == code_name { name } else { format!("{name} (as {code_name})") };
    let [width, offset] =
        [width, offset].map(|bytes| bytes.map_or(String::new(), |bytes| bytes.to_string()));
    Row::from([name, kind.into(), ty, scope, width, offset]).linked(span.start..span.end)
}

pub fn listing<'a>(out: &mut Out<'a>, program: &'a Program) {
    match out {
        Out::Json(json) => listing_json(json, program),
        Out::Document(document) => {
            let spans =
                || program.listing_spans().iter().map(|span| span.start..span.end).collect();
            document.push(Listing::written_by(|out| program.write_listing(out)).linked(spans));
        }
    }
}

pub fn listing_json(json: &mut Json, program: &Program) {
    listing_lines(json, "tac", program, false);
    listing_lines(json, "declarations", program, true);
}

/// The number of the first row of a table.
fn first_row(program: &Program) -> usize {
    program.first_number().unwrap_or(0) as usize
}

/// Either the listing's declarations, or its other lines.
fn listing_lines(json: &mut Json, key: &str, program: &Program, declarations: bool) {
    json.key(key);
    json.open("[");
    // The error only ends the loop early. `json` keeps its cause.
    let _ = program.each_listing_line(|line, is_declaration| {
        if is_declaration == declarations {
            json.value(line);
        }
        if json.has_failed() { Err(()) } else { Ok(()) }
    });
    json.close("]");
}

pub fn quadruples<'a>(out: &mut Out<'a>, program: &'a Program) {
    match out {
        Out::Json(json) => json.objects("quadruples", program.quadruples(), |json, quadruple| {
            json.set("op", quadruple.op);
            json.set("arg1", quadruple.arg1);
            json.set("arg2", quadruple.arg2);
            json.set("result", quadruple.result);
        }),
        Out::Document(document) => {
            let rows =
                (first_row(program)..).zip(program.quadruples()).map(|(number, quadruple)| {
                    let Quadruple { op, arg1, arg2, result, span, .. } = quadruple;
                    let [arg1, arg2, result] = [arg1, arg2, result].map(Option::unwrap_or_default);
                    Row::from([format!("({number})"), op, arg1, arg2, result])
                        .linked(span.start..span.end)
                });
            document.push(Table::new(&["#", "op", "arg1", "arg2", "result"], rows).right(&[0]));
        }
    }
}

pub fn triples<'a>(out: &mut Out<'a>, program: &'a Program) {
    match out {
        Out::Json(json) => triples_json(json, program.triples()),
        Out::Document(document) => {
            let rows = (first_row(program)..)
                .zip(program.triples())
                .map(|(number, triple)| triple_row(Vec::new(), number, triple));
            document.push(Table::new(&["#", "op", "arg1", "arg2"], rows).right(&[0]));
        }
    }
}

/// The triples beside the list of statements that points to them.
pub fn indirect_triples<'a>(out: &mut Out<'a>, program: &'a Program) {
    let first_statement = program.first_number().map_or(FIRST_STATEMENT, |first| first as usize);
    match out {
        Out::Json(json) => json.object("indirect_triples", |json| {
            json.objects("statements", 0..program.triples().count(), |json, number| {
                json.set("statement", first_statement + number);
                json.set("triple", number);
            });
            triples_json(json, program.indirect_triples());
        }),
        Out::Document(document) => {
            let rows = program.indirect_triples().enumerate().map(move |(number, triple)| {
                let gap = "  ".into();
                triple_row(
                    vec![(first_statement + number).to_string(), format!("({number})"), gap],
                    number,
                    triple,
                )
            });
            let heads = ["Statement", "Triple", "", "#", "op", "arg1", "arg2"];
            document.push(Table::new(&heads, rows).right(&[0, 1, 3]));
        }
    }
}

fn triples_json(json: &mut Json, triples: impl Iterator<Item = Triple>) {
    json.objects("triples", triples, |json, triple| {
        json.set("op", triple.op);
        json.set("arg1", triple.arg1);
        json.set("arg2", triple.arg2);
    });
}

/// A row that starts with `cells`, and goes on with the triple.
fn triple_row(mut cells: Vec<String>, number: usize, triple: Triple) -> Row {
    let Triple { op, arg1, arg2, span, .. } = triple;
    cells.extend([format!("({number})"), op, arg1.unwrap_or_default(), arg2.unwrap_or_default()]);
    Row::from(cells).linked(span.start..span.end)
}
