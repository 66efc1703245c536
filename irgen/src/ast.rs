//! The syntax tree: one vector in postorder, which is the order in which the parsers' actions make
//! it.

use crate::types::{BinaryOp, Scalar, UnaryOp};
use complab_source::Span;

/// What a node is. The comment on each lists its children; those in brackets may be absent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// statements
    Program,
    /// statements
    Block,
    /// `Variable`s and `Prototype`s, with the `Type` first or last
    Declaration,
    /// `Name`, `Dimension`s, \[initialiser\]
    Variable,
    /// \[size\]
    Dimension,
    /// initialisers
    List,
    /// `Name`, `Parameter`s
    Prototype,
    /// `Type`, \[`Name`\], `Dimension`s
    Parameter,
    /// `Type`, `Prototype`, `Block`
    Function,
    /// `Specifier`s
    Type,
    /// expression
    Expression,
    Empty,
    /// condition, statement, \[statement\]
    If,
    /// condition, body
    While,
    /// body, condition
    Do,
    /// body, condition
    Repeat,
    /// statement, condition or `Empty`, step or `Empty`, body
    For,
    /// `Name`, first, last, body. The operator steps the counter.
    Count(BinaryOp),
    /// value, `Block`
    Switch,
    /// value
    Case,
    Default,
    Break,
    Continue,
    /// \[value\]
    Return,
    /// values, perhaps joined by `Comma`s
    Print,
    /// values
    Write,
    /// values
    WriteLine,
    /// targets, perhaps joined by `Comma`s
    Read,

    /// The leaves hold a spelling, and the checker turns a `Name` into a `Symbol` and a `Callee`
    /// into a `Called`.
    Name,
    Callee,
    Literal,
    Specifier,
    /// These hold a symbol.
    Symbol,
    Called,
    /// Made up by error recovery.
    Missing,

    Binary(BinaryOp),
    Unary(UnaryOp),
    Plus,
    And,
    Or,
    /// condition, value, value
    Conditional,
    Comma,
    /// target, value
    Assign,
    /// target, value
    Compound(BinaryOp),
    /// target
    PreStep(BinaryOp),
    /// target
    PostStep(BinaryOp),
    /// `Type`, value
    Cast,
    /// `Callee`, arguments
    Call,
    /// array, index
    Index,
    Address,
}

/// The kinds by the names that the grammars' actions and the printed tree use. Binary operators go
/// by their symbols.
const NAMES: [(&str, Kind); 50] = [
    ("program", Kind::Program),
    ("block", Kind::Block),
    ("declaration", Kind::Declaration),
    ("variable", Kind::Variable),
    ("dimension", Kind::Dimension),
    ("list", Kind::List),
    ("prototype", Kind::Prototype),
    ("parameter", Kind::Parameter),
    ("function", Kind::Function),
    ("type", Kind::Type),
    ("expression", Kind::Expression),
    ("empty", Kind::Empty),
    ("if", Kind::If),
    ("while", Kind::While),
    ("do", Kind::Do),
    ("repeat", Kind::Repeat),
    ("for", Kind::For),
    ("for-to", Kind::Count(BinaryOp::Add)),
    ("for-downto", Kind::Count(BinaryOp::Subtract)),
    ("switch", Kind::Switch),
    ("case", Kind::Case),
    ("default", Kind::Default),
    ("break", Kind::Break),
    ("continue", Kind::Continue),
    ("return", Kind::Return),
    ("print", Kind::Print),
    ("write", Kind::Write),
    ("writeln", Kind::WriteLine),
    ("read", Kind::Read),
    ("name", Kind::Name),
    ("literal", Kind::Literal),
    ("specifier", Kind::Specifier),
    ("real/", Kind::Binary(BinaryOp::RealDivide)),
    ("uminus", Kind::Unary(UnaryOp::Negate)),
    ("!", Kind::Unary(UnaryOp::Not)),
    ("~", Kind::Unary(UnaryOp::Complement)),
    ("uplus", Kind::Plus),
    ("&&", Kind::And),
    ("||", Kind::Or),
    ("?", Kind::Conditional),
    (",", Kind::Comma),
    ("=", Kind::Assign),
    ("pre++", Kind::PreStep(BinaryOp::Add)),
    ("pre--", Kind::PreStep(BinaryOp::Subtract)),
    ("post++", Kind::PostStep(BinaryOp::Add)),
    ("post--", Kind::PostStep(BinaryOp::Subtract)),
    ("cast", Kind::Cast),
    ("call", Kind::Call),
    ("[]", Kind::Index),
    ("address", Kind::Address),
];

impl Kind {
    pub fn named(name: &str) -> Option<Kind> {
        let listed = NAMES.iter().find(|(known, _)| *known == name).map(|&(_, kind)| kind);
        let compound =
            || name.strip_suffix('=').and_then(BinaryOp::from_symbol).map(Kind::Compound);
        listed.or_else(|| BinaryOp::from_symbol(name).map(Kind::Binary)).or_else(compound)
    }

    pub fn name(self) -> &'static str {
        NAMES.iter().find(|(_, kind)| *kind == self).map_or("?", |(name, _)| name)
    }

    #[inline]
    pub fn is_leaf(self) -> bool {
        use Kind::*;
        matches!(self, Name | Callee | Literal | Specifier | Symbol | Called | Missing)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeId(pub u32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub kind: Kind,
    /// Set by the checker: the type of an expression or of its elements, or the type that a `Type`
    /// names.
    pub ty: Scalar,
    /// A leaf's spelling or symbol. For any other node, the first node of its subtree.
    pub data: u32,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ast {
    pub nodes: Vec<Node>,
}

impl std::ops::Index<NodeId> for Ast {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl std::ops::IndexMut<NodeId> for Ast {
    #[inline]
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.0 as usize]
    }
}

impl Ast {
    pub fn root(&self) -> NodeId {
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// The first node of a subtree, which is its leftmost leaf.
    #[inline]
    pub fn first(&self, id: NodeId) -> NodeId {
        if self[id].kind.is_leaf() { id } else { NodeId(self[id].data) }
    }

    /// Brings a subtree into the cache. A walk jumps backwards through it, which the processor
    /// cannot foresee.
    pub fn prefetch(&self, id: NodeId) {
        let nodes = &self.nodes[self.first(id).0 as usize..id.0 as usize];
        std::hint::black_box(
            nodes.iter().step_by(64 / size_of::<Node>()).fold(0, |all, node| all ^ node.data),
        );
    }

    /// The last child, which stands just before its parent. For `-x` or `(int) x` it is the
    /// operand.
    #[inline]
    pub fn last_child(&self, id: NodeId) -> NodeId {
        NodeId(id.0 - 1)
    }

    /// The children from the right, which is the order in which the array gives them.
    #[inline]
    pub fn children_reversed(&self, id: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        let first = self.first(id).0;
        let before = move |next: NodeId| (next.0 > first).then(|| NodeId(next.0 - 1));
        std::iter::successors(before(id), move |&child| before(self.first(child)))
    }

    pub fn children(&self, id: NodeId) -> Vec<NodeId> {
        let mut children: Vec<NodeId> = self.children_reversed(id).collect();
        children.reverse();
        children
    }

    /// The last `N` children, from the left.
    #[inline]
    pub fn parts<const N: usize>(&self, id: NodeId) -> [NodeId; N] {
        let mut parts = [id; N];
        let mut next = id;
        for part in parts.iter_mut().rev() {
            *part = NodeId(next.0 - 1);
            next = self.first(*part);
        }
        parts
    }

    /// The condition and the branches of an `If`.
    pub fn branches(&self, id: NodeId) -> (NodeId, NodeId, Option<NodeId>) {
        let [before_last, last] = self.parts(id);
        if self.first(before_last) == self.first(id) {
            return (before_last, last, None);
        }
        (self.parts::<3>(id)[0], before_last, Some(last))
    }

    /// The values of a `Print` or the targets of a `Read`.
    pub fn listed(&self, id: NodeId) -> Vec<NodeId> {
        let mut items = Vec::new();
        for mut child in self.children_reversed(id) {
            while self[child].kind == Kind::Comma {
                let [left, right] = self.parts(child);
                items.push(right);
                child = left;
            }
            items.push(child);
        }
        items.reverse();
        items
    }

    /// The `Type` of a `Declaration`.
    pub fn type_of(&self, declaration: NodeId) -> NodeId {
        let mut children = self.children_reversed(declaration);
        children
            .find(|&child| self[child].kind == Kind::Type)
            .expect("every grammar gives a declaration its type")
    }

    /// The initialiser of a `Variable`.
    pub fn initialiser(&self, variable: NodeId) -> Option<NodeId> {
        let [last] = self.parts(variable);
        (last != self.first(variable) && self[last].kind != Kind::Dimension).then_some(last)
    }
}
