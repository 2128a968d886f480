//! The field that suits each kind of criterion.

use chrono::{Datelike, Days, Months, NaiveDate};
use itertools::Itertools;
use maud::{Markup, html};

use super::wording;
use crate::engine::today;
use crate::error::Problem;
use crate::pack::{Criterion, Form, Report, Test};
use crate::request::parse_period;
use crate::value::Type;
use crate::web::query::Query;

/// A free-text criterion that takes up to this many values gets a box for each.
const MOST_BOXES: usize = 5;

pub struct Fields<'a> {
    pub report: &'a Report,
    pub typed: &'a Query,
    pub problems: &'a [Problem],
    /// The latest date that the report's rows have.
    pub last_day: Option<NaiveDate>,
}

/// What the controls of one field share.
struct Field<'a> {
    criterion: &'a Criterion,
    id: String,
    /// The id of the text below it.
    described_by: String,
    invalid: Option<&'static str>,
}

impl Fields<'_> {
    /// `group` is its place in the pre-selection.
    pub fn field(&self, criterion: &Criterion, group: Option<usize>) -> Markup {
        let flags = criterion.flags();
        let problems = self
            .problems
            .iter()
            .filter(|problem| problem.flag.as_ref().is_some_and(|flag| flags.contains(flag)))
            .collect_vec();
        let id = format!("field-{}", criterion.flag);
        let field = Field {
            criterion,
            described_by: format!("{id}-about"),
            id,
            invalid: (!problems.is_empty()).then_some("true"),
        };
        html! {
            div.field data-group=[group] {
                label for=(field.id) { (criterion.label) @if criterion.required { " " span.required { "required" } } }
                @match (criterion.end_flags(), criterion.form) {
                    (Some(ends), _) => (self.range(&field, &ends)),
                    (None, Form::Values { at_most }) => (self.values(&field, at_most)),
                    (None, _) => {},
                }
                div id=(field.described_by) {
                    @for problem in &problems { p.problem { (wording::problem(problem, &self.report.criteria)) } }
                    @if let Some(all) = &criterion.all { p.help { (all) " stands for all" } }
                    @if criterion.is_prefix { p.help { "The first characters are enough" } }
                    @if problems.is_empty() && !criterion.description.is_empty() { p.help { (criterion.description) } }
                }
            }
        }
    }

    fn given<'c>(&'c self, criterion: &'c Criterion) -> Vec<&'c str> {
        let is_typed = criterion.flags().iter().any(|flag| self.typed.get(flag).is_some());
        if is_typed { self.typed.all(&criterion.flag) } else { criterion.default.iter().map(String::as_str).collect() }
    }

    fn period(&self, text: &str) -> Option<(NaiveDate, NaiveDate)> {
        let pack = &self.report.pack;
        parse_period(text, today(pack.time_zone), pack.calendar.as_ref())
    }

    fn range(&self, field: &Field, [from, to]: &[String; 2]) -> Markup {
        let criterion = field.criterion;
        let whole = self.given(criterion).first().and_then(|text| self.period(text));
        let end = |flag: &str, day: Option<NaiveDate>| {
            self.typed.get(flag).map(String::from).or(day.map(|day| day.to_string()))
        };
        let [first, last] = [end(from, whole.map(|days| days.0)), end(to, whole.map(|days| days.1))];
        html! {
            div.ends {
                (input(field, from, first.as_deref(), Some(&field.id), Some("from")))
                span { "to" }
                (input(field, to, last.as_deref(), None, Some("to")))
            }
            @if let Some(last_day) = self.last_day.filter(|_| criterion.form == Form::Period) {
                div.presets role="group" aria-label={ "Recent periods for " (criterion.label) } hidden {
                    @for (name, (first, last)) in recent_periods(last_day).iter().filter_map(|name| Some((name, self.period(name)?))) {
                        button type="button" data-from=(first) data-to=(last) title={ (first) " to " (last) } { (name) }
                    }
                }
            }
        }
    }

    fn values(&self, field: &Field, at_most: usize) -> Markup {
        let criterion = field.criterion;
        let given = self.given(criterion);
        let codes = criterion.column.codes.as_deref();
        if let Some(codes) = codes.filter(|codes| !codes.open && at_most == 1 && criterion.pick.is_none()) {
            let option = |code| [code, codes.label(code)].iter().dedup().join(" – ");
            return select(
                field,
                given.first().copied(),
                codes.codes().chain(criterion.all.as_deref()).map(|code| (code, option(code))).collect(),
            );
        }
        match criterion.given_type() {
            Type::Boolean if given.len() < 2 => {
                select(field, given.first().copied(), vec![("true", "Yes".into()), ("false", "No".into())])
            }
            _ if has_list(criterion) => self.picker(field, &given, at_most),
            _ => {
                let boxes = if at_most <= MOST_BOXES { at_most } else { 1 };
                html! {
                    @for position in 0..boxes.max(given.len()) {
                        @let (id, ordinal) = ((position == 0).then_some(field.id.as_str()), (position > 0).then(|| (position + 1).to_string()));
                        (input(field, &criterion.flag, given.get(position).copied(), id, ordinal.as_deref()))
                    }
                }
            }
        }
    }

    /// Values with commas between them, which a script turns into a searchable list.
    fn picker(&self, field: &Field, given: &[&str], at_most: usize) -> Markup {
        let criterion = field.criterion;
        let others =
            criterion.pick.iter().flat_map(|pick| &pick.agrees).filter_map(|(name, _)| self.report.criterion(name));
        html! {
            input id=(field.id) type="text" name=(criterion.flag) value=(given.join(",")) autocomplete="off" spellcheck="false"
                data-picker=(if at_most == 1 { "one" } else { "many" }) data-narrowed-by=(others.map(|other| &other.flag).join(" "))
                aria-describedby=(field.described_by) aria-invalid=[field.invalid];
        }
    }
}

/// Whether there are values to pick from, or several to keep apart.
fn has_list(criterion: &Criterion) -> bool {
    let is_in_the_data = criterion.given_type() == Type::Text && matches!(criterion.test, Test::Column(_));
    let is_listed = is_in_the_data || criterion.pick.is_some() || criterion.column.codes.is_some();
    !criterion.free_text && !criterion.is_prefix && (is_listed || criterion.takes_many())
}

/// `part` tells apart the boxes of one field.
fn input(field: &Field, flag: &str, value: Option<&str>, id: Option<&str>, part: Option<&str>) -> Markup {
    let kind = field.criterion.given_type();
    // Numbers are typed as text, since a browser would treat them as floats.
    html! {
        input id=[id] type=(if kind == Type::Date { "date" } else { "text" }) name=(flag) value=[value]
            inputmode=[kind.is_number().then_some("decimal")] max=[(kind == Type::Date).then_some("9999-12-31")]
            aria-label=[part.map(|part| format!("{} {part}", field.criterion.label))]
            aria-describedby=(field.described_by) aria-invalid=[field.invalid] autocomplete="off" spellcheck="false";
    }
}

fn select(field: &Field, given: Option<&str>, options: Vec<(&str, String)>) -> Markup {
    html! {
        select id=(field.id) name=(field.criterion.flag) aria-describedby=(field.described_by) aria-invalid=[field.invalid] {
            @if field.criterion.default.is_empty() { option value="" { @if field.criterion.required { "Choose…" } @else { "Any" } } }
            @for (value, label) in options {
                option value=(value) selected[given.is_some_and(|given| given.eq_ignore_ascii_case(value))] { (label) }
            }
        }
    }
}

/// The last loaded day, its week and month, the ones before those, and the quarter of the month before.
fn recent_periods(last: NaiveDate) -> Vec<String> {
    let week_before = last.checked_sub_days(Days::new(7)).unwrap_or(last);
    let month_before = last.checked_sub_months(Months::new(1)).unwrap_or(last);
    let named = [(last, "%F"), (last, "%G-W%V"), (week_before, "%G-W%V"), (last, "%Y-%m"), (month_before, "%Y-%m")];
    let quarter = format!("{}-Q{}", month_before.year(), month_before.quarter());
    named.iter().map(|(day, form)| day.format(form).to_string()).chain([quarter]).collect()
}
