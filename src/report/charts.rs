//! The report's charts, as inline SVG and tables.

use std::collections::BTreeMap;

use super::numbers::{grouped, percent};
use super::summary::{Counts, KINDS, Summary};
use crate::run::folder::{Assignment, gap_text};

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

/// On a scale of powers of ten, with a line at the gap that was asked for. A gap of 0 lies at the foot.
pub fn gaps(assignment: &Assignment) -> String {
    let gaps: Vec<f64> = assignment.iterations.iter().map(|iteration| iteration.gap).collect();
    let powers =
        gaps.iter().chain([&assignment.wanted_gap]).filter(|gap| **gap > 0.0).map(|gap| gap.log10().clamp(-16.0, 16.0));
    let highest = powers.clone().reduce(f64::max).unwrap_or(0.0).ceil() as i32;
    let lowest = (powers.reduce(f64::min).unwrap_or(0.0) - 0.01).floor() as i32;
    let [left, right, top, bottom] = [60.0, MARGINS[1], MARGINS[2], MARGINS[3]];
    let x = |index: usize| left + (WIDTH - left - right) * (index as f64 + 0.5) / gaps.len() as f64;
    let y = |gap: f64| {
        let share = (gap.log10() - f64::from(lowest)) / f64::from(highest - lowest);
        HEIGHT - bottom - (HEIGHT - top - bottom) * share.clamp(0.0, 1.0)
    };
    let mut svg = opening();
    for power in (lowest..=highest).step_by((highest - lowest) as usize / 8 + 1) {
        let text = if (-4..=3).contains(&power) { 10f64.powi(power).to_string() } else { format!("1e{power}") };
        svg += &grid_line(left, y(10f64.powi(power)), &text);
    }
    svg += &format!("<path class=\"goal\" d=\"M{left} {:.1}H{}\"/>", y(assignment.wanted_gap), WIDTH - right);
    let points: Vec<String> =
        gaps.iter().enumerate().map(|(index, gap)| format!("{:.1},{:.1}", x(index), y(*gap))).collect();
    svg += &format!("<polyline points=\"{}\"/>", points.join(" "));
    for (index, gap) in gaps.iter().enumerate() {
        let (x, y, number) = (x(index), y(*gap), index + 1);
        svg += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3\"><title>Iteration {number}: {}</title></circle>",
            gap_text(*gap)
        );
        if number.is_multiple_of(round_step(gaps.len() as u64, 12) as usize) {
            svg += &foot_label(x, &number.to_string());
        }
    }
    svg + "</svg>"
}

fn opening() -> String {
    format!("<svg class=\"chart\" viewBox=\"0 0 {WIDTH} {HEIGHT}\" role=\"img\">")
}

fn grid_line(left: f64, y: f64, label: &str) -> String {
    let line = format!("<path d=\"M{left} {y:.1}H{}\"/>", WIDTH - MARGINS[1]);
    format!("{line}<text x=\"{}\" y=\"{:.1}\" text-anchor=\"end\">{label}</text>", left - 6.0, y + 4.0)
}

fn foot_label(x: f64, label: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{}\" text-anchor=\"middle\">{label}</text>", HEIGHT - 6.0)
}

/// The least round number of which so many `steps` cover a span.
fn round_step(span: u64, steps: u64) -> u64 {
    let mut round_numbers = (0..18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
    round_numbers.find(|step| step * steps >= span).unwrap_or(span)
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
    let tick = round_step(tallest, 5);
    let [left, right, top, bottom] = MARGINS;
    let ticks = tallest.div_ceil(tick);
    let left = left.max(CHARACTER_WIDTH * grouped(ticks * tick).len() as f64 + 5.0);
    let x = |bar: usize| left + (WIDTH - left - right) * bar as f64 / bars as f64;
    let y = |count: u64| HEIGHT - bottom - (HEIGHT - top - bottom) * count as f64 / (ticks * tick) as f64;
    let mut svg = opening();
    svg.extend((0..=ticks).map(|n| grid_line(left, y(n * tick), &grouped(n * tick))));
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
        svg += &foot_label(x(bar), &(text + more));
    }
    svg + "</svg>"
}
