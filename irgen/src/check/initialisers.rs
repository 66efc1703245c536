//! Initialisers, with C's rules for nested and omitted braces.

use super::{Checker, Literal, WithMessage};
use crate::ast::{Kind, NodeId};
use crate::symbols::{OPEN, SymbolId};
use crate::types::Scalar;
use complab_source::Code;

/// An element that an initialiser sets, by its place in the flattened array.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Element {
    Value(u32, NodeId),
    Byte(u32, u8),
}

impl Element {
    pub fn place(self) -> u32 {
        let (Element::Value(place, _) | Element::Byte(place, _)) = self;
        place
    }
}

/// An open pair of braces, and the part of the array that it fills.
struct Braces {
    /// The items not yet placed, last first.
    items: Vec<NodeId>,
    /// How many dimensions lie outside it.
    depth: usize,
    next: u64,
    end: u64,
}

impl Checker<'_> {
    pub fn initialise(&mut self, symbol: SymbolId, initialiser: NodeId) {
        let (ty, rank) =
            (self.program.symbols[symbol].ty, self.program.symbols.dimensions(symbol).len());
        let is_list = self.program.ast[initialiser].kind == Kind::List;
        if rank == 0 && !is_list {
            let fact = self.value(initialiser);
            self.check_conversion(fact, ty);
            if self.program.symbols[symbol].is_const
                && let Some(value) = fact.constant
                && let Ok(value) = value.convert(ty)
            {
                self.constants.insert(symbol, value);
            }
        } else if is_list && rank > 0 || rank == 1 && self.string_for(ty, initialiser).is_some() {
            self.place_elements(symbol, initialiser);
        } else if ty != Scalar::Error {
            let message = if is_list {
                "a list in braces initialises an array"
            } else {
                "an array is initialised by a list in braces"
            };
            self.report_error(Code::Declaration, initialiser, message);
        }
    }

    /// The bytes of `node`, if it is a string that can fill an array of `ty`.
    fn string_for(&mut self, ty: Scalar, node: NodeId) -> Option<Box<[u8]>> {
        if ty != Scalar::Char || self.program.ast[node].kind != Kind::Literal {
            return None;
        }
        match self.literal(node)? {
            Literal::Text(bytes) => Some(bytes.clone()),
            Literal::Scalar(_) => None,
        }
    }

    fn place_elements(&mut self, symbol: SymbolId, initialiser: NodeId) {
        let (ty, mut dimensions) =
            (self.program.symbols[symbol].ty, self.program.symbols.dimensions(symbol).to_vec());
        let rank = dimensions.len();
        // The number of elements inside each depth.
        let mut sizes = vec![1u64; rank + 1];
        for depth in (0..rank).rev() {
            sizes[depth] = sizes[depth + 1].saturating_mul(dimensions[depth].into());
        }
        sizes[0] =
            if dimensions[0] == OPEN { i32::MAX as u64 / u64::from(ty.width()) } else { sizes[0] };

        let mut elements = Vec::new();
        let mut reached = 0;
        let mut open = vec![Braces { items: vec![initialiser], depth: 0, next: 0, end: sizes[0] }];

        while let Some(braces) = open.last_mut() {
            let Some(item) = braces.items.pop() else {
                open.pop();
                continue;
            };
            let start = braces.next;
            if start >= braces.end {
                if ty != Scalar::Error {
                    self.report_error(
                        Code::Declaration,
                        item,
                        "there are more initialisers than elements",
                    );
                }
                return;
            }
            let inner = if item == initialiser { 0 } else { braces.depth + 1 };
            let is_list = self.program.ast[item].kind == Kind::List;
            let string = if braces.depth < rank { self.string_for(ty, item) } else { None };
            let depth = match string {
                _ if is_list => {
                    (inner.min(rank)..rank).find(|&depth| start % sizes[depth] == 0).unwrap_or(rank)
                }
                Some(_) => rank - 1,
                None => rank,
            };
            let end = start.saturating_add(sizes[depth]);
            braces.next = end;
            if is_list {
                open.push(Braces {
                    items: self.program.ast.children_reversed(item).collect(),
                    depth,
                    next: start,
                    end,
                });
                reached = reached.max(if depth == 0 { 0 } else { start + 1 });
            } else if let Some(bytes) = string {
                if bytes.len() as u64 > sizes[depth] {
                    self.report_error(
                        Code::Declaration,
                        item,
                        "this string is longer than its array",
                    );
                    return;
                }
                let with_end = bytes.iter().chain(&[0]).zip(start..end);
                elements.extend(with_end.map(|(&byte, place)| Element::Byte(place as u32, byte)));
            } else {
                let fact = self.value(item);
                self.check_conversion(fact, ty);
                elements.push(Element::Value(start as u32, item));
            }
        }
        if dimensions[0] == OPEN {
            reached = reached.max(elements.last().map_or(0, |last| u64::from(last.place()) + 1));
            if reached == 0 {
                self.report(Code::Declaration, initialiser, |_, blank| {
                    blank.with_message("an array has at least one element")
                });
            }
            dimensions[0] = reached.div_ceil(sizes[1]).max(1) as u32;
            self.program.symbols.set_shape(symbol, dimensions);
        }
        self.program.elements.insert(symbol, elements);
    }
}
