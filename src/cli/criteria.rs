//! Turns a report's criteria into command-line flags, and the flags that were given back into criteria.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command};
use itertools::Itertools;

use crate::error::Result;
use crate::pack::{Criterion, Form, Library, Report};
use crate::request::PERIOD_EXAMPLES;
use crate::value::Type;

const COMMANDS_WITH_CRITERIA: [&str; 3] = ["run", "explain", "values"];
const FLAGS_WITHOUT_VALUE: [&str; 5] = ["--help", "-h", "--version", "-V", "--no-rollups"];
/// Keeps the ids of criteria apart from those of the command's own arguments.
const PREFIX: &str = "criterion:";

/// What a glance at the arguments tells, before they can be parsed.
#[derive(Debug, Default)]
pub struct Preview {
    pub definitions: Vec<PathBuf>,
    pack: Option<String>,
    /// The arguments that are neither flags nor their values: the command first.
    words: Vec<String>,
}

impl Preview {
    pub fn of(arguments: &[OsString]) -> Self {
        let mut preview = Self::default();
        let mut rest = arguments.iter().skip(1).take_while(|argument| *argument != "--").peekable();
        while let Some(argument) = rest.next() {
            let text = argument.to_string_lossy();
            if !text.starts_with('-') {
                preview.words.push(text.into());
                continue;
            }
            let takes_next = !FLAGS_WITHOUT_VALUE.contains(&&*text) && (text.starts_with("--") || text.len() == 2);
            let (flag, value) = match text.split_once('=') {
                Some((flag, value)) => (flag, Some(OsString::from(value))),
                None => (&*text, rest.next_if(|next| takes_next && !next.to_string_lossy().starts_with("--")).cloned()),
            };
            match (flag, value) {
                ("--defs", Some(folder)) => preview.definitions.push(folder.into()),
                ("--pack", Some(name)) => preview.pack = Some(name.to_string_lossy().into()),
                _ => {}
            }
        }
        preview
    }

    /// Gives the command the flags of the report that the arguments name.
    pub fn extend(&self, root: Command, library: &Library) -> Result<Command> {
        match &self.words[..] {
            [command, id, ..] if COMMANDS_WITH_CRITERIA.contains(&command.as_str()) => {
                self.pack.iter().try_for_each(|name| library.check_name(name))?;
                let report = library.report(id, self.pack.as_deref())?;
                let about = [format!("{}  {}", report.id, report.title), report.description.clone()].join("\n\n");
                let more = format!(
                    "`tallyhouse describe {}` also shows the rules between criteria, and the columns.",
                    report.id
                );
                Ok(root.mut_subcommand(command, |command| command.about(about).args(flags(&report)).after_help(more)))
            }
            _ => Ok(root),
        }
    }
}

/// For shell completion, where each report acts as a command with flags of its own.
pub fn with_all_reports(mut root: Command, library: &Library) -> Result<Command> {
    let mut reports = Vec::new();
    for name in library.names() {
        let pack = library.pack(name)?;
        reports.extend(pack.report_ids().iter().map(|id| pack.report(id)).collect::<Result<Vec<_>>>()?);
    }
    for name in COMMANDS_WITH_CRITERIA {
        root = root.mut_subcommand(name, |command| {
            let own = command.get_arguments().filter(|argument| !argument.is_positional()).cloned().collect_vec();
            let of_report = |report: &Report| {
                Command::new(report.id.clone()).about(report.title.clone()).args(&own).args(flags(report))
            };
            command.subcommands(reports.iter().unique_by(|report| &report.id).map(of_report))
        });
    }
    Ok(root)
}

/// The flags and values that were given.
pub fn given(matches: &ArgMatches) -> Vec<(String, String)> {
    let flags = matches.ids().filter_map(|id| Some((id.as_str(), id.as_str().strip_prefix(PREFIX)?)));
    flags
        .flat_map(|(id, flag)| {
            matches.get_many::<String>(id).into_iter().flatten().map(move |value| (flag.into(), value.clone()))
        })
        .collect()
}

/// Each flag of a criterion, with what its value is called and a line of help.
pub fn described(criterion: &Criterion) -> Vec<(String, &'static str, String)> {
    let value = match criterion.given_type() {
        Type::Text if criterion.column.codes.is_some() => "CODE",
        Type::Text => "TEXT",
        Type::Integer | Type::Decimal { .. } => "NUMBER",
        Type::Date => "DATE",
        Type::Timestamp => "TIME",
        Type::Boolean => "true|false",
    };
    let mut help = [&criterion.label, &criterion.description].into_iter().filter(|text| !text.is_empty()).join(". ");
    if let Some(list) = &criterion.column.codes {
        help += &format!(" [{}{}]", list.codes().join(", "), if list.open { ", ..." } else { "" });
    }
    let several = match criterion.form {
        Form::Values { at_most: usize::MAX } => Some("several allowed".into()),
        Form::Values { at_most: most @ 2.. } => Some(format!("up to {most}")),
        _ => None,
    };
    let default = (!criterion.default.is_empty()).then(|| format!("default {}", criterion.default.join(",")));
    let remarks = (criterion.required && default.is_none())
        .then(|| "required".to_string())
        .into_iter()
        .chain(several)
        .chain(criterion.all.iter().map(|all| format!("{all} for all")))
        .chain(default)
        .join("; ");
    if !remarks.is_empty() {
        help += &format!(" ({remarks})");
    }
    match (criterion.form, criterion.end_flags()) {
        (Form::Period, Some([from, to])) => vec![
            (criterion.flag.clone(), "PERIOD", format!("{help}: {PERIOD_EXAMPLES}")),
            (from, value, format!("The first day, in place of --{}", criterion.flag)),
            (to, value, "The last day".into()),
        ],
        (_, Some([from, to])) => {
            vec![(from, value, format!("{help}: from")), (to, value, "... up to and including".into())]
        }
        _ => vec![(criterion.flag.clone(), value, help)],
    }
}

/// Clap only collects the values. The engine checks them, so that every front end refuses alike.
fn flags(report: &Report) -> Vec<Arg> {
    let flag = |(position, (flag, value, help)): (usize, (String, &'static str, String))| {
        let argument =
            Arg::new(format!("{PREFIX}{flag}")).long(flag).value_name(value).help(help).display_order(position);
        argument.help_heading("Criteria").action(ArgAction::Append).allow_negative_numbers(true)
    };
    report.criteria.iter().flat_map(described).enumerate().map(flag).collect()
}
