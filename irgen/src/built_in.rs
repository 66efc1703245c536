//! The routines that a program can use without defining them. The interpreter has their code.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BuiltIn {
    Printf,
    Scanf,
    Putchar,
    Puts,
    /// `print` of several values.
    Print,
    /// `read` into an element.
    Read,
    /// `read` of a word into an array of `char`.
    ReadWord,
    Write,
    WriteLine,
}

impl BuiltIn {
    /// The ones that a program may call by name. The others stand behind statements.
    pub const CALLABLE: [&str; 4] = ["printf", "scanf", "putchar", "puts"];

    pub fn named(name: &str) -> Option<BuiltIn> {
        Some(match name {
            "printf" => BuiltIn::Printf,
            "scanf" => BuiltIn::Scanf,
            "putchar" => BuiltIn::Putchar,
            "puts" => BuiltIn::Puts,
            "print" => BuiltIn::Print,
            "read" => BuiltIn::Read,
            "readword" => BuiltIn::ReadWord,
            "write" => BuiltIn::Write,
            "writeln" => BuiltIn::WriteLine,
            _ => return None,
        })
    }

    pub fn is_callable(self) -> bool {
        matches!(self, BuiltIn::Printf | BuiltIn::Scanf | BuiltIn::Putchar | BuiltIn::Puts)
    }

    /// Whether it stores through the addresses that it is given.
    pub fn stores(self) -> bool {
        matches!(self, BuiltIn::Scanf | BuiltIn::Read | BuiltIn::ReadWord)
    }
}
