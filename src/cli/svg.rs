//! What all pictures share: the page, its heading and its style.
//!
//! Shape and outline say all that colour does. A picture has its own background, so it reads on
//! any page, and it turns dark where the viewer asks for that.

use crate::input;
use crate::message::{Failure, Result};
use crate::output::cut;
use rmbf::lazy::Demand;
use std::path::Path;

const STYLE: &str = "\
text{font:13px sans-serif;fill:#1f2328}.title{font-weight:bold;font-size:16px}.mid{text-anchor:middle}
.page{fill:#fff;stroke:#d1d9e0}.panel{fill:#f6f8fa}line{stroke:#9198a1}.cross{stroke-dasharray:2 4}
.zero rect{fill:#24476b;stroke:#24476b}.zero text{fill:#fff}.one rect{fill:#fff3d1;stroke:#9a6700}
.zero text,.one text{font:11px monospace;text-anchor:middle}.one text{fill:#1f2328}
.frontier{fill:none;stroke:#cf222e;stroke-width:2.5}.ask{fill:none;stroke:#1f2328;stroke-dasharray:4 2}
.curve{fill:none;stroke:#0969da;stroke-width:2}.exact{fill:#0969da}.inexact{fill:#fff;stroke:#0969da;stroke-width:2}
.end{text-anchor:end}.grid{stroke-opacity:.35}
@media(prefers-color-scheme:dark){text{fill:#f0f6fc}.page{fill:#0d1117;stroke:#3d444d}.panel{fill:#1b212a}
.zero rect{fill:#2f5d8c}.ask{stroke:#f0f6fc}.frontier{stroke:#ff6a69}
.curve,.inexact{stroke:#58a6ff}.exact{fill:#58a6ff}.inexact{fill:#0d1117}}";

// In pixels.
pub const MARGIN: usize = 16;
pub const HEADER: usize = 68;
/// A generous width for one character of a caption.
pub const LETTER: usize = 7;

/// Refuses a file whose extension is that of another kind of picture.
pub fn check_name(output: Option<&Path>) -> Result {
    let is_other = |it: &std::ffi::OsStr| {
        ["png", "jpg", "jpeg", "gif", "pdf"].iter().any(|other| it.eq_ignore_ascii_case(other))
    };
    match output.filter(|output| output.extension().is_some_and(is_other)) {
        Some(output) => {
            Err(Failure::usage(format!("rmbf draws only SVG, so {} must end in .svg", input::name(output))))
        }
        None => Ok(()),
    }
}

/// A whole picture. The `content` starts [`HEADER`] pixels down, and its text must be escaped.
pub fn page(
    title: String,
    caption: &str,
    demand: Option<&Demand>,
    [width, height]: [usize; 2],
    content: &str,
) -> String {
    let fit = |text: String, letter: usize| escape(&cut(text, (width - 2 * MARGIN) / letter));
    let condition = demand.map_or(String::new(), |demand| format!("For calls that need {demand}: "));
    let (title, caption) = (fit(title, LETTER + 3), fit(condition + caption, LETTER));
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img">
<title>{title}</title><desc>{caption}</desc>
<style>{STYLE}</style>
<rect class="page" x="0.5" y="0.5" width="{}" height="{}" rx="8"/>
<text class="title" x="{MARGIN}" y="30">{title}</text><text x="{MARGIN}" y="52">{caption}</text>
{content}</svg>
"#,
        width - 1,
        height - 1,
    )
}

pub fn group(x: usize, y: usize, content: &str) -> String {
    format!("<g transform=\"translate({x} {y})\">{content}</g>\n")
}

/// Names are already quoted, so they hold no character that XML forbids.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
