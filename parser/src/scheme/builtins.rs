//! The functions that an action can call.

use super::printf::formatted;
use super::values::{Arena, Value};
use complab_source::{Code, Diagnostic, Span, excerpt};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Print,
    Printf,
    /// Prints its arguments as a line, with spaces between.
    Emit,
    /// The line that `emit` would print, as a string.
    Gen,
    AddType,
    Error,
    NewTemp,
    NewLabel,
    Node,
    Leaf,
    Max,
    Min,
}

/// What calls change.
#[derive(Default)]
pub(super) struct Counters {
    temporaries: usize,
    labels: usize,
}

pub(super) enum Effect {
    Value(Value),
    Print(Value),
    Fail(String),
}

impl Function {
    pub fn named(name: &str) -> Option<Function> {
        Some(match &name.to_lowercase()[..] {
            "print" | "write" => Function::Print,
            "printf" => Function::Printf,
            "emit" | "println" => Function::Emit,
            "gen" => Function::Gen,
            "addtype" => Function::AddType,
            "error" => Function::Error,
            "newtemp" | "temp" => Function::NewTemp,
            "newlabel" => Function::NewLabel,
            "mknode" | "makenode" | "node" => Function::Node,
            "mkleaf" | "makeleaf" | "leaf" => Function::Leaf,
            "max" => Function::Max,
            "min" => Function::Min,
            _ => return None,
        })
    }

    pub fn unknown(name: &str, span: Span) -> Diagnostic {
        Diagnostic::new(Code::Scheme, span, format!("there is no function `{}`", excerpt(name)))
            .help(
                "the functions are print, printf, emit, gen, error, newtemp, newlabel, mknode, \
                 mkleaf, addtype, max and min",
            )
    }

    pub fn check_count(self, count: usize) -> Result<(), &'static str> {
        match (self, count) {
            (Function::NewTemp | Function::NewLabel, 1..) => Err("this function takes no argument"),
            (Function::AddType | Function::Max | Function::Min, ..=1 | 3..) => {
                Err("this function takes two arguments")
            }
            (Function::Leaf, 0 | 3..) => Err("a leaf takes its value, perhaps after its kind"),
            (Function::Node | Function::Printf, 0) => Err("this function needs an argument"),
            _ => Ok(()),
        }
    }

    pub fn call(
        self,
        arguments: &[Value],
        arena: &mut Arena,
        counters: &mut Counters,
    ) -> Result<Effect, String> {
        let line = |arena: &mut Arena, separator| {
            let parts = [arena.join_all(arguments, separator)?, arena.text("\n")];
            arena.join_all(&parts, "")
        };
        let numbered = |arena: &mut Arena, prefix: char, counter: &mut usize| {
            *counter += 1;
            Effect::Value(arena.text(format!("{prefix}{counter}")))
        };
        Ok(match self {
            Function::Printf if arguments.len() > 1 => {
                Effect::Print(formatted(arguments[0], &arguments[1..], arena)?)
            }
            Function::Print | Function::Printf => Effect::Print(arena.join_all(arguments, "")?),
            Function::Emit => Effect::Print(line(arena, " ")?),
            Function::AddType => Effect::Print(line(arena, ": ")?),
            Function::Gen => Effect::Value(line(arena, " ")?),
            Function::Error => {
                let message = arena.join_all(arguments, "")?;
                Effect::Fail(arena.show(message).chars().take(400).collect())
            }
            Function::NewTemp => numbered(arena, 't', &mut counters.temporaries),
            Function::NewLabel => numbered(arena, 'L', &mut counters.labels),
            Function::Leaf => Effect::Value(arena.node(arguments[arguments.len() - 1], &[])?),
            Function::Node => {
                // Class notes write `mknode(left, '+', right)`, and `mknode(null, id, null)` for a
                // leaf.
                let mut is_null = |value| {
                    matches!(value, Value::Text(_))
                        && ["\"null\"", "\"nil\""]
                            .contains(&&arena.preview(value).to_lowercase()[..])
                };
                let mut parts: Vec<Value> =
                    arguments.iter().copied().filter(|&value| !is_null(value)).collect();
                let label = parts
                    .iter()
                    .position(|part| !matches!(part, Value::Node(_)))
                    .ok_or("a node needs a label")?;
                Effect::Value(arena.node(parts.remove(label), &parts)?)
            }
            Function::Max | Function::Min => {
                let is_less = arena.real(arguments[0])? < arena.real(arguments[1])?;
                Effect::Value(arguments[usize::from(is_less == (self == Function::Max))])
            }
        })
    }
}
