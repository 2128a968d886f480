//! The engine speaks of flags. A person at a form sees labels.

use itertools::Itertools;

use crate::error::Problem;
use crate::pack::Criterion;

/// The text with each of the criteria's flags replaced by its label.
pub fn labelled(text: &str, criteria: &[Criterion]) -> String {
    let mut names = vec![("--as ".to_string(), "the scope of ".to_string()), ("--behind".into(), "the address".into())];
    for criterion in criteria {
        let label = &criterion.label;
        names.extend([criterion.spelled(), format!("--{}", criterion.flag)].map(|flag| (flag, label.clone())));
        let ends = criterion.end_flags().into_iter().flatten().zip(["from", "to"]);
        names.extend(ends.map(|(flag, end)| (format!("--{flag}"), format!("{label} ({end})"))));
    }
    // The longest first, since one flag may be the start of another.
    let names = names.iter().sorted_by_key(|(flag, _)| std::cmp::Reverse(flag.len()));
    names.fold(text.into(), |text: String, (flag, label)| text.replace(flag, label))
}

fn sentence(text: &str) -> String {
    let mut letters = text.chars();
    let start: String = letters.next().into_iter().flat_map(char::to_uppercase).collect();
    format!("{start}{}{}", letters.as_str(), if text.ends_with(['.', '?']) { "" } else { "." })
}

/// A problem in sentences, without the advice that is for the command line.
pub fn problem(problem: &Problem, criteria: &[Criterion]) -> String {
    let hint = problem.hint.as_deref().and_then(|hint| hint.split("`tallyhouse").next()).map(str::trim);
    let parts = [problem.message.as_str()].into_iter().chain(hint.filter(|hint| !hint.is_empty()));
    parts.map(|part| sentence(&labelled(part, criteria))).join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pack::Library;

    #[test]
    fn flags_become_labels() {
        let report = Library::open(&[]).unwrap().report("SCT01", None).unwrap();
        let worded = |message, hint| problem(&Problem::new(message).hint(hint), &report.criteria);
        assert_eq!(
            worded("SCT01 needs --period (or --from and --to)", "`tallyhouse list` shows them"),
            "SCT01 needs Period."
        );
        assert_eq!(
            worded(
                "--party X is not among the choices, given --as Y",
                "did you mean Z? `tallyhouse values` lists them"
            ),
            "Party BIC X is not among the choices, given the scope of Y. Did you mean Z?"
        );
    }
}
