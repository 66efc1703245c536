//! The diagnostics of one request, and the choice of those to show.

use crate::{Message, Messages, Source};
use complab_source::{Code, Diagnostics, Severity};
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Log {
    /// What each stage reported, and about which input.
    entries: Vec<(Option<Arc<Source>>, Diagnostics)>,
    /// How many entries the front end has been given.
    taken: usize,
}

impl Log {
    pub fn add(&mut self, source: Option<&Arc<Source>>, diagnostics: Diagnostics) {
        self.entries.push((source.cloned(), diagnostics));
    }

    /// Adds the entries of `later`. Those that it has given out count as given here too, if all of
    /// this log's own have been.
    pub fn append(&mut self, later: Log) {
        if self.taken == self.entries.len() {
            self.taken += later.taken;
        }
        self.entries.extend(later.entries);
    }

    pub fn has(&self, code: Code) -> bool {
        self.entries.iter().any(|(_, diagnostics)| diagnostics.has(code))
    }

    /// Up to `most` of all the diagnostics.
    pub fn all(&self, most: usize) -> Messages {
        select(&self.entries, most)
    }

    /// Up to `most` of those that have come since the last call.
    pub fn take_new(&mut self, most: usize) -> Messages {
        let messages = select(&self.entries[self.taken..], most);
        self.taken = self.entries.len();
        messages
    }
}

fn select(entries: &[(Option<Arc<Source>>, Diagnostics)], most: usize) -> Messages {
    let count = |severity| {
        entries.iter().map(|(_, diagnostics)| diagnostics.count(severity)).sum::<usize>()
    };
    let errors = count(Severity::Error);
    let total = errors + count(Severity::Warning) + count(Severity::Note);

    // Warnings and notes get only the room that the errors leave.
    let mut room_for_errors = most.min(Diagnostics::KEPT);
    let mut room_for_others = room_for_errors.saturating_sub(errors);

    let mut shown = Vec::new();
    for (source, diagnostics) in entries {
        for diagnostic in diagnostics.sorted() {
            let is_error = diagnostic.severity() == Severity::Error;
            let room = if is_error { &mut room_for_errors } else { &mut room_for_others };
            if *room > 0 {
                *room -= 1;
                shown.push(Message { diagnostic: diagnostic.clone(), source: source.clone() });
            }
        }
    }
    Messages { omitted: total - shown.len(), shown }
}
