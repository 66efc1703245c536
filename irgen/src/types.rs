//! The scalar types, the operators, and C's rules for combining them.

/// The type of one value, from narrow to wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Scalar {
    Bool,
    Char,
    Short,
    Int,
    Long,
    Float,
    /// A constant such as `1.5`, and arithmetic with one. It has C's double precision, but is shown
    /// as the textbook's `float`, so `x = i * 1.5` needs no conversion besides `(float) i`.
    Real,
    Double,
    /// In a file that declares nothing: whatever the value is at run time.
    Any,
    Void,
    /// An error was reported, so nothing more is said of this value.
    Error,
}

impl Scalar {
    pub const DECLARABLE: [Scalar; 8] = [
        Scalar::Bool,
        Scalar::Char,
        Scalar::Short,
        Scalar::Int,
        Scalar::Long,
        Scalar::Float,
        Scalar::Double,
        Scalar::Void,
    ];

    pub fn name(self) -> &'static str {
        ["bool", "char", "short", "int", "long", "float", "float", "double", "untyped", "void", "?"]
            [self as usize]
    }

    pub fn named(name: &str) -> Option<Scalar> {
        Scalar::DECLARABLE.into_iter().find(|scalar| scalar.name() == name)
    }

    /// The size in bytes.
    pub fn width(self) -> u32 {
        [1, 1, 2, 4, 8, 4, 8, 8, 4, 0, 1][self as usize]
    }

    pub fn is_integer(self) -> bool {
        self <= Scalar::Long
    }

    pub fn is_floating(self) -> bool {
        matches!(self, Scalar::Float | Scalar::Real | Scalar::Double)
    }

    /// C's integer promotion.
    pub fn promoted(self) -> Scalar {
        self.max(Scalar::Int)
    }

    /// C's usual arithmetic conversions.
    pub fn common(self, other: Scalar) -> Scalar {
        self.max(other).promoted()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Pascal's `/`, whose result is never whole.
    RealDivide,
    Remainder,
    Power,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitOr,
    BitXor,
    Equal,
    NotEqual,
    Less,
    GreaterOrEqual,
    Greater,
    LessOrEqual,
    /// `&&` and `||` of two values, in a listing. The source languages jump instead.
    Both,
    Either,
}

impl BinaryOp {
    const ALL: [(BinaryOp, &str); 20] = {
        use BinaryOp::*;
        [
            (Add, "+"),
            (Subtract, "-"),
            (Multiply, "*"),
            (Divide, "/"),
            (RealDivide, "/"),
            (Remainder, "%"),
            (Power, "↑"),
            (ShiftLeft, "<<"),
            (ShiftRight, ">>"),
            (BitAnd, "&"),
            (BitOr, "|"),
            (BitXor, "^"),
            (Equal, "=="),
            (NotEqual, "!="),
            (Less, "<"),
            (GreaterOrEqual, ">="),
            (Greater, ">"),
            (LessOrEqual, "<="),
            (Both, "&&"),
            (Either, "||"),
        ]
    };

    pub fn symbol(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn from_symbol(symbol: &str) -> Option<BinaryOp> {
        Self::ALL.iter().find(|(_, known)| *known == symbol).map(|&(op, _)| op)
    }

    pub fn is_relation(self) -> bool {
        (BinaryOp::Equal as u8..=BinaryOp::LessOrEqual as u8).contains(&(self as u8))
    }

    /// The relation that holds exactly when this one does not, for operands that are not NaN.
    pub fn opposite(self) -> BinaryOp {
        debug_assert!(self.is_relation());
        Self::ALL[self as usize ^ 1].0
    }

    pub fn commutes(self) -> bool {
        use BinaryOp::*;
        matches!(self, Add | Multiply | BitAnd | BitOr | BitXor | Equal | NotEqual)
    }

    pub fn is_shift(self) -> bool {
        matches!(self, BinaryOp::ShiftLeft | BinaryOp::ShiftRight)
    }

    pub fn needs_integers(self) -> bool {
        self.is_shift()
            || matches!(
                self,
                BinaryOp::Remainder | BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor
            )
    }

    /// The type that both operands are brought to.
    pub fn operand_type(self, left: Scalar, right: Scalar) -> Scalar {
        match self {
            _ if self.is_shift() && right <= Scalar::Long => left.promoted(),
            BinaryOp::RealDivide => left.common(right).max(Scalar::Real),
            _ => left.common(right),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum UnaryOp {
    Negate,
    Not,
    Complement,
}

impl UnaryOp {
    /// As three-address code writes it.
    pub fn symbol(self) -> &'static str {
        ["-", "!", "~"][self as usize]
    }

    /// As postfix and the tables write it.
    pub fn name(self) -> &'static str {
        ["uminus", "!", "~"][self as usize]
    }
}
