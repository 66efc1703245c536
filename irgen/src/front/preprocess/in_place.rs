//! A long file has its directives at the top. What follows them is expanded in the list that holds
//! it, so that the file's tokens are not held twice.
//!
//! ```text
//!   list:   │ expanded │ free │ still to be read │        waiting: what does not fit yet
//!                   written  read
//! ```

use super::{File, Preprocessor, Stop};
use crate::front::Token;
use std::collections::VecDeque;

/// How many tokens are read at a time.
const PIECE: usize = 4096;

impl Preprocessor<'_, '_, '_> {
    /// As [`file`](Self::file), for the file that was given to the compiler. `hashes` has the
    /// places of the tokens that may start a directive.
    pub(super) fn own_file(&mut self, mut list: Vec<Token>, hashes: &[usize]) -> Result<(), Stop> {
        let whole = File { tokens: &list, number: Some(self.file), header: "" };
        let mut read = match hashes.iter().copied().rfind(|&at| self.starts_directive(&whole, at)) {
            Some(last) => self.end_of_line(&whole, last),
            None => 0,
        };
        self.file(&File { tokens: &list[..read], ..whole })?;
        if read == list.len() {
            return Ok(());
        }

        let mut waiting = VecDeque::from(std::mem::take(&mut self.output));
        let mut written = 0;
        while read < list.len() {
            read += self.copy_and_expand(&list[read..], PIECE)?;
            waiting.extend(&self.output);
            self.output.clear();
            let count = waiting.len().min(read - written);
            for (place, token) in list[written..].iter_mut().zip(waiting.drain(..count)) {
                *place = token;
            }
            written += count;
        }
        list.truncate(written);
        list.reserve_exact(waiting.len() + 1);
        list.extend(waiting);
        self.output = list;
        Ok(())
    }
}
