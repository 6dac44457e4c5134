//! A sweep as a picture: a panel for each evaluator, with the budgets running across.

use super::job::{EVALUATORS, Job, Outcome};
use super::sweep::FALLBACK;
use crate::output::{grouped, superscript};
use crate::svg::{HEADER, MARGIN, group, page};
use rmbf::quote;

// In pixels.
const WIDTH: usize = 760;
const PANEL_HEIGHT: usize = 116;
const PLOT_TOP: usize = 38;
const PLOT_HEIGHT: usize = 62;
const PLOT_LEFT: usize = 76;
const PLOT_WIDTH: usize = 620;

/// The most budgets that are labelled. With more of them, the dots have no labels either.
const LABELS: usize = 14;

pub fn picture(job: &Job, outcomes: &[Outcome]) -> String {
    let rows = Vec::from_iter(outcomes.chunks(EVALUATORS.len()));
    let top =
        if job.args.is_some() { 1 } else { outcomes.iter().map(|it| it.score(job).0).fold(1, usize::max) };
    let x = |column: usize| PLOT_LEFT + PLOT_WIDTH * column / (rows.len() - 1).max(1);
    let y = |score: usize| PLOT_TOP + PLOT_HEIGHT * (top - score) / top;
    let mut content = String::new();
    for (position, evaluator) in EVALUATORS.iter().enumerate() {
        let mut panel = format!(
            r#"<rect class="panel" width="{}" height="{PANEL_HEIGHT}" rx="6"/><text x="12" y="20" font-weight="bold">{}</text>"#,
            WIDTH - 2 * MARGIN,
            evaluator.name
        );
        for score in [0, top] {
            let (y, right, label) = (y(score), PLOT_LEFT + PLOT_WIDTH, grouped(score));
            panel += &format!(r#"<line class="grid" x1="{PLOT_LEFT}" y1="{y}" x2="{right}" y2="{y}"/>"#);
            panel += &format!(r#"<text class="end" x="{}" y="{}">{label}</text>"#, PLOT_LEFT - 14, y + 4);
        }
        let (mut curve, mut dots) = (String::new(), String::new());
        for (column, row) in rows.iter().enumerate() {
            let score = row[position].score(job).0;
            let (x, y) = (x(column), y(score));
            if score > 0 && score < top && rows.len() <= LABELS {
                // A label stands on the side of its dot that has more room.
                let y = if 2 * score < top { y - 11 } else { y + 19 };
                dots += &format!(r#"<text class="mid" x="{x}" y="{y}">{}</text>"#, grouped(score));
            }
            curve += &format!("{x},{y} ");
            dots += &dot(x, y, row[position].limit.is_none());
        }
        panel += &format!(r#"<polyline class="curve" points="{curve}"/>{dots}"#);
        content += &group(MARGIN, HEADER + position * (PANEL_HEIGHT + 8), &panel);
    }
    let mut footer = format!(
        r#"<text class="mid" x="{}" y="36">budget, in steps for each question</text>
{}<text x="24" y="66">exact</text>{}<text x="114" y="66">inexact: a limit was reached, so a safe 1 was given</text>
<text x="6" y="90">{FALLBACK}</text>"#,
        PLOT_LEFT + PLOT_WIDTH / 2,
        dot(12, 62, true),
        dot(102, 62, false),
    );
    for (column, row) in rows.iter().enumerate().step_by(rows.len().div_ceil(LABELS)) {
        let label = match row[0].budget.unwrap_or(0) {
            steps if steps > 9999 && steps.is_power_of_two() => {
                format!("2{}", superscript(steps.ilog2() as usize))
            }
            steps => grouped(steps),
        };
        footer += &format!(r#"<text class="mid" x="{}" y="12">{label}</text>"#, x(column));
    }
    let bottom = HEADER + EVALUATORS.len() * (PANEL_HEIGHT + 8);
    content += &group(MARGIN, bottom, &footer);
    let caption = job.call().map_or_else(
        || {
            let owner = job.function.as_deref().map_or("all functions".into(), quote);
            format!(
                "How many parameters of {owner} are found strict, out of {}.",
                grouped(outcomes[0].score(job).1)
            )
        },
        |call| format!("The value that is found for {call}."),
    );
    page(
        "Answers as the budget doubles".into(),
        &caption,
        job.system.demand(),
        [WIDTH, bottom + 106],
        &content,
    )
}

fn dot(x: usize, y: usize, is_exact: bool) -> String {
    format!(r#"<circle class="{}" cx="{x}" cy="{y}" r="5"/>"#, if is_exact { "exact" } else { "inexact" })
}
