//! The picture: a Hasse diagram per iterate, and a legend.

use super::Iterate;
use crate::output::{claim, cut, names, superscript};
use crate::svg::{HEADER, LETTER, MARGIN, escape, group, page};
use rmbf::lazy::Demand;
use rmbf::{Function, Role, quote};

// In pixels.
const LEVEL: usize = 54;
const NODE_HEIGHT: usize = 20;
const PAGE_WIDTH: usize = 900;
const LEGEND_ITEM: usize = 210;

pub fn picture(f: Function, iterates: &[Iterate], greatest: bool, demand: Option<&Demand>) -> String {
    let lattice = Lattice::new(f.arity());
    let columns = (PAGE_WIDTH / (lattice.width + MARGIN)).clamp(1, iterates.len());
    let (across, down) = (lattice.width + MARGIN, lattice.height + MARGIN);
    let width = (MARGIN + columns * across).max(2 * MARGIN + 3 * LEGEND_ITEM);
    let legend_top = HEADER + iterates.len().div_ceil(columns) * down;
    let mut content = String::new();
    for (i, iterate) in iterates.iter().enumerate() {
        let panel = lattice.panel(f, iterate, i + 1 == iterates.len());
        content += &group(MARGIN + i % columns * across, HEADER + i / columns * down, &panel);
    }
    content += &group(MARGIN, legend_top, &legend());
    let title = format!("{f}: the {} fixpoint, round by round", if greatest { "greatest" } else { "least" });
    let verdict = verdict(f, iterates.last().map_or(0, |last| last.table));
    page(title, &verdict, demand, [width, legend_top + 76], &content)
}

fn verdict(f: Function, table: u64) -> String {
    let top = (1 << f.arity()) - 1;
    let is_strict = |i: usize| table >> (top ^ 1 << (f.arity() - 1 - i)) & 1 == 0;
    let own = f.params().zip(f.roles()).enumerate().filter(|(_, (_, role))| *role != Role::Captured);
    let strict = names(own.filter(|&(i, _)| is_strict(i)).map(|(_, (param, _))| param), ", ");
    let name = quote(f.name());
    match (table, strict.is_empty()) {
        (0, _) => claim(f, &format!("{name} never returns.")),
        (_, true) => format!("{name} is strict in no parameter."),
        (_, false) => claim(f, &format!("{name} is strict in {strict}.")),
    }
}

/// Where the points stand in a panel. A point is numbered by its digits.
struct Lattice {
    arity: usize,
    node_width: usize,
    width: usize,
    height: usize,
    centres: Vec<(usize, usize)>,
}

impl Lattice {
    fn new(arity: usize) -> Self {
        let level = |weight| (0..1usize << arity).filter(move |point| point.count_ones() == weight);
        let node_width = 14 + 7 * arity.max(2) - arity;
        let width = (level(arity as u32 / 2).count() * (node_width + 10) + MARGIN).max(200);
        let centre = |point: usize| {
            let peers = || level(point.count_ones());
            let (rank, count) = (peers().filter(|&other| other > point).count(), peers().count());
            let x = MARGIN / 2 + (width - MARGIN) * (2 * rank + 1) / (2 * count);
            (x, 72 + (arity - point.count_ones() as usize) * LEVEL)
        };
        Lattice {
            arity,
            node_width,
            width,
            height: 96 + arity * LEVEL,
            centres: (0..1 << arity).map(centre).collect(),
        }
    }

    fn panel(&self, f: Function, iterate: &Iterate, is_last: bool) -> String {
        let Lattice { arity, node_width, width, height, .. } = *self;
        let value = |point: usize| iterate.table >> point & 1 == 1;
        let round = iterate.round.map_or("later".into(), |round| format!("round {round}"));
        let name = cut(quote(f.name()).into(), 12) + &iterate.round.map_or(String::new(), superscript);
        let formula = format!("{name} = {}", iterate.formula);
        let mut svg = format!(
            r#"<rect class="panel" width="{width}" height="{height}" rx="6"/>
<text class="mid" x="{0}" y="22"><tspan font-weight="bold">{round}{1}</tspan></text>
<text class="mid" x="{0}" y="42">{2}</text>
"#,
            width / 2,
            if is_last { ": the fixpoint" } else { "" },
            escape(&cut(formula, width / LETTER - 2)),
        );
        let neighbours = |point: usize| (0..arity).map(move |bit| point ^ 1 << bit);
        for (low, &(x1, y1)) in self.centres.iter().enumerate() {
            for high in neighbours(low).filter(|&high| high > low) {
                let ((x2, y2), class) =
                    (self.centres[high], if value(low) == value(high) { "" } else { r#" class="cross""# });
                svg += &format!(r#"<line{class} x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"/>"#);
            }
        }
        for (point, &centre) in self.centres.iter().enumerate() {
            // A 1 is minimal if all below it are 0, and a 0 is maximal if all above it are 1.
            let mut beyond = neighbours(point).filter(|&other| (other < point) == value(point));
            let on_frontier = beyond.all(|other| value(other) != value(point));
            let digits = if arity == 0 { "()".into() } else { format!("{point:0arity$b}") };
            svg += &node(centre, node_width, value(point), on_frontier, &digits);
            if point.count_ones() as usize + 1 == arity {
                svg += &ring(centre, node_width);
            }
        }
        svg
    }
}

/// A 0 is a dark box, and a 1 is light and round. A point on a frontier has a second outline.
fn node(centre: (usize, usize), width: usize, value: bool, on_frontier: bool, label: &str) -> String {
    let (class, radius) = if value { ("one", NODE_HEIGHT / 2) } else { ("zero", 0) };
    let outline =
        if on_frontier { rectangle("frontier", centre, width, 3, radius * 13 / 10) } else { String::new() };
    let (shape, (x, y)) = (rectangle("point", centre, width, 0, radius), centre);
    format!("\n<g class=\"{class}\">{shape}<text x=\"{x}\" y=\"{}\">{label}</text></g>{outline}", y + 4)
}

/// The mark of a strictness point.
fn ring(centre: (usize, usize), width: usize) -> String {
    rectangle("ask", centre, width, 7, 5)
}

/// A node's shape, grown by `gap` on every side.
fn rectangle(class: &str, (x, y): (usize, usize), width: usize, gap: usize, radius: usize) -> String {
    let (width, height) = (width + 2 * gap, NODE_HEIGHT + 2 * gap);
    let (x, y) = (x - width / 2, y - height / 2);
    format!(r#"<rect class="{class}" x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}"/>"#)
}

fn legend() -> String {
    let at = (20, 17);
    let items = [
        (node(at, 26, false, false, ""), "0: does not return"),
        (node(at, 26, false, true, ""), "frontier: maximal 0"),
        (ring(at, 26), "strict if the fixpoint is 0"),
        (node(at, 26, true, false, ""), "1: may return"),
        (node(at, 26, true, true, ""), "frontier: minimal 1"),
        (r#"<line class="cross" x1="4" y1="16" x2="36" y2="16"/>"#.into(), "from a 0 up to a 1"),
    ];
    let place = |(i, (sample, meaning)): (usize, &(String, &str))| {
        group(i % 3 * LEGEND_ITEM, i / 3 * 36, &format!(r#"{sample}<text x="46" y="21">{meaning}</text>"#))
    };
    items.iter().enumerate().map(place).collect()
}
