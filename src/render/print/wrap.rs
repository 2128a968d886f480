//! Breaks text into lines.

/// The lines of `text` with their widths. They break at spaces, and within a word only when it is too long.
pub fn wrap<'t>(text: &'t str, width: usize, measure: &dyn Fn(&str) -> usize) -> Vec<(&'t str, usize)> {
    let whole = measure(text);
    if whole <= width {
        return if text.is_empty() { Vec::new() } else { vec![(text, whole)] };
    }
    let mut lines = Vec::new();
    let mut rest = text;
    while !rest.is_empty() {
        let (line, after) = rest.split_at(line_end(rest, width, measure));
        lines.push((line.trim_end(), measure(line.trim_end())));
        rest = after.trim_start();
    }
    lines
}

/// Where the first line ends. It takes one character at least.
fn line_end(text: &str, width: usize, measure: &dyn Fn(&str) -> usize) -> usize {
    let (mut used, mut last_break) = (0, None);
    for (at, c) in text.char_indices() {
        if c == ' ' && at > 0 {
            last_break = Some(at);
        }
        used += measure(c.encode_utf8(&mut [0; 4]));
        if used > width && at > 0 {
            return last_break.unwrap_or(at);
        }
        if c == '/' {
            last_break = Some(at + 1);
        }
    }
    text.len()
}

/// The least width, from `least` up, at which `text` takes no more than `lines` lines and no word is broken.
pub fn narrowest(text: &str, least: usize, lines: usize, measure: &dyn Fn(&str) -> usize) -> usize {
    // So short a text reads badly in pieces, and saves little.
    let least = if text.chars().count() <= 10 { least.max(measure(text)) } else { least };
    let words = text.split(' ').flat_map(|word| word.split_inclusive('/'));
    let mut width = words.map(measure).fold(least, usize::max).max(measure(text) / lines);
    while wrap(text, width, measure).len() > lines {
        width += measure("0").max(1);
    }
    width
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count(text: &str) -> usize {
        text.chars().count()
    }

    #[test]
    fn nothing_but_spaces_is_lost() {
        let lines = |text, width| wrap(text, width, &count).into_iter().map(|(line, _)| line).collect::<Vec<_>>();
        assert_eq!(lines("Totally settled value", 15), ["Totally settled", "value"]);
        assert_eq!(lines("Credit/debit αβγδεζηθι", 7), ["Credit/", "debit", "αβγδεζη", "θι"]);
        assert_eq!(lines("ab", 0), ["a", "b"]);
    }

    #[test]
    fn a_heading_is_as_narrow_as_its_lines_allow() {
        assert_eq!(narrowest("Partially settled value", 3, 3, &count), 9);
        assert_eq!(narrowest("Partially settled value", 3, 2, &count), 13);
    }
}
