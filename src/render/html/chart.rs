//! Bar charts in SVG. Floats place the bars; each bar's own text is the exact figure.

use chrono_tz::Tz;
use itertools::Itertools;
use maud::{Markup, html};

use crate::layout::{BarGroup, Cell, Chart, Document};
use crate::render::shown::ShownColumn;
use crate::text::printable;

/// Beyond this the bars and their names cannot be told apart.
const MOST_GROUPS: usize = 16;
/// The share of a group's width that its bars take.
const FILL: f64 = 0.62;
/// In percent of the plot.
const WIDEST_BAR: f64 = 9.0;

/// The document's charts that have something to show.
pub fn charts(document: &Document) -> Markup {
    let drawable = document.charts.iter().filter(|chart| chart.groups.len() <= MOST_GROUPS);
    let drawn = drawable.filter_map(|chart| Some(figure(chart, &Axis::of(chart)?, document.time_zone))).collect_vec();
    html! { @if !drawn.is_empty() { div.charts { @for figure in drawn { (figure) } } } }
}

fn size((_, value): &Cell) -> Option<f64> {
    value.as_decimal().map(|number| number.units as f64 / 10_f64.powi(number.scale.into()))
}

fn text((column, value): &Cell, zone: Tz) -> String {
    let shown = ShownColumn { column, decimals: column.shown_decimals, zone };
    if value.is_null() { "(none)".into() } else { shown.text(value).into() }
}

/// Round steps that cover zero and every figure.
#[derive(Debug, PartialEq)]
struct Axis {
    step: f64,
    lowest: i32,
    highest: i32,
}

impl Axis {
    fn of(chart: &Chart) -> Option<Self> {
        let bars = || chart.groups.iter().flat_map(|group| &group.bars).flatten();
        let (low, high) =
            bars().filter_map(size).fold((0.0_f64, 0.0_f64), |(low, high), size| (low.min(size), high.max(size)));
        let finest = 10_f64.powi(-i32::from(bars().map(|(column, _)| column.kind.scale()).max()?));
        Self::covering(low, high, finest)
    }

    fn covering(low: f64, high: f64, finest: f64) -> Option<Self> {
        let rough = ((high - low) / 4.0).max(finest);
        let magnitude = 10_f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0, 10.0].into_iter().map(|factor| factor * magnitude).find(|step| *step >= rough)?;
        (high > low).then(|| Self { step, lowest: (low / step).floor() as i32, highest: (high / step).ceil() as i32 })
    }

    /// How far down the plot a figure lies, in percent.
    fn depth(&self, size: f64) -> f64 {
        100.0 * (f64::from(self.highest) - size / self.step) / f64::from(self.highest - self.lowest)
    }

    fn label(&self, tick: i32) -> String {
        let reach = self.step * f64::from(self.highest.max(-self.lowest));
        let units = [(1e12, " tn"), (1e9, " bn"), (1e6, " m"), (1e3, " k")];
        let (unit, name) = units.into_iter().find(|(unit, _)| reach >= *unit).unwrap_or((1.0, ""));
        let decimals = (-(self.step / unit).log10() - 1e-9).ceil().max(0.0) as usize;
        if tick == 0 { "0".into() } else { format!("{:.decimals$}{name}", f64::from(tick) * self.step / unit) }
    }
}

fn percent(share: f64) -> String {
    format!("{share:.2}%")
}

fn figure(chart: &Chart, axis: &Axis, zone: Tz) -> Markup {
    let name = |group: &BarGroup| group.name.iter().map(|cell| text(cell, zone)).join(" ");
    let group_width = 100.0 / chart.groups.len() as f64;
    let bar_width = (group_width * FILL / chart.series.len() as f64).min(WIDEST_BAR);
    let margin = (group_width - bar_width * chart.series.len() as f64) / 2.0;
    let colour = |series: usize| format!("series-{}", series % 6);
    html! {
        figure.chart {
            figcaption {
                strong { (printable(&chart.title)) }
                @for (series, label) in chart.series.iter().enumerate() {
                    span class={ "legend " (colour(series)) } { (printable(label)) }
                }
            }
            svg role="img" aria-label=(printable(&chart.title)) {
                @for tick in axis.lowest..=axis.highest {
                    @let y = percent(axis.depth(f64::from(tick) * axis.step));
                    line class=[(tick == 0).then_some("zero")] x1="0" x2="100%" y1=(y) y2=(y) {}
                    text x="-8" y=(y) { (axis.label(tick)) }
                }
                @for (position, group) in chart.groups.iter().enumerate() {
                    @for (series, (bar, label)) in group.bars.iter().zip(&chart.series).enumerate() {
                        @if let Some((cell, size)) = bar.as_ref().and_then(|cell| Some((cell, size(cell)?))) {
                            @let left = group_width * position as f64 + margin + bar_width * series as f64;
                            @let (top, bottom) = (axis.depth(size.max(0.0)), axis.depth(size.min(0.0)));
                            rect class=(colour(series)) x=(percent(left)) y=(percent(top))
                                width=(percent(bar_width * 0.92)) height=(percent(bottom - top)) {
                                title { (name(group)) ", " (printable(label)) ": " (text(cell, zone)) }
                            }
                        }
                    }
                }
            }
            div.names { @for group in &chart.groups { span { (name(group)) } } }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ticks(low: f64, high: f64, finest: f64) -> Option<String> {
        Axis::covering(low, high, finest)
            .map(|axis| (axis.lowest..=axis.highest).map(|tick| axis.label(tick)).join("|"))
    }

    #[test]
    fn the_axis_has_round_steps_and_holds_zero() {
        assert_eq!(ticks(0.0, 1_700_000.0, 0.01).unwrap(), "0|0.5 m|1.0 m|1.5 m|2.0 m");
        assert_eq!(ticks(-30.0, 45.0, 1.0).unwrap(), "-40|-20|0|20|40|60");
        assert_eq!(ticks(0.0, 0.31, 0.01).unwrap(), "0|0.1|0.2|0.3|0.4");
        // There is no half of a count.
        assert_eq!(ticks(0.0, 2.0, 1.0).unwrap(), "0|1|2");
        assert_eq!(ticks(0.0, 0.0, 1.0), None);
    }
}
