//! Why a command has no result.

use complab_source::{Code, Diagnostic, Limit};
use std::io;

#[derive(Debug)]
pub(crate) enum Failure {
    /// The program or the input is wrong, and the log says how. That is a verdict, so the status is
    /// `Refused`.
    Refused,
    /// A file is malformed, and the log says how.
    Malformed,
    /// An error about the request as a whole.
    Because(Box<Diagnostic>),
    Io(io::Error),
}

pub(crate) type Outcome<T> = Result<T, Failure>;

/// The error for options that do not go together, or do not fit the input.
pub(crate) fn usage_error(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Usage, None, message)
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure::Because(Box::new(diagnostic))
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Failure {
        Diagnostic::from(limit).into()
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Io(error)
    }
}

impl From<complab_report::Error> for Failure {
    fn from(error: complab_report::Error) -> Failure {
        use complab_report::Error;
        const MOST_LISTED: usize = 20;

        let message = error.to_string();
        match error {
            Error::Output(error) => error.into(),
            Error::TooLarge(_) => Diagnostic::new(Code::Limit, None, message).into(),
            Error::NoSuchPicture { mut names, .. } if !names.is_empty() => {
                if names.len() > MOST_LISTED {
                    names.truncate(MOST_LISTED);
                    names.push("…".into());
                }
                usage_error(message).help(format!("the pictures are {}", names.join(", "))).into()
            }
            _ => usage_error(message).into(),
        }
    }
}
