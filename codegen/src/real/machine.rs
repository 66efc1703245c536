//! The record of a real machine.

use super::spellings::Spellings;
use super::text::Text;
use crate::allocation::RegisterNames;
use crate::assembly::unsupported;
use crate::explicit::Arithmetic;
use complab_source::{Diagnostic, Span, include_text};
use complab_tac::ir::Program;
use complab_tac::types::{Sizes, Type};

/// A register, by its name in assembly.
pub(super) type Register = &'static str;

/// The registers for whole numbers and addresses, or those for reals.
pub(super) struct Registers {
    pub arguments: &'static [Register],
    pub results: &'static [Register],
    /// Those that the allocator may use, and that a call may change.
    pub temporary: &'static [Register],
    /// Those that the allocator may use, and that a call keeps.
    pub saved: &'static [Register],
}

/// What the assembler calls things.
pub(super) struct Directives {
    /// For whole numbers of 1, 2, 4 and 8 bytes.
    pub whole: [&'static str; 4],
    /// For a string with a zero at its end.
    pub string: &'static str,
    /// For alignment to a power of 2.
    pub align: &'static str,
    /// For the section of the variables that start as zero.
    pub zeros: &'static str,
    /// What the label of a variable or a function starts with.
    pub name_prefix: &'static str,
    /// What any other label starts with.
    pub local_prefix: &'static str,
}

/// A machine, with its assembler and its system.
pub struct Machine {
    /// Its name in a sentence.
    pub title: &'static str,
    /// What the checker must know of it.
    pub sizes: &'static Sizes,
    /// The commands that run `prog.s`. Any one will do.
    pub commands: &'static [&'static str],
    pub(super) whole: Registers,
    pub(super) real: Registers,
    pub(super) frame_pointer: Register,
    pub(super) stack_pointer: Register,
    pub(super) directives: Directives,
    /// `None` for x86-64. The others have no C library but complab's.
    pub(super) risc: Option<&'static Spellings>,
    /// The code that calls `main`, which stands for its label as `%0`.
    pub(super) start: &'static str,
    /// The last lines of the file.
    pub(super) ending: &'static str,
    /// The functions that are a few instructions, and so need no call.
    pub(super) primitives: &'static [(&'static str, &'static str)],
    /// The part of the library that only this machine has.
    pub(super) library: &'static str,
    /// Tells the user if the file is too large for the usual command. The number counts the bytes of
    /// text that came before these parts.
    pub(super) note_on_size: fn(&[Text], usize) -> Option<Diagnostic>,
}

const LIBRARY_OF_ALL: [&str; 4] = [
    include_text!("../../library/library.h"),
    include_text!("../../library/statements.c"),
    include_text!("../../library/pascal.c"),
    include_text!("../../library/extras.c"),
];

const LIBRARY_OF_RISC: [&str; 6] = [
    include_text!("../../library/wide.c"),
    include_text!("../../library/output.c"),
    include_text!("../../library/input.c"),
    include_text!("../../library/strings.c"),
    include_text!("../../library/stdlib.c"),
    include_text!("../../library/math.c"),
];

impl Machine {
    /// The bytes of a register for whole numbers.
    pub(super) fn word(&self) -> u32 {
        self.sizes.pointer
    }

    /// The type of such a register.
    pub(super) fn word_type(&self) -> Type {
        self.sizes.fit(Type::LONG)
    }

    pub(super) fn arithmetic(&self) -> Arithmetic {
        Arithmetic { offset: self.word_type(), widens_freely: false }
    }

    pub(super) fn has_c_library(&self) -> bool {
        self.risc.is_none()
    }

    /// Whether it is a whole number that no register can hold.
    pub(super) fn is_wide(&self, ty: Type) -> bool {
        ty.is_integer() && ty.width() > self.word()
    }

    /// Whether a value of this type is always in memory, and is moved in parts.
    pub(super) fn is_block(&self, ty: Type) -> bool {
        ty.is_record() || self.is_wide(ty)
    }

    /// The bytes of a scalar. A listing leaves 8 for an address, whatever the machine.
    pub(super) fn width(&self, ty: Type) -> u32 {
        if ty.is_pointer() { self.word() } else { ty.width() }
    }

    /// The size and the alignment of a variable. An array or a record fills whole words.
    pub(super) fn room_for(&self, program: &Program, ty: Type) -> (u64, u64) {
        if !ty.is_aggregate() {
            return (self.width(ty).into(), self.width(ty).max(1).into());
        }
        let (types, word) = (program.types(), u64::from(self.word()));
        let size = types.size(ty).unwrap_or(0).max(1).next_multiple_of(word);
        // System V asks for 16 on a large array. A listing's untyped elements may have 8 bytes.
        (size, if size >= 2 * word { 2 * word } else { word })
    }

    /// The registers that the allocator may use. Its colours are their places here.
    pub(super) fn colours(&self) -> impl Iterator<Item = Register> + Clone {
        let Machine { whole, real, .. } = self;
        [whole.temporary, whole.saved, real.temporary, real.saved].into_iter().flatten().copied()
    }

    pub(super) fn primitive(&self, name: &str) -> Option<&'static str> {
        self.primitives.iter().find(|(known, _)| *known == name).map(|&(_, code)| code)
    }

    /// All of complab's library for this machine, as one file of C.
    pub fn library_source(&self) -> String {
        let of_risc = if self.has_c_library() { &[][..] } else { &LIBRARY_OF_RISC };
        [&LIBRARY_OF_ALL, &[self.library][..], of_risc]
            .concat()
            .concat()
            .replace("#include \"library.h\"", "")
    }

    pub(super) fn heading(&self) -> Text {
        Text::of(&format!(
            "# Assembly for {}. Save it as prog.s, and run it with\n#   {}\n",
            self.title,
            self.commands.join("\n# or with\n#   ")
        ))
    }

    pub(super) fn start(&self, main: Option<&str>) -> Text {
        let start = main.map_or(String::new(), |main| self.start.replace("%0", main));
        Text::of(&format!("\n    .text\n{start}"))
    }

    /// Only x86-64 can load a number from any address.
    pub(super) fn check_alignment(&self, program: &Program) -> Result<(), Diagnostic> {
        if self.risc.is_some() && program.types().has_packed_records() {
            return Err(self.refusal("a packed struct", Span::default()));
        }
        Ok(())
    }

    pub(super) fn refusal(&self, construct: &str, span: Span) -> Diagnostic {
        unsupported(self.title, construct, span)
    }
}

impl RegisterNames for Machine {
    fn register(&self, number: usize) -> String {
        self.colours().nth(number).unwrap_or_default().into()
    }
}
