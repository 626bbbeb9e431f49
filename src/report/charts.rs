//! The report's charts, as inline SVG and tables.

use std::collections::BTreeMap;

use super::numbers::{grouped, percent};
use super::summary::{Counts, KINDS, Summary};

const WIDTH: f64 = 540.0;
const HEIGHT: f64 = 230.0;
/// The margins of the plot: left, right, top and bottom.
const MARGINS: [f64; 4] = [48.0, 20.0, 10.0, 24.0];
/// Of a label, at most. The left margin grows to hold the longest.
const CHARACTER_WIDTH: f64 = 8.5;

pub fn shares(summary: &Summary) -> String {
    let counts = summary.by_kind();
    let total = counts.iter().sum();
    let most = counts.into_iter().max().unwrap_or(0);
    let mut kinds: Vec<usize> = (0..KINDS.len()).filter(|kind| counts[*kind] > 0).collect();
    kinds.sort_by_key(|kind| std::cmp::Reverse(counts[*kind]));
    let row = |kind: usize| {
        let (name, class) = KINDS[kind];
        let count = counts[kind];
        let width = 100.0 * count as f64 / most as f64;
        let median = summary.quantile(Some(kind), 0.5);
        format!(
            "<tr><th>{name}</th><td class=\"track\"><div class=\"bar {class}\" style=\"width:{width:.1}%\"></div></td>\
             <td>{}</td><td>{}</td><td>{median} min</td></tr>",
            percent(count, total),
            grouped(count)
        )
    };
    let head = "<thead><tr><th></th><td></td><td>share</td><td>trips</td><td>median</td></tr></thead>";
    format!("<table class=\"figures\">{head}{}</table>", kinds.into_iter().map(row).collect::<String>())
}

pub fn legend(summary: &Summary) -> String {
    let used = KINDS.iter().zip(summary.by_kind()).filter(|(_, count)| *count > 0);
    used.map(|((name, class), _)| format!("<span><i class=\"{class}\"></i>{name}</span>")).collect()
}

pub fn departures(summary: &Summary) -> String {
    let last = summary.departures.keys().next_back().copied().unwrap_or(0);
    let bars = ((last / 360 + 1) * 12).clamp(48, 96);
    stacked(&summary.departures, 30, bars, if bars > 60 { 12 } else { 6 }, |minutes| {
        format!("{}:{:02}", minutes / 60, minutes % 60)
    })
}

pub fn durations(summary: &Summary) -> String {
    let longest = summary.quantile(None, 0.98);
    let step = [1, 2, 3, 5, 10, 20].into_iter().find(|step| longest < 30 * step).unwrap_or(60);
    stacked(&summary.durations, step, 30, 5, |minutes| minutes.to_string())
}

/// Bars `step` minutes wide, with a label every `labelled` bars. The last bar also holds all beyond it.
fn stacked(
    by_minute: &BTreeMap<u64, Counts>,
    step: u64,
    bars: u64,
    labelled: usize,
    label: fn(u64) -> String,
) -> String {
    let mut stacks = vec![Counts::default(); bars as usize];
    for (minute, counts) in by_minute {
        for (sum, count) in stacks[(minute / step).min(bars - 1) as usize].iter_mut().zip(counts) {
            *sum += count;
        }
    }
    let tallest = stacks.iter().map(|stack| stack.iter().sum::<u64>()).max().unwrap_or(0).max(1);
    let mut round_numbers = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
    let tick = round_numbers.find(|tick| tick * 5 >= tallest).unwrap_or(tallest);
    let [left, right, top, bottom] = MARGINS;
    let ticks = tallest.div_ceil(tick);
    let left = left.max(CHARACTER_WIDTH * grouped(ticks * tick).len() as f64 + 5.0);
    let x = |bar: usize| left + (WIDTH - left - right) * bar as f64 / bars as f64;
    let y = |count: u64| HEIGHT - bottom - (HEIGHT - top - bottom) * count as f64 / (ticks * tick) as f64;
    let mut svg = format!("<svg class=\"chart\" viewBox=\"0 0 {WIDTH} {HEIGHT}\" role=\"img\">");
    for count in (0..=ticks).map(|n| n * tick) {
        let (y, text) = (y(count), grouped(count));
        svg += &format!("<path d=\"M{left} {y:.1}H{}\"/>", WIDTH - right);
        svg += &format!("<text x=\"{}\" y=\"{:.1}\" text-anchor=\"end\">{text}</text>", left - 6.0, y + 4.0);
    }
    for (bar, stack) in stacks.iter().enumerate() {
        let mut below = 0;
        for (count, (name, class)) in stack.iter().zip(KINDS).filter(|(count, _)| **count > 0) {
            let width = x(1) - x(0) - 1.0;
            let height = y(below) - y(below + count);
            below += count;
            svg += &format!(
                "<rect class=\"{class}\" x=\"{:.1}\" y=\"{:.1}\" width=\"{width:.1}\" height=\"{height:.1}\">\
                 <title>{name}, from {}: {}</title></rect>",
                x(bar),
                y(below),
                label(bar as u64 * step),
                grouped(*count)
            );
        }
    }
    let overflows = by_minute.range(bars * step..).next().is_some();
    for bar in (0..=bars as usize).step_by(labelled) {
        let text = label(bar as u64 * step);
        let more = if bar == bars as usize && overflows { "+" } else { "" };
        svg += &format!("<text x=\"{:.1}\" y=\"{}\" text-anchor=\"middle\">{text}{more}</text>", x(bar), HEIGHT - 6.0);
    }
    svg + "</svg>"
}
