//! Who is asking: by a bearer token, or by the cookie that signing in with a token gives.

use std::collections::HashMap;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use axum::extract::{Request, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use itertools::Itertools;
use serde_json::json;

use super::failure::{Answer, Failure};
use super::query::Query;
use super::users::hash;
use super::{App, User, Users, pages};
use crate::error::Result;
use crate::parallel::locked;

const COOKIE: &str = "tallyhouse_session";
const SESSION_TIME: Duration = Duration::from_secs(12 * 3600);
const MOST_SESSIONS_OF_A_USER: usize = 20;
const MOST_FORM_BYTES: usize = 32 << 10;
const FORM_TIME: Duration = Duration::from_secs(15);

/// By the hash of its cookie, each session's start and the hash of the token that began it.
#[derive(Default)]
pub struct Sessions(Mutex<HashMap<String, (Instant, String)>>);

impl Sessions {
    /// Gives the cookie's value.
    fn begin(&self, token_hash: &str) -> Result<String> {
        let cookie = super::secret()?;
        let mut sessions = locked(&self.0);
        let own = sessions.values().filter(|(_, token)| token == token_hash).map(|(began, _)| *began);
        let too_old = own.sorted().rev().nth(MOST_SESSIONS_OF_A_USER - 1);
        sessions.retain(|_, (began, token)| {
            began.elapsed() < SESSION_TIME && (token != token_hash || Some(*began) > too_old)
        });
        sessions.insert(hash(&cookie), (Instant::now(), token_hash.into()));
        Ok(cookie)
    }

    fn token_hash(&self, cookie: &str) -> Option<String> {
        locked(&self.0)
            .get(&hash(cookie))
            .filter(|(began, _)| began.elapsed() < SESSION_TIME)
            .map(|(_, token)| token.clone())
    }
}

pub fn text(headers: &HeaderMap, name: impl header::AsHeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()
}

fn cookie(headers: &HeaderMap) -> Option<&str> {
    let mut pairs =
        headers.get_all(header::COOKIE).iter().filter_map(|line| line.to_str().ok()).flat_map(|line| line.split(';'));
    pairs.find_map(|pair| pair.trim().strip_prefix(COOKIE)?.strip_prefix('='))
}

/// A session counts only while its token does, so removing a user ends it.
pub fn identify(app: &App, users: &Users, headers: &HeaderMap) -> Result<Option<User>> {
    let bearer = text(headers, header::AUTHORIZATION).and_then(|value| value.split_once(' '));
    let token_hash = match bearer.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")) {
        Some((_, token)) => Some(hash(token)),
        None => cookie(headers).and_then(|cookie| app.sessions.token_hash(cookie)),
    };
    token_hash.map_or(Ok(None), |token_hash| users.with_hash(&token_hash))
}

/// Asks for a token. A person gets the sign-in page, which then leads on to `next`.
pub fn challenge(next: &str, was_wrong: bool) -> Response {
    let body = match next.starts_with("/api/") {
        true => Failure::new(StatusCode::UNAUTHORIZED, "send a valid token as `Authorization: Bearer TOKEN`")
            .respond(next, None),
        false => pages::sign_in(next, was_wrong),
    };
    (StatusCode::UNAUTHORIZED, [(header::WWW_AUTHENTICATE, "Bearer")], body).into_response()
}

/// Another site must not sign a visitor in or out.
fn check_origin(headers: &HeaderMap) -> Answer<()> {
    let is_ours = match (text(headers, "sec-fetch-site"), text(headers, header::ORIGIN)) {
        (Some(site), _) => matches!(site, "same-origin" | "none"),
        (None, Some(origin)) => {
            origin.split_once("://").is_some_and(|(_, host)| Some(host) == text(headers, header::HOST))
        }
        (None, None) => true,
    };
    if is_ours { Ok(()) } else { Err(Failure::new(StatusCode::FORBIDDEN, "this form was sent from another site")) }
}

/// `next` if it is a path on this server.
fn local(next: Option<&str>) -> &str {
    let is_plain = |next: &&str| next.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    next.filter(|next| next.starts_with('/') && !next.starts_with("//")).filter(is_plain).unwrap_or("/")
}

fn leading_to(next: &str, headers: &HeaderMap, cookie: &str, lifetime: Duration) -> Response {
    let by_tls = text(headers, "x-forwarded-proto") == Some("https")
        || text(headers, header::ORIGIN).is_some_and(|origin| origin.starts_with("https:"));
    let secure = if by_tls { "; Secure" } else { "" };
    // Lax, so that a link to a result opens from a mail. No GET changes anything.
    let cookie = format!("{COOKIE}={cookie}; Path=/; Max-Age={}; HttpOnly; SameSite=Lax{secure}", lifetime.as_secs());
    ([(header::SET_COOKIE, cookie)], Redirect::to(next)).into_response()
}

pub async fn sign_in(State(app): State<Arc<App>>, request: Request) -> Response {
    let (head, body) = request.into_parts();
    let attempt = async {
        let Some(users) = &app.settings.users else { return Ok(Redirect::to("/").into_response()) };
        check_origin(&head.headers)?;
        let body = tokio::time::timeout(FORM_TIME, axum::body::to_bytes(body, MOST_FORM_BYTES)).await;
        let body = body.map_err(|_| Failure::new(StatusCode::REQUEST_TIMEOUT, "the form took too long to arrive"))?;
        let form =
            Query::parse(&body.map_err(|_| Failure::new(StatusCode::PAYLOAD_TOO_LARGE, "the form is too large"))?);
        let (next, user) = (local(form.get("next")), users.with_hash(&hash(form.get("token").unwrap_or_default()))?);
        let event = if user.is_some() { "sign-in" } else { "wrong-token" };
        app.log(&json!({"event": event, "user": user.as_ref().map(|user| &user.name), "client": head.extensions.get::<SocketAddr>()}))?;
        Ok(match user {
            Some(user) => leading_to(next, &head.headers, &app.sessions.begin(&user.token_sha256)?, SESSION_TIME),
            None => challenge(next, true),
        })
    };
    attempt.await.unwrap_or_else(|failure| super::routes::failed(&app, &failure, "/sign-in", None))
}

pub async fn sign_out(State(app): State<Arc<App>>, headers: HeaderMap) -> Response {
    if let Err(failure) = check_origin(&headers) {
        return failure.respond("/sign-out", None);
    }
    if let Some(cookie) = cookie(&headers) {
        locked(&app.sessions.0).remove(&hash(cookie));
    }
    leading_to("/", &headers, "", Duration::ZERO)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signing_in_leads_nowhere_but_here() {
        assert_eq!(local(Some("/reports/R1?a=%2F")), "/reports/R1?a=%2F");
        for outside in
            ["//other.invalid", "/\\other.invalid", "https://other.invalid", "/\t/other.invalid", "/a\r\nb: c", ""]
        {
            assert_eq!(local(Some(outside)), "/");
        }
    }

    #[test]
    fn a_users_oldest_session_makes_room() {
        let sessions = Sessions::default();
        let others = sessions.begin("other").unwrap();
        let own = (0..=MOST_SESSIONS_OF_A_USER).map(|_| sessions.begin("own").unwrap()).collect_vec();
        assert_eq!(
            [&others, &own[0], &own[MOST_SESSIONS_OF_A_USER]].map(|cookie| sessions.token_hash(cookie).is_some()),
            [true, false, true]
        );
    }
}
