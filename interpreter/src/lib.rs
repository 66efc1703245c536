//! The interpreter of three-address code.
//!
//! This crate is plumbing between complab's own crates. It promises nothing to anyone else, and
//! any release may change it. Use `complab-irgen` or `complab`.
//!
//! | Module | Its job |
//! |---|---|
//! | `image` | Gives each name a home, and each label its place |
//! | `memory` | Holds bytes in checked blocks |
//! | `machine` | Executes one instruction after another |
//! | `machine::fast` | Executes the common ones sooner, with the same effect |
//! | `machine::calls` | Keeps the stack of activation records |
//! | `machine::library` | Has the code of `printf`, `malloc` and the rest |
//! | `machine::runtime` | Calls the routines that another crate supplies |
//! | `machine::faults` | Says why a run has stopped |
//! | [`trace`] | Notes each step, for `run --steps` |

mod actions;
mod compare;
mod environment;
mod image;
mod indices;
mod machine;
mod memory;
mod run;
mod short_strings;
mod stop;

pub use compare::{
    Agreement, Difference, Ending, Rival, TRIALS, Trial, compare, compare_with, show_number,
};
pub use environment::{Environment, FileError, FileSystem, OpenFile, OpenMode, Outcome, RunLimits};
pub use machine::library::Transcript;
pub use machine::runtime::{Call, Interrupt, Runtime};
pub use machine::trace;
pub use run::{run, run_plainly, run_with};
