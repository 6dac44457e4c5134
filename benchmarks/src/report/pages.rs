//! Puts tables into a page of prose, each between `<!-- begin NAME -->` and `<!-- end NAME -->`.

use crate::error::Result;

/// The repository's root. Cargo starts a bench in its own package's folder.
pub(super) fn root() -> &'static std::path::Path {
    std::path::Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// `page` is relative to the repository's root.
pub(super) fn rewrite(page: &str, name: &str, content: &str) -> Result<()> {
    let path = root().join(page);
    let text = std::fs::read_to_string(&path).map_err(|error| format!("{page}: {error}"))?;
    let text = replace(&text, name, content).ok_or_else(|| format!("{page} has no markers for {name}"))?;
    Ok(std::fs::write(path, text)?)
}

fn replace(text: &str, name: &str, content: &str) -> Option<String> {
    let (begin, end) = (format!("<!-- begin {name} -->"), format!("<!-- end {name} -->"));
    let (before, rest) = text.split_once(&begin)?;
    let (_, after) = rest.split_once(&end)?;
    Some(format!("{before}{begin}\n\n{content}\n{end}{after}"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_marked_part_changes() {
        let page = |table| format!("prose\n<!-- begin t -->\n\n{table}\n\n<!-- end t -->\nmore\n");
        assert_eq!(super::replace(&page("old"), "t", "new\n"), Some(page("new")));
        assert_eq!(super::replace(&page("old"), "other", "new\n"), None);
    }
}
