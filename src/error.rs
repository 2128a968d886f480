//! Errors as data: each problem has a place, a cause and, where there is one, a way out.

use std::fmt::{self, Display};

use datafusion::arrow::error::ArrowError;
use datafusion::error::DataFusionError;
use datafusion::parquet::errors::ParquetError;

use crate::text::printable;

/// The result of anything that Tallyhouse does.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// One thing that is wrong.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Problem {
    /// A file and line, or whatever else locates the cause.
    pub place: Option<String>,
    pub message: String,
    pub hint: Option<String>,
    /// The flag at fault, without its dashes, so that a form can show the problem beside its field.
    pub flag: Option<String>,
}

impl Problem {
    pub fn new(message: impl Into<String>) -> Self {
        Self { place: None, message: message.into(), hint: None, flag: None }
    }

    pub fn at(mut self, place: impl Display) -> Self {
        self.place = Some(place.to_string());
        self
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        self.maybe_hint(Some(hint.into()))
    }

    pub fn maybe_hint(mut self, hint: Option<String>) -> Self {
        self.hint = hint.or(self.hint);
        self
    }

    pub fn flag(mut self, flag: impl Into<String>) -> Self {
        self.flag = Some(flag.into());
        self
    }

    /// The request is at fault.
    pub fn refused(self) -> Error {
        Error::refusals(vec![self])
    }

    /// The data, a definition or the machine is at fault.
    pub fn failed(self) -> Error {
        Error::failures(vec![self])
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{}: ", printable(place))?;
        }
        f.write_str(&printable(&self.message))?;
        match &self.hint {
            Some(hint) => write!(f, "\n  hint: {}", printable(hint)),
            None => Ok(()),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Refused,
    Failed,
    ClosedPipe,
}

/// Why something was not done. It displays as one paragraph for each problem found.
#[derive(Debug, Clone)]
pub struct Error {
    kind: Kind,
    problems: Vec<Problem>,
}

impl Error {
    /// Whether the request was refused (usage, criteria, access), as opposed to having failed.
    pub fn is_refusal(&self) -> bool {
        self.kind == Kind::Refused
    }

    pub(crate) fn refused(message: impl Into<String>) -> Self {
        Problem::new(message).refused()
    }

    pub(crate) fn failed(message: impl Into<String>) -> Self {
        Problem::new(message).failed()
    }

    pub(crate) fn refusals(problems: Vec<Problem>) -> Self {
        Self { kind: Kind::Refused, problems }
    }

    pub(crate) fn failures(problems: Vec<Problem>) -> Self {
        Self { kind: Kind::Failed, problems }
    }

    pub(crate) fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// The reader of our output has gone, as with `| head`.
    pub(crate) fn is_closed_pipe(&self) -> bool {
        self.kind == Kind::ClosedPipe
    }

    /// Gives `place` to each problem that has none.
    pub(crate) fn at(mut self, place: impl Display) -> Self {
        for problem in &mut self.problems {
            problem.place.get_or_insert_with(|| place.to_string());
        }
        self
    }

    pub(crate) fn into_refusal(self) -> Self {
        Self::refusals(self.problems)
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", itertools::join(&self.problems, "\n"))
    }
}

impl std::error::Error for Error {}

/// Names the place of a foreign error: `File::open(path).at(path.display())?`.
pub(crate) trait At<T> {
    fn at(self, place: impl Display) -> Result<T>;
}

impl<T, E: Into<Error>> At<T> for Result<T, E> {
    fn at(self, place: impl Display) -> Result<T> {
        self.map_err(|error| error.into().at(place))
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        if let Some(ours) = error.get_ref().and_then(|inner| inner.downcast_ref::<Self>()) {
            return ours.clone();
        }
        let closed = error.kind() == std::io::ErrorKind::BrokenPipe;
        let kind = if closed { Kind::ClosedPipe } else { Kind::Failed };
        Self { kind, problems: vec![Problem::new(error.to_string())] }
    }
}

/// Keeps only the code of an S3 error. The rest can echo the signed request, session token and all.
pub(crate) fn without_signed_request(message: &str) -> String {
    let Some((before, body)) = message.split_once("<Error").filter(|(_, body)| body.contains("<Code>")) else {
        return message.into();
    };
    let code = body.split_once("<Code>").and_then(|(_, rest)| rest.split_once('<')).map_or("", |(code, _)| code);
    format!("{}{code}", before.split("<?xml").next().unwrap_or(before))
}

fn foreign(message: &str) -> Error {
    Error::failed(itertools::join(without_signed_request(message).lines().map(str::trim), " "))
}

impl From<DataFusionError> for Error {
    fn from(error: DataFusionError) -> Self {
        match error.find_root() {
            DataFusionError::External(inner) => {
                inner.downcast_ref::<Self>().cloned().unwrap_or_else(|| foreign(&inner.to_string()))
            }
            DataFusionError::ArrowError(inner, _) => foreign(&inner.to_string()),
            other => foreign(&other.message()),
        }
    }
}

impl From<Error> for DataFusionError {
    fn from(error: Error) -> Self {
        Self::External(Box::new(error))
    }
}

macro_rules! failures_from {
    ($($foreign:ty),*) => {$(
        impl From<$foreign> for Error {
            fn from(error: $foreign) -> Self {
                foreign(&error.to_string())
            }
        }
    )*};
}

failures_from!(ArrowError, ParquetError, object_store::Error, tokio::task::JoinError);
