//! The routes, and the checks that every request passes on its way to one.

use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::Router;
use axum::extract::{RawPathParams, Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderValue, StatusCode, Uri, header};
use axum::middleware::{self, Next};
use axum::response::{Redirect, Response};
use axum::routing::{MethodRouter, get, post};
use serde_json::json;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::failure::{Answer, Failure};
use super::query::Query;
use super::visit::Visit;
use super::{App, User, api, download, pages, sign_in};
use crate::error::Error;

const MOST_ADDRESS_BYTES: usize = 16 << 10;
const WAIT_FOR_A_TURN: Duration = Duration::from_secs(20);

const HEADERS: [(&str, &str); 6] = [
    (
        "content-security-policy",
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; \
         form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cross-origin-opener-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub fn router(app: Arc<App>) -> Router {
    Router::new()
        .route("/", for_users(pages::catalogue))
        .route("/reports/{id}", for_users(pages::form))
        .route("/reports/{id}/result", for_users(pages::result))
        .route("/api/reports", for_users(api::reports))
        .route("/api/reports/{id}", for_users(download::download))
        .route("/api/reports/{id}/values/{flag}", for_users(api::values))
        .route("/sign-in", post(sign_in::sign_in).get(async || Redirect::to("/")))
        .route("/sign-out", post(sign_in::sign_out))
        .route("/assets/{name}", get(pages::asset))
        .route("/health", get(async || "ok\n"))
        .fallback(async |uri: Uri| {
            Failure::new(StatusCode::NOT_FOUND, "there is nothing at this address").respond(uri.path(), None)
        })
        .layer(middleware::from_fn_with_state(Arc::clone(&app), guard))
        .with_state(app)
}

/// A page elsewhere can make its own name resolve to this machine, but it cannot change the name that is sent.
fn is_this_machine(host: &str) -> bool {
    let Ok(authority) = host.parse::<Authority>() else { return false };
    let name = authority.host().trim_matches(['[', ']']);
    !host.contains('@')
        && (name.eq_ignore_ascii_case("localhost") || name.parse().is_ok_and(|ip: IpAddr| ip.is_loopback()))
}

async fn guard(State(app): State<Arc<App>>, request: Request, next: Next) -> Response {
    let uri = request.uri();
    let refuse = |status, message| Failure::new(status, message).respond(uri.path(), None);
    let mut response = if app.settings.users.is_none()
        && !sign_in::text(request.headers(), header::HOST).is_some_and(is_this_machine)
    {
        refuse(StatusCode::FORBIDDEN, "a server without users answers only as localhost")
    } else if uri.path_and_query().is_some_and(|address| address.as_str().len() > MOST_ADDRESS_BYTES) {
        refuse(StatusCode::URI_TOO_LONG, "the address is too long: give fewer values")
    } else {
        next.run(request).await
    };
    for (name, value) in HEADERS {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

/// Logs the server's own faults, and tells the user the rest.
pub fn failed(app: &App, failure: &Failure, path: &str, user: Option<&User>) -> Response {
    if let Some(cause) = &failure.fault {
        let entry = json!({"event": "fault", "user": user.map(|user| &user.name), "cause": cause});
        // The fault may be the log itself.
        let _ = app.log(&entry).or_else(|_| crate::journal::append(None, &entry));
    }
    failure.respond(path, user)
}

/// A route for known users, whose handler waits for its turn and may then block.
fn for_users(handler: fn(&Visit) -> Answer) -> MethodRouter<Arc<App>> {
    get(move |State(app): State<Arc<App>>, parts: RawPathParams, request: Request| async move {
        let (head, _) = request.into_parts();
        let path = head.uri.path();
        let user = match app.settings.users.as_ref().map(|users| sign_in::identify(&app, users, &head.headers)) {
            None => None,
            Some(Ok(Some(user))) => Some(user),
            Some(Ok(None)) => {
                return sign_in::challenge(head.uri.path_and_query().map_or("/", |next| next.as_str()), false);
            }
            Some(Err(error)) => return failed(&app, &error.into(), path, None),
        };
        let work = async {
            let turn = turn(&app.turns, WAIT_FOR_A_TURN).await?;
            let visit = Visit {
                app: Arc::clone(&app),
                user: user.clone(),
                client: head.extensions.get::<SocketAddr>().copied(),
                parts: parts.iter().map(|(_, value)| value.into()).collect(),
                query: Query::parse(head.uri.query().unwrap_or_default().as_bytes()),
                started: Instant::now(),
            };
            // The turn goes with the work, which lasts even if the client leaves.
            let work = move || {
                let _turn = turn;
                handler(&visit).map_err(|failure| visit.with_time_limit(failure))
            };
            tokio::task::spawn_blocking(work).await.map_err(Error::from)?
        };
        work.await.unwrap_or_else(|failure| failed(&app, &failure, path, user.as_ref()))
    })
}

async fn turn(turns: &Arc<Semaphore>, patience: Duration) -> Answer<OwnedSemaphorePermit> {
    let turn = tokio::time::timeout(patience, Arc::clone(turns).acquire_owned()).await.ok().and_then(Result::ok);
    turn.ok_or_else(|| {
        Failure::new(StatusCode::SERVICE_UNAVAILABLE, "the server is busy with other reports. Try again shortly")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_loopback_names_are_this_machine() {
        assert!(["localhost", "LOCALHOST:80", "127.0.0.1:8080", "[::1]:8080"].into_iter().all(is_this_machine));
        assert!(
            !["", "localhost.other.invalid", "127.0.0.1.other.invalid:80", "other.invalid@localhost"]
                .into_iter()
                .any(is_this_machine)
        );
    }

    #[tokio::test]
    async fn a_request_that_gets_no_turn_is_asked_to_come_back() {
        let turns = Arc::new(Semaphore::new(1));
        let first = turn(&turns, Duration::ZERO).await.unwrap();
        let busy = turn(&turns, Duration::ZERO).await.unwrap_err().respond("/api/reports", None);
        assert!(busy.status() == StatusCode::SERVICE_UNAVAILABLE && busy.headers().contains_key(header::RETRY_AFTER));
        drop(first);
        assert!(turn(&turns, Duration::ZERO).await.is_ok());
    }
}
