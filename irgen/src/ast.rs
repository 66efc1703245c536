//! The syntax tree: one vector in postorder, which is the order in which the parsers' actions make
//! it.

use crate::operators::{BinaryOp, UnaryOp};
use crate::types::Type;
use complab_source::Span;

/// What a node is. The comment on each lists its children; those in brackets may be absent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// statements
    Program,
    /// statements
    Block,
    /// `Variable`s, with the `Type` first or last
    Declaration,
    /// The parts of a declarator, \[initialiser\]. The parts are `Pointer`s, then a `Name` or a
    /// `Group`, then `Dimension`s and `Parameters`.
    Variable,
    /// `Specifier`s
    Pointer,
    /// the parts of a declarator in parentheses
    Group,
    /// `Specifier`s, \[size\]
    Dimension,
    /// `Parameter`s, \[`Ellipsis`\]
    Parameters,
    /// `Type`, the parts of a declarator
    Parameter,
    Ellipsis,
    /// `Type`, the parts of a declarator that has no name
    TypeName,
    /// `Type`, `Variable`, the `Declaration`s of old-style parameters, `Block`
    Function,
    /// `Specifier`s, `Struct`s, `Union`s and `Enum`s
    Type,
    /// \[`Name`\], \[`Members`\]
    Struct,
    Union,
    Enum,
    /// `Declaration`s or `Enumerator`s
    Members,
    /// `Name`, \[value\]
    Enumerator,
    /// \[`Variable`\], width
    BitField,
    /// initialisers
    List,
    /// `Field`s and `Element`s, initialiser
    Designated,
    /// `Member`
    Field,
    /// index
    Element,
    /// condition, message
    Assertion,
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
    /// value, body
    Switch,
    /// `Case`, `Default` or `Label`, statement
    Labelled,
    /// `Name`
    Label,
    /// `Name`
    Goto,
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

    /// targets
    ReadLine,
    /// value, `Arm`s, \[statement\]. Unlike in a `Switch`, one arm never runs into the next.
    Selection,
    /// values and `Range`s, statement
    Arm,
    /// records, statement
    With,

    /// `Variable`s, \[type\], \[initial value\]. A type is a `Name`, a `Range`, or one of the next
    /// three.
    Variables,
    /// the types of the indices, the type of the elements
    ArrayType,
    /// `Variables`
    RecordType,
    /// `Variable`s
    Enumeration,
    /// `Name`, value
    Constant,
    /// `Name`, type, value
    TypedConstant,
    /// `Name`, type
    TypeDefinition,
    /// `Heading`, declarations and statements. It may stand inside another.
    Routine,
    /// `Heading`
    Forward,
    /// `Name`, `ValueParameters` and `VarParameters`, \[type of the result\]
    Heading,
    /// `Variable`s, \[type\]
    ValueParameters,
    VarParameters,

    /// The leaves hold a spelling. The checker turns a `Name` into a `Symbol`.
    Name,
    Member,
    Literal,
    Specifier,
    /// This leaf holds a symbol.
    Symbol,
    /// So does this one: a routine that is called with no brackets.
    BareCall,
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
    /// `TypeName`, value
    Cast,
    /// `TypeName`, `List`
    CompoundLiteral,
    /// function, arguments
    Call,
    /// array, index
    Index,
    /// record, `Member`
    Dot,
    /// pointer, `Member`
    Arrow,
    Address,
    Dereference,
    /// `TypeName` or expression
    SizeOf,
    AlignOf,
    Odd,
    /// value, values and `Range`s
    In,
    /// first, last
    Range,
    /// value, width, \[decimal places\]
    Width,
    /// `Name`, value
    FieldValue,
    /// This action makes no node. It notes that the last one stands in brackets.
    Brackets,
}

/// The kinds by the names that the grammars' actions and the printed tree use. Binary operators go
/// by their symbols.
const NAMES: &[(&str, Kind)] = &[
    ("program", Kind::Program),
    ("block", Kind::Block),
    ("declaration", Kind::Declaration),
    ("variable", Kind::Variable),
    ("dimension", Kind::Dimension),
    ("list", Kind::List),
    ("pointer", Kind::Pointer),
    ("group", Kind::Group),
    ("parameters", Kind::Parameters),
    ("ellipsis", Kind::Ellipsis),
    ("type-name", Kind::TypeName),
    ("struct", Kind::Struct),
    ("union", Kind::Union),
    ("enum", Kind::Enum),
    ("members", Kind::Members),
    ("enumerator", Kind::Enumerator),
    ("bit-field", Kind::BitField),
    ("designated", Kind::Designated),
    ("field", Kind::Field),
    ("element", Kind::Element),
    ("assertion", Kind::Assertion),
    ("labelled", Kind::Labelled),
    ("label", Kind::Label),
    ("goto", Kind::Goto),
    ("member", Kind::Member),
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
    ("deref", Kind::Dereference),
    (".", Kind::Dot),
    ("->", Kind::Arrow),
    ("compound", Kind::CompoundLiteral),
    ("sizeof", Kind::SizeOf),
    ("alignof", Kind::AlignOf),
    ("readln", Kind::ReadLine),
    ("selection", Kind::Selection),
    ("arm", Kind::Arm),
    ("with", Kind::With),
    ("variables", Kind::Variables),
    ("array", Kind::ArrayType),
    ("record", Kind::RecordType),
    ("enumeration", Kind::Enumeration),
    ("constant", Kind::Constant),
    ("typed-constant", Kind::TypedConstant),
    ("type-definition", Kind::TypeDefinition),
    ("routine", Kind::Routine),
    ("forward", Kind::Forward),
    ("heading", Kind::Heading),
    ("value-parameters", Kind::ValueParameters),
    ("var-parameters", Kind::VarParameters),
    ("odd", Kind::Odd),
    ("in", Kind::In),
    ("range", Kind::Range),
    ("width", Kind::Width),
    ("field-value", Kind::FieldValue),
    ("brackets", Kind::Brackets),
];

impl Kind {
    pub fn named(name: &str) -> Option<Kind> {
        let listed = NAMES.iter().find(|(known, _)| *known == name).map(|&(_, kind)| kind);
        let compound =
            || name.strip_suffix('=').and_then(BinaryOp::from_symbol).map(Kind::Compound);
        // `&&` and `||` are listed, so only a listing has those operators.
        let kind =
            listed.or_else(|| BinaryOp::from_symbol(name).map(Kind::Binary)).or_else(compound);
        kind.filter(|kind| !matches!(kind, Kind::Compound(op) if op.gives_truth()))
    }

    pub fn name(self) -> &'static str {
        NAMES.iter().find(|(_, kind)| *kind == self).map_or("?", |(name, _)| name)
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMES.iter().map(|&(name, _)| name)
    }

    /// As an action writes it.
    pub fn written(self) -> String {
        match self {
            Kind::Binary(op) if op != BinaryOp::RealDivide => op.symbol().into(),
            Kind::Compound(op) => format!("{}=", op.symbol()),
            _ => self.name().into(),
        }
    }

    #[inline]
    pub fn is_leaf(self) -> bool {
        use Kind::*;
        matches!(self, Name | Member | Literal | Specifier | Symbol | BareCall | Missing)
    }

    /// Whether evaluating such a node can change a variable.
    pub fn has_side_effect(self) -> bool {
        use Kind::*;
        matches!(self, Assign | Compound(_) | PreStep(_) | PostStep(_) | Call | BareCall)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeId(pub u32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub kind: Kind,
    pub is_in_brackets: bool,
    /// Set by the checker: the type of an expression, or the type that a `TypeName` names.
    pub ty: Type,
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

    /// The initialiser of a `Variable`: what follows the name and its brackets.
    pub fn initialiser(&self, variable: NodeId) -> Option<NodeId> {
        let mut parts = self.children_reversed(variable);
        let (last, before) = (parts.next()?, parts.next()?);
        let is_suffix = matches!(self[last].kind, Kind::Dimension | Kind::Parameters);
        if is_suffix || self[before].kind == Kind::Pointer { None } else { Some(last) }
    }

    /// The leaf that a declarator declares.
    pub fn declared_name(&self, mut declarator: NodeId) -> Option<NodeId> {
        loop {
            let first = self.first(declarator);
            if self[declarator].kind == Kind::Variable
                && first.0 + 1 == declarator.0
                && self[first].kind.is_leaf()
            {
                return Some(first);
            }
            let is_core =
                |part: &NodeId| self[*part].kind == Kind::Group || self[*part].kind.is_leaf();
            let core = self.children(declarator).into_iter().find(is_core)?;
            if self[core].kind.is_leaf() {
                return Some(core);
            }
            declarator = core;
        }
    }

    /// Whether a tree that has not been checked has the body of a function with this spelling.
    pub fn defines_function(&self, name: u32) -> bool {
        let nodes = (0..self.nodes.len() as u32).map(NodeId);
        let functions = nodes.filter(|&node| self[node].kind == Kind::Function);
        let mut leaves = functions.filter_map(|node| self.declared_name(self.children(node)[1]));
        leaves.any(|leaf| self[leaf].kind == Kind::Name && self[leaf].data == name)
    }

    /// The first child of a kind.
    pub fn child(&self, id: NodeId, kind: Kind) -> Option<NodeId> {
        self.children_reversed(id).filter(|&child| self[child].kind == kind).last()
    }

    /// The last assignment or call in a subtree. The nodes stand in the order of evaluation.
    pub fn last_side_effect(&self, id: NodeId) -> Option<NodeId> {
        (self.first(id).0..=id.0).map(NodeId).rfind(|&inner| self[inner].kind.has_side_effect())
    }

    /// Whether a subtree has an assignment or a call.
    pub fn has_side_effect(&self, id: NodeId) -> bool {
        self.last_side_effect(id).is_some()
    }

    /// Adds the tree of another file. Returns its root.
    pub fn append(&mut self, mut other: Ast) -> NodeId {
        if self.nodes.is_empty() {
            *self = other;
            return self.root();
        }
        for node in other.nodes.iter_mut().filter(|node| !node.kind.is_leaf()) {
            node.data += self.nodes.len() as u32;
        }
        self.nodes.append(&mut other.nodes);
        self.root()
    }
}
