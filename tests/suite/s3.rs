//! Stores that misbehave, played by a few lines on loopback. `tests/cluster.sh` uses a real S3 server.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use crate::support::{Site, assert_says};

const TOKEN: &str = "never-print-this";
const NO_FILES: &str = "<ListBucketResult></ListBucketResult>";

/// Loads a file into a store that gives `answer` to each request's head, and gives the load's message.
fn load_into(answer: fn(&str) -> (&str, String)) -> String {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let endpoint = format!("http://{}", server.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut client in server.incoming().take(100).map(Result::unwrap) {
            let lines = BufReader::new(&client).lines().map_while(Result::ok).take_while(|line| !line.is_empty());
            let head = lines.collect::<Vec<_>>().join("\n");
            let (status, body) = answer(&head);
            let headers = format!("ETag: \"1\"\r\nConnection: close\r\nContent-Length: {}", body.len());
            write!(client, "HTTP/1.1 {status}\r\n{headers}\r\n\r\n{body}").unwrap();
        }
    });
    let site = Site::new();
    site.write("securities.csv", "isin,settlement_type\nDE0000000009,UNIT\n");
    site.write(
        "credentials",
        format!("[default]\naws_access_key_id = a\naws_secret_access_key = b\naws_session_token = {TOKEN}"),
    );
    let settings = [
        ("AWS_ENDPOINT_URL", &*endpoint),
        ("AWS_SHARED_CREDENTIALS_FILE", "credentials"),
        ("AWS_EC2_METADATA_DISABLED", "true"),
    ];
    let mut load = site.command("--warehouse s3://bucket/prefix load securities.csv");
    let output = load.env_clear().envs(settings).env("AWS_CONFIG_FILE", "none").output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8(output.stderr).unwrap()
}

fn empty_bucket(head: &str) -> (&str, String) {
    match head {
        _ if head.contains("list-type=2") => ("200 OK", NO_FILES.into()),
        _ if head.starts_with("GET") => ("404 Not Found", String::new()),
        _ => ("200 OK", String::new()),
    }
}

#[test]
fn a_store_without_conditional_writes_is_refused() {
    assert_says(&load_into(empty_bucket), &["conditional writes"]);
    let declines =
        load_into(
            |head| if head.starts_with("PUT") { ("501 Not Implemented", String::new()) } else { empty_bucket(head) },
        );
    assert_says(&declines, &["conditional writes"]);
}

#[test]
fn an_error_that_echoes_the_request_shows_no_secret() {
    let message = load_into(|head| {
        let code = if head.contains(TOKEN) { "SignatureDoesNotMatch" } else { "TheProfileWasNotRead" };
        (
            "403 Forbidden",
            format!(
                "<?xml version=\"1.0\"?><Error><Code>{code}</Code><CanonicalRequest>{head}</CanonicalRequest></Error>"
            ),
        )
    });
    assert_says(&message, &["403", "SignatureDoesNotMatch"]);
    assert!(!message.contains(TOKEN), "{message}");
}
