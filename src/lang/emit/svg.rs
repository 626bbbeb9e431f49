//! Automata as a picture. States stand in columns by their distance from the start.

use super::parts::{parts, put};
use crate::lang::dfa::{Dfa, State};
use crate::lang::language::Language;

const RADIUS: f64 = 17.0;
const COLUMN: f64 = 104.0;
const ROW: f64 = 104.0;
const MARGIN: f64 = 20.0;
const TITLE: f64 = 34.0;
const LETTER_WIDTH: f64 = 8.5;
const INK: &str = "#25313f";

#[derive(Clone, Copy)]
struct Xy {
    x: f64,
    y: f64,
}

const fn xy(x: f64, y: f64) -> Xy {
    Xy { x, y }
}

/// Text as it must stand between the tags of SVG or HTML.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(char::is_control, " ")
}

/// One picture, with the automata below one another.
pub fn svg(languages: &[&Language]) -> String {
    let mut body = String::new();
    let mut width = 2.0 * MARGIN;
    let mut height = 0.0;
    for part in parts(languages) {
        let title = part.title();
        let drawing = Drawing::of(part.dfa());
        let escaped = escape(&title);
        put!(body, r#"<text x="{MARGIN}" y="{:.0}" font-weight="bold">{escaped}</text>"#, height + TITLE - 8.0);
        let (left, top) = (MARGIN - drawing.min.x, height + TITLE - drawing.min.y);
        put!(body, r#"<g transform="translate({left:.0} {top:.0})" text-anchor="middle">"#);
        put!(body, "{}</g>", drawing.shapes);
        let needed = (drawing.max.x - drawing.min.x).max(title.chars().count() as f64 * LETTER_WIDTH);
        width = width.max(needed + 2.0 * MARGIN);
        height += TITLE + drawing.max.y - drawing.min.y + 8.0;
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"monospace\" font-size=\"14\" fill=\"{INK}\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    )
}

/// Shapes, and the box that holds them.
struct Drawing {
    shapes: String,
    min: Xy,
    max: Xy,
}

impl Drawing {
    fn of(dfa: &Dfa) -> Drawing {
        let mut drawing = Drawing { shapes: String::new(), min: xy(-2.5 * RADIUS, 0.0), max: xy(0.0, 0.0) };
        let centres = layout(dfa);
        drawing.arrow([xy(-2.5 * RADIUS, 0.0), xy(-2.0 * RADIUS, 0.0), xy(-1.5 * RADIUS, 0.0), xy(-RADIUS, 0.0)], "");
        for state in dfa.states() {
            let from = centres[state.index()];
            for (letters, to) in dfa.edges(state) {
                let curve = if to == state { self_loop(from) } else { edge(from, centres[to.index()]) };
                drawing.arrow(curve, &letters.to_string());
            }
        }
        for state in dfa.states() {
            drawing.state(centres[state.index()], state, dfa.is_accepting(state));
        }
        drawing
    }

    fn include(&mut self, Xy { x, y }: Xy, half_width: f64) {
        self.min = xy(self.min.x.min(x - half_width), self.min.y.min(y - RADIUS - 2.0));
        self.max = xy(self.max.x.max(x + half_width), self.max.y.max(y + RADIUS + 2.0));
    }

    fn state(&mut self, Xy { x, y }: Xy, state: State, accepting: bool) {
        self.include(xy(x, y), RADIUS + 2.0);
        let (fill, rings) =
            if accepting { ("#d9f0e0", &[RADIUS, RADIUS - 4.0][..]) } else { ("#eef2f7", &[RADIUS][..]) };
        for r in rings {
            put!(self.shapes, r#"<circle cx="{x:.0}" cy="{y:.0}" r="{r}" fill="{fill}" stroke="{INK}"/>"#);
        }
        put!(self.shapes, r#"<text x="{x:.0}" y="{:.0}">{}</text>"#, y + 5.0, state.number());
    }

    /// A cubic curve with a head at its end and a label at its middle.
    fn arrow(&mut self, [a, b, c, d]: [Xy; 4], label: &str) {
        let at = |Xy { x, y }: Xy| format!("{x:.1},{y:.1}");
        put!(self.shapes, r#"<path d="M{} C{} {} {}" fill="none" stroke="{INK}"/>"#, at(a), at(b), at(c), at(d));
        let back = towards(d, c, 9.0);
        let side = xy((back.y - d.y) * 0.4, (d.x - back.x) * 0.4);
        let wing = |sign: f64| at(xy(back.x + sign * side.x, back.y + sign * side.y));
        put!(self.shapes, r#"<polygon points="{} {} {}"/>"#, at(d), wing(1.0), wing(-1.0));
        if !label.is_empty() {
            let x = (a.x + 3.0 * (b.x + c.x) + d.x) / 8.0;
            let y = (a.y + 3.0 * (b.y + c.y) + d.y) / 8.0 - 6.0;
            self.include(xy(x, y), label.len() as f64 * LETTER_WIDTH / 2.0);
            let halo = r##"fill="#b4400f" stroke="white" stroke-width="4" paint-order="stroke""##;
            put!(self.shapes, r#"<text x="{x:.0}" y="{y:.0}" {halo}>{label}</text>"#);
        }
    }
}

/// States are numbered breadth-first, so each is first met from one whose column is known.
fn layout(dfa: &Dfa) -> Vec<Xy> {
    let mut column = vec![usize::MAX; dfa.state_count()];
    column[0] = 0;
    for state in dfa.states() {
        for (_, to) in dfa.edges(state) {
            column[to.index()] = column[to.index()].min(column[state.index()] + 1);
        }
    }
    let stack = |states: &[usize]| {
        let x = states[0] as f64 * COLUMN;
        let middle = (states.len() - 1) as f64 / 2.0;
        (0..states.len()).map(move |row| xy(x, (row as f64 - middle) * ROW))
    };
    column.chunk_by(|a, b| a == b).flat_map(stack).collect()
}

fn self_loop(Xy { x, y }: Xy) -> [Xy; 4] {
    let (high, low) = (y - 3.0 * RADIUS, y - 0.87 * RADIUS);
    [xy(x - RADIUS / 2.0, low), xy(x - 1.4 * RADIUS, high), xy(x + 1.4 * RADIUS, high), xy(x + RADIUS / 2.0, low)]
}

/// Straight to the next column. Any other edge bows to its left, clear of the states between and of its reverse.
fn edge(from: Xy, to: Xy) -> [Xy; 4] {
    let (dx, dy) = (to.x - from.x, to.y - from.y);
    let length = dx.hypot(dy);
    let bow = if dx == COLUMN { 0.0 } else { (30.0 + length / 8.0) / length };
    let control = |share: f64| xy(from.x + dx * share + dy * bow, from.y + dy * share - dx * bow);
    [towards(from, control(0.3), RADIUS), control(0.3), control(0.7), towards(to, control(0.7), RADIUS)]
}

fn towards(from: Xy, to: Xy, distance: f64) -> Xy {
    let share = distance / (to.x - from.x).hypot(to.y - from.y);
    xy(from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share)
}
