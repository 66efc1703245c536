//! Marking one student's written answer.

use super::{Mark, first_error};
use crate::command::{Check, check};
use crate::context::Context;
use crate::{File, Options};

/// So many mistakes are explained. An answer with more is mostly wrong, and the rest would not help.
const MOST_MISTAKES: usize = 20;

/// Of several `files`, the first that can be read counts. To take the best would reward guessing.
pub(super) fn mark(request: &Check, files: &[&File], options: &Options) -> Mark {
    let mut failures = Vec::new();
    for (place, &file) in files.iter().enumerate() {
        let context = &mut Context::new(options.clone(), None);
        let marked = match check::run(context, Check { answer: file.clone(), ..request.clone() }) {
            Ok(marked) => marked,
            Err(failure) => {
                failures.push(first_error(context, failure));
                continue;
            }
        };
        let mut feedback = vec![marked.verdict()];
        for mistake in marked.mistakes().iter().take(MOST_MISTAKES) {
            let or_nothing =
                |text: &str| if text.is_empty() { "nothing" } else { text }.to_string();
            let (given, expected) = (or_nothing(&mistake.given), or_nothing(&mistake.expected));
            feedback.push(format!(
                "At {}. Yours: {given}. Right: {expected}. Why: {}.",
                mistake.place, mistake.reason
            ));
        }
        let mut doubt = marked
            .mistakes()
            .iter()
            .find(|mistake| mistake.place.starts_with("line "))
            .map(|mistake| format!("{} of `{}` cannot be read", mistake.place, file.name()));
        if let Some(other) =
            files[place + 1..].iter().find(|other| (**other).clone().decode(None).is_ok())
        {
            doubt = Some(format!("`{}` was marked, and `{}` was not", file.name(), other.name()));
        }
        return Mark { share: marked.score(), feedback, doubt };
    }
    Mark::none(failures.swap_remove(0))
}
