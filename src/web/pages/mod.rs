//! The pages, and the frame and assets that they share. They work without scripts, which only add comfort.

mod catalogue;
mod fields;
mod form;
mod result;
mod wording;

use std::sync::LazyLock;

use axum::extract::Path;
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use maud::{DOCTYPE, Markup, html};

pub use catalogue::catalogue;
pub use form::form;
pub use result::result;

use super::User;
use super::failure::Failure;
use crate::pack::Report;
use crate::render::html::STYLE;
use crate::warehouse::sha256;

/// Each asset's name, media type and text.
const ASSETS: [(&str, &str, &str); 5] = [
    ("report.css", "text/css; charset=utf-8", STYLE),
    ("app.css", "text/css; charset=utf-8", include_str!("../assets/app.css")),
    ("app.js", "text/javascript; charset=utf-8", include_str!("../assets/app.js")),
    ("picker.js", "text/javascript; charset=utf-8", include_str!("../assets/picker.js")),
    ("icon.svg", "image/svg+xml", include_str!("../assets/icon.svg")),
];

/// The address changes with the text, so browsers may keep what they have.
fn asset_address(name: &str) -> String {
    static VERSION: LazyLock<String> = LazyLock::new(|| sha256(ASSETS.map(|(.., text)| text).concat().as_bytes()));
    format!("/assets/{name}?{:.12}", *VERSION)
}

pub async fn asset(Path(wanted): Path<String>) -> Response {
    match ASSETS.into_iter().find(|(name, ..)| *name == wanted) {
        Some((_, kind, text)) => {
            ([(header::CONTENT_TYPE, kind), (header::CACHE_CONTROL, "max-age=31536000")], text).into_response()
        }
        None => StatusCode::NOT_FOUND.into_response(),
    }
}

fn form_path(report: &Report) -> String {
    format!("/reports/{}", report.id)
}

fn result_path(report: &Report) -> String {
    format!("/reports/{}/result", report.id)
}

fn frame(title: &str, user: Option<&User>, trail: Markup, content: Markup) -> Response {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " · Tallyhouse" }
                link rel="icon" href=(asset_address("icon.svg"));
                @for name in ["report.css", "app.css"] { link rel="stylesheet" href=(asset_address(name)); }
                @for name in ["picker.js", "app.js"] { script type="module" src=(asset_address(name)) {} }
            }
            body {
                a.skip href="#main" { "Skip to the content" }
                header.bar {
                    a.brand href="/" { img src=(asset_address("icon.svg")) alt="" width="20" height="20"; "Tallyhouse" }
                    nav.trail aria-label="Breadcrumb" { (trail) }
                    @if let Some(user) = user {
                        span.who { (user.name) span { (user.scope.shown()) } }
                        form method="post" action="/sign-out" { button { "Sign out" } }
                    }
                }
                main #main { (content) }
            }
        }
    };
    Html(page.into_string()).into_response()
}

pub fn sign_in(next: &str, was_wrong: bool) -> Response {
    let content = html! {
        form.panel.alone method="post" action="/sign-in" {
            h1 { "Sign in" }
            p.lead { "Use the token that this server's operator gave you." }
            input type="hidden" name="next" value=(next);
            div.field {
                label for="token" { "Token" }
                input #token type="password" name="token" required autofocus autocomplete="current-password"
                    aria-invalid=[was_wrong.then_some("true")];
                @if was_wrong { p.problem role="alert" { "This token is not valid." } }
            }
            button.primary { "Sign in" }
        }
    };
    frame("Sign in", None, html! {}, content)
}

pub fn failure(failure: &Failure, user: Option<&User>) -> Response {
    let title = match failure.status {
        StatusCode::NOT_FOUND => "Not found",
        StatusCode::FORBIDDEN => "Not available to you",
        StatusCode::SERVICE_UNAVAILABLE => "Busy",
        StatusCode::GATEWAY_TIMEOUT => "Out of time",
        status if status.is_client_error() => "This cannot be shown",
        _ => "Something went wrong",
    };
    let content = html! {
        div.panel.alone {
            h1 { (title) }
            @for problem in &failure.problems { p.lead { (wording::problem(problem, &[])) } }
            a.button href="/" { "All reports" }
        }
    };
    frame(title, user, html! {}, content)
}
