//! What a compiler course needs beside a compiler.
//!
//! This crate is plumbing for `complab`. It promises nothing to other programs, and may change in any
//! release.

pub mod bootstrap;
pub mod exercise;
pub mod marking;
