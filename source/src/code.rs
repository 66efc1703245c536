//! The register of diagnostic codes. A code keeps its meaning for good; its letter gives its
//! severity.

/// How serious a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The input is wrong.
    Error,
    /// The input may not mean what its author thinks.
    Warning,
    /// How the input was read.
    Note,
}

macro_rules! codes {
    ($($name:ident $id:literal $meaning:literal,)*) => {
        /// The kind of a [`Diagnostic`](crate::Diagnostic).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = $meaning] $name,)*
        }

        impl Code {
            /// Every code, with its meaning.
            pub const ALL: &[(Code, &str)] = &[$((Code::$name, $meaning),)*];

            /// The code as it is printed, such as `E0301`.
            pub fn id(self) -> &'static str {
                match self {
                    $(Code::$name => $id,)*
                }
            }
        }
    };
}

codes! {
    Unreadable "E0001" "A file cannot be read or written",
    Limit "E0002" "A limit was passed",
    Usage "E0003" "The command cannot do what the options ask",
    CodePage "N0004" "A file is not UTF-8, and its encoding was guessed",
    Ambiguous "W0005" "The input has two readings, and the likelier was taken",
    Reading "N0006" "How a part of the input was read",
    ReportKept "N0007" "A report with errors did not replace an existing file",
    Assumption "N0008" "A result rests on something that the book takes for granted",

    StrayCharacter "E0101" "No token starts with this character",
    Unterminated "E0102" "A comment, string or character constant has no end",
    BadLiteral "E0103" "A number or character constant is malformed or too large",
    Directive "E0104" "A `#` line is malformed",
    OutsideLanguage "E0105" "A feature of C, C++ or Pascal that the language does not have",

    Syntax "E0201" "A token cannot stand here",
    MissingToken "E0202" "A `;` or a closing bracket is missing",
    Misspelt "E0203" "A keyword is misspelt",

    Undeclared "E0301" "A name has no declaration",
    Redeclared "E0302" "A name is declared twice, or in two different ways",
    Type "E0303" "An operand has the wrong type",
    Arguments "E0304" "A call has the wrong arguments",
    NotAssignable "E0305" "The target of an assignment cannot be changed",
    Misplaced "E0306" "A statement cannot stand here",
    NotConstant "E0307" "A constant is needed",
    Declaration "E0308" "A declaration or its initialiser is malformed",
    Narrowing "W0309" "A conversion may lose part of a value",
    Suspicious "W0310" "Valid code that is probably a mistake",

    OldC "W0311" "Code that standard C does not allow, and that is an error under `--strict`",
    DivisionByZero "E0401" "Division by zero at run time",
    OutOfRange "E0402" "An index is out of range at run time",
    NoValue "E0403" "A variable is read before it has a value",
    RunLimit "E0404" "A program ran too long or called too deep",
    Runtime "E0405" "Another run-time error",

    BadPointer "E0406" "A pointer is null, or what it pointed to is gone or cannot be changed",
    FileRefused "W0407" "A running program may not open a file",
    KeptGoing "W0408" "A run-time error, after which `--keep-going` has gone on",
    CallIgnored "W0409" "A call of the library does not do here what it does under gcc",
    Regex "E0501" "A regular expression is malformed",
    Spec "E0502" "A token spec is malformed",
    Automaton "E0503" "An automaton is malformed",
    IdleRule "W0504" "A token rule never wins, or matches the empty word",
    LazyDfa "N0505" "The DFA is too large, so its states are built on demand",

    Grammar "E0601" "A grammar is malformed",
    UselessSymbol "W0602" "A grammar symbol has no rule, derives no sentence, or is never reached",
    Unsuitable "E0603" "The method or transform does not fit the grammar",
    Conflict "W0604" "A conflict in a parsing table was settled by default",
    Rejected "E0605" "The parser rejects the input",
    Scheme "E0606" "An action of a translation scheme is malformed",
    Action "E0607" "An action of a translation scheme failed",
    ActionsLost "W0608" "A transform cannot keep the actions of a scheme",

    Answer "E0701" "An answer cannot be read",
    Listing "E0702" "A line of three-address code is malformed",

    Definition "E0801" "The files of a language are malformed",
    NotPredictive "W0802" "The grammar of a language cannot be made LL(1)",

    LexFile "E0901" "A lex file is malformed",
    YaccProgram "E0902" "A yacc program is malformed, or lacks a part",
    LexYaccSlip "W0903" "A part of a lex or yacc file probably does not do what was meant",
    InputRejected "W0904" "The parser of a yacc program has found a syntax error in its input",

    Unsupported "E1001" "The target machine cannot take a part of the program",
    Assembly "E1002" "A line of target code is malformed",
    Overflow "W1003" "A result does not fit the 16 bits of the 8086",

    Misfit "E1101" "Two T-diagrams do not fit together",
    Assignment "E1102" "An assignment file is malformed",

    LeftOut "N1201" "The steps are too long, and a part of them is left out",
}

impl Code {
    /// The severity that the code's letter stands for.
    pub fn severity(self) -> Severity {
        match self.id().as_bytes()[0] {
            b'E' => Severity::Error,
            b'W' => Severity::Warning,
            _ => Severity::Note,
        }
    }
}
