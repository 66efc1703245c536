//! The commands for the lab sheet, and for marking.

use super::ProgramOptions;
use crate::File;
use complab_parser::{LrMethod, ReadOptions};

/// Runs a problem of the lab sheet.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lab {
    /// The problem's number on the sheet.
    pub number: u32,
    /// The input, or `None` for the lab's own sample.
    pub input: Option<File>,
    /// How to read a grammar in the input, where the guess is wrong.
    pub notation: ReadOptions,
}

impl Lab {
    /// Runs a lab on its own sample.
    pub fn new(number: u32) -> Lab {
        Lab { number, input: None, notation: ReadOptions::default() }
    }
}

/// Gives a lab's files, so that they can be varied.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExportLab {
    /// The problem's number on the sheet.
    pub number: u32,
    /// The folder that the result says the files are in. Their own names are without it.
    pub folder: String,
}

impl ExportLab {
    /// Gives the files of a lab.
    pub fn new(number: u32, folder: impl Into<String>) -> ExportLab {
        ExportLab { number, folder: folder.into() }
    }
}

/// Marks an answer that was worked out by hand.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// What the answer is.
    pub exercise: Exercise,
    /// The grammar, or for [`Exercise::Tac`] the program.
    pub problem: File,
    /// The student's answer.
    pub answer: File,
    /// For [`Exercise::Lr`]: the kind of table, or `None` for the one that the answer is nearest
    /// to.
    pub method: Option<LrMethod>,
    /// For [`Exercise::Grammar`]: the longest sentences to compare.
    pub length: usize,
    /// How to read a grammar, where the guess is wrong.
    pub notation: ReadOptions,
    /// How to read a program.
    pub reading: ProgramOptions,
}

impl Check {
    /// The longest sentences that two grammars are compared on, unless `length` says otherwise.
    pub const DEFAULT_LENGTH: usize = 12;

    /// Marks `answer` to `problem`.
    pub fn new(exercise: Exercise, problem: File, answer: File) -> Check {
        Check {
            exercise,
            problem,
            answer,
            method: None,
            length: Check::DEFAULT_LENGTH,
            notation: ReadOptions::default(),
            reading: ProgramOptions::default(),
        }
    }
}

/// What a student was asked to work out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exercise {
    /// FIRST and FOLLOW sets.
    Sets,
    /// An LL(1) table.
    Ll1,
    /// An LR table, with any numbers for its states.
    Lr,
    /// A grammar for the same language.
    Grammar,
    /// Three-address code for a program.
    Tac,
}
