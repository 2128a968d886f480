//! The command that takes each delivered file further, by mail or SFTP. No shell is involved.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::error::{At, Error, Problem, Result};
use crate::yaml::{Fields, Problems};

const DEFAULT_SECONDS: u32 = 600;

pub struct After {
    program: String,
    arguments: Vec<String>,
    timeout: Duration,
}

impl After {
    pub fn read(fields: &Fields, problems: &Problems) -> Option<Self> {
        let node = fields.get("after")?;
        let words = match node.as_scalar() {
            Some(line) if line.contains(['"', '\'', '|', '>', '<', ';', '&', '$', '`']) => {
                let hint = "give the program and its arguments as a list: [./send, --to, Back office]";
                problems.push(Problem::new("`after` runs without a shell").at(&node.place).hint(hint));
                return None;
            }
            Some(line) => line.split_whitespace().map(String::from).collect(),
            None => node.texts(problems),
        };
        let (program, arguments) = words.split_first()?;
        let timeout = Duration::from_secs(fields.number("after_timeout").unwrap_or(DEFAULT_SECONDS).into());
        Some(Self { program: program.clone(), arguments: arguments.to_vec(), timeout })
    }

    /// Runs in the folder `home`, with the file's absolute path as the last argument.
    pub fn run(&self, home: &Path, file: &Path) -> Result<()> {
        let place = format!("after: {}", self.program);
        let program = if self.program.contains(std::path::is_separator) {
            home.join(&self.program)
        } else {
            self.program.clone().into()
        };
        let mut command = Command::new(program);
        command.args(&self.arguments).arg(file).current_dir(home).stdin(Stdio::null()).stdout(std::io::stderr());
        let (mut child, started) = (command.spawn().at(&place)?, Instant::now());
        let cause = loop {
            match child.try_wait().at(&place)? {
                Some(status) if status.success() => return Ok(()),
                Some(status) => break format!("it ended with {status}"),
                // A command that hangs would hold up every other job.
                None if started.elapsed() >= self.timeout => {
                    child.kill().and_then(|()| child.wait()).at(&place)?;
                    break format!("it was stopped after {} s", self.timeout.as_secs());
                }
                None => std::thread::sleep(Duration::from_millis(10)),
            }
        };
        Err(Error::failed(format!("{cause}, for {}", file.display())).at(place))
    }
}
