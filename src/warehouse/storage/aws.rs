//! The usual AWS settings: the environment, then the profile in `~/.aws`, then the machine's role.

use std::collections::HashMap;
use std::path::PathBuf;

use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey as Key};

use crate::error::{Error, Problem, Result};

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// The `key = value` lines of one section of an AWS configuration file.
fn section(text: &str, name: &str) -> HashMap<String, String> {
    let is_heading = |line: &str| {
        line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).is_some_and(|found| found.trim() == name)
    };
    let lines = text
        .lines()
        .map(str::trim)
        .skip_while(|line| !is_heading(line))
        .skip(1)
        .take_while(|line| !line.starts_with('['));
    lines
        .filter_map(|line| line.split_once('='))
        .map(|(key, value)| (key.trim().to_lowercase(), value.trim().into()))
        .collect()
}

fn profile(name: &str) -> HashMap<String, String> {
    let read = |setting: &str, file: &str, heading: &str| {
        let path = variable(setting).map(PathBuf::from).or_else(|| Some(std::env::home_dir()?.join(".aws").join(file)));
        let bytes = path.and_then(|path| std::fs::read(path).ok()).unwrap_or_default();
        section(&crate::text::decode(&bytes), heading)
    };
    let mut settings =
        read("AWS_CONFIG_FILE", "config", &if name == "default" { name.into() } else { format!("profile {name}") });
    settings.extend(read("AWS_SHARED_CREDENTIALS_FILE", "credentials", name));
    settings
}

pub fn settings() -> Result<AmazonS3Builder> {
    let chosen = variable("AWS_PROFILE");
    let profile = profile(chosen.as_deref().unwrap_or("default"));
    let mut builder = AmazonS3Builder::from_env();
    let has_keys = |builder: &AmazonS3Builder| builder.get_config_value(&Key::AccessKeyId).is_some();
    let keys = [
        (Key::AccessKeyId, "aws_access_key_id"),
        (Key::SecretAccessKey, "aws_secret_access_key"),
        (Key::Token, "aws_session_token"),
    ];
    let keys = if has_keys(&builder) { &[][..] } else { &keys };
    for (key, name) in keys.iter().chain(&[(Key::Region, "region"), (Key::Endpoint, "endpoint_url")]) {
        if let (None, Some(value)) = (builder.get_config_value(key), profile.get(*name)) {
            builder = builder.with_config(*key, value);
        }
    }
    if let Some(endpoint) = variable("AWS_ENDPOINT_URL_S3").or(builder.get_config_value(&Key::Endpoint)) {
        if endpoint.contains('@') {
            return Err(Error::refused("the S3 endpoint must not hold a user or password, since messages name it"));
        }
        // Naming a plain-HTTP endpoint is consent enough, as it is for the AWS tools.
        builder = builder.with_allow_http(endpoint.starts_with("http://")).with_endpoint(endpoint);
    }
    let roles =
        ["AWS_WEB_IDENTITY_TOKEN_FILE", "AWS_CONTAINER_CREDENTIALS_RELATIVE_URI", "AWS_CONTAINER_CREDENTIALS_FULL_URI"];
    let no_machine_role = chosen.is_some()
        || variable("AWS_EC2_METADATA_DISABLED").is_some_and(|value| value.eq_ignore_ascii_case("true"));
    if no_machine_role && !has_keys(&builder) && !roles.iter().any(|name| variable(name).is_some()) {
        let hint = "set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY; for an SSO or role profile, `aws configure export-credentials --format env` prints them";
        return Err(Problem::new("there are no AWS keys in the environment or the profile").hint(hint).refused());
    }
    Ok(builder)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_profile_is_its_own_section_only() {
        let text =
            "[default]\nregion = a\n\n[ profile audit ]\nRegion=b\naws_secret_access_key = x=y\n[other]\nregion = c\n";
        let audit = section(text, "profile audit");
        assert_eq!((audit.len(), &*audit["region"], &*audit["aws_secret_access_key"]), (2, "b", "x=y"));
        assert!(section(text, "absent").is_empty());
    }
}
