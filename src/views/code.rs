//! The symbol table and the views of three-address code.

use crate::json::{self, Object};
use complab_irgen::{Program, Quadruple, SymbolRow, Triple};
use complab_report::{Row, Table};
use serde_json::json;
use std::io;

/// The number of the first statement in the list of indirect triples, which keeps it apart from the
/// triples' own.
const FIRST_STATEMENT: usize = 100;

pub fn symbols_json(object: &mut Object, program: &Program) -> io::Result<()> {
    let entry = |SymbolRow { name, code_name, kind, ty, scope, width, offset, .. }| json!({"name": name, "type": ty, "scope": scope, "width": width, "offset": offset, "kind": kind, "code_name": code_name});
    object.array("symbols", program.symbols().rows().into_iter().map(entry))
}

pub fn symbols_table(program: &Program) -> Table<'_> {
    let row = |SymbolRow { name, code_name, kind, ty, scope, width, offset, span, .. }| {
        let [width, offset] =
            [width, offset].map(|bytes| bytes.map_or(String::new(), |bytes| bytes.to_string()));
        let name = if name == code_name { name } else { format!("{name} (as {code_name})") };
        Row::from([name, kind.into(), ty, scope, width, offset]).linked(span.start..span.end)
    };
    Table::new(
        &["Name", "Kind", "Type", "Scope", "Width", "Offset"],
        program.symbols().rows().into_iter().map(row),
    )
    .right(&[4, 5])
}

/// The code under `tac`, and the declarations that the text adds to it under `declarations`.
pub fn listing_json(object: &mut Object, program: &Program) -> io::Result<()> {
    for (key, declarations) in [("tac", false), ("declarations", true)] {
        let out = object.key(key)?;
        let mut separator = "";
        out.write_all(b"[")?;
        program.each_listing_line(|line, is_declaration| match is_declaration == declarations {
            true => out
                .write_all(std::mem::replace(&mut separator, ",").as_bytes())
                .and_then(|()| json::value(out, line)),
            false => Ok(()),
        })?;
        out.write_all(b"]")?;
    }
    Ok(())
}

pub fn quadruples_json(object: &mut Object, program: &Program) -> io::Result<()> {
    let entry = |Quadruple { op, arg1, arg2, result, .. }| json!({"op": op, "arg1": arg1, "arg2": arg2, "result": result});
    object.array("quadruples", program.quadruples().map(entry))
}

pub fn quadruples_table(program: &Program) -> Table<'_> {
    let row = |(number, Quadruple { op, arg1, arg2, result, span, .. })| {
        let [arg1, arg2, result] = [arg1, arg2, result].map(Option::unwrap_or_default);
        Row::from([format!("({number})"), op, arg1, arg2, result]).linked(span.start..span.end)
    };
    Table::new(&["#", "op", "arg1", "arg2", "result"], (0u64..).zip(program.quadruples()).map(row))
        .right(&[0])
}

fn triples_array(object: &mut Object, program: &Program) -> io::Result<()> {
    object.array(
        "triples",
        program
            .triples()
            .map(|Triple { op, arg1, arg2, .. }| json!({"op": op, "arg1": arg1, "arg2": arg2})),
    )
}

pub fn triples_json(object: &mut Object, program: &Program, indirect: bool) -> io::Result<()> {
    if !indirect {
        return triples_array(object, program);
    }
    object.object("indirect_triples", |object| {
        let statements = program
            .triples()
            .enumerate()
            .map(|(triple, _)| json!({"statement": FIRST_STATEMENT + triple, "triple": triple}));
        object.array("statements", statements)?;
        triples_array(object, program)
    })
}

pub fn triples_table(program: &Program, indirect: bool) -> Table<'_> {
    let skipped = if indirect { 0 } else { 3 };
    let row = move |(number, Triple { op, arg1, arg2, span, .. }): (usize, Triple)| {
        let statement =
            [(FIRST_STATEMENT + number).to_string(), format!("({number})"), "  ".into()];
        let triple =
            [format!("({number})"), op, arg1.unwrap_or_default(), arg2.unwrap_or_default()];
        Row::from(statement.into_iter().skip(skipped).chain(triple).collect::<Vec<_>>())
            .linked(span.start..span.end)
    };
    let heads = ["Statement", "Triple", "", "#", "op", "arg1", "arg2"];
    Table::new(&heads[skipped..], program.triples().enumerate().map(row)).right(if indirect {
        &[0, 1, 3]
    } else {
        &[0]
    })
}
