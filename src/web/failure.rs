//! Why a request was not served, as far as its sender may know.

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::json;

use super::{User, api, pages};
use crate::error::{Error, Problem};

pub type Answer<T = Response> = Result<T, Failure>;

#[derive(Debug)]
pub struct Failure {
    pub status: StatusCode,
    pub problems: Vec<Problem>,
    /// A fault of the server's. It may name paths and others' data, so it goes to the log alone.
    pub fault: Option<String>,
}

impl Failure {
    pub fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self { status, problems: vec![Problem::new(message)], fault: None }
    }

    /// Gives a refusal this status.
    pub fn refusal_as(status: StatusCode) -> impl Fn(Error) -> Self {
        move |error| if error.is_refusal() { Self { status, ..error.into() } } else { error.into() }
    }

    /// As JSON under `/api`, and elsewhere as a page.
    pub fn respond(&self, path: &str, user: Option<&User>) -> Response {
        let body = if path.starts_with("/api/") {
            let problem =
                |problem: &Problem| json!({"message": problem.message, "flag": problem.flag, "hint": problem.hint});
            let summary = itertools::join(self.problems.iter().map(|problem| &problem.message), "; ");
            api::respond(&json!({"error": summary, "problems": self.problems.iter().map(problem).collect::<Vec<_>>()}))
        } else {
            pages::failure(self, user)
        };
        let mut response = (self.status, body).into_response();
        if self.status == StatusCode::SERVICE_UNAVAILABLE {
            response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from_static("10"));
        }
        response
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        if error.is_refusal() {
            return Self { status: StatusCode::BAD_REQUEST, problems: error.problems().to_vec(), fault: None };
        }
        let message = "the server could not do this. Its log has the cause, so please tell its operator";
        Self { fault: Some(error.to_string()), ..Self::new(StatusCode::INTERNAL_SERVER_ERROR, message) }
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Error::from(error).into()
    }
}
