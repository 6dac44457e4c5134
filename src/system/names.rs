//! Storing, quoting and suggesting names.

use hashbrown::HashMap;
use std::borrow::Cow;

/// Many short strings in one allocation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    pub(crate) fn push(&mut self, name: &str) -> u32 {
        self.text.push_str(name);
        self.ends.push(self.text.len());
        self.ends.len() as u32 - 1
    }

    #[inline]
    pub(crate) fn get(&self, id: u32) -> &str {
        let start = id.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[id as usize]]
    }
}

/// Tells equal names apart as `x`, `x'2`, `x'3`, …
#[derive(Default)]
pub(crate) struct Fresh(HashMap<String, u32>);

impl Fresh {
    pub(crate) fn name<'a>(&mut self, wanted: &'a str, taken: impl Fn(&str) -> bool) -> Cow<'a, str> {
        if !taken(wanted) {
            return wanted.into();
        }
        let count = self.0.entry_ref(wanted).or_insert(1);
        loop {
            *count += 1;
            let name = format!("{wanted}'{count}");
            if !taken(&name) {
                return name.into();
            }
        }
    }
}

/// A name as the equation language writes it: bare if it can be, else between backticks.
///
/// Backticks and control characters inside it become `\u{…}`, so the result is safe for a terminal
/// and reads back as the same name.
///
/// ```
/// assert_eq!(rmbf::quote("foldl'"), "foldl'");
/// assert_eq!(rmbf::quote("++"), "`++`");
/// ```
pub fn quote(name: &str) -> Cow<'_, str> {
    // Past the basic plane, the lexer's Unicode tables may be older than the standard library's.
    let letter = |c: char| c == '_' || (c.is_alphabetic() && c <= '\u{ffff}');
    let follower = |c: char| letter(c) || matches!(c, '0'..='9' | '₀'..='₉' | '\'' | '.');
    let bare = name.starts_with(letter) && name.chars().all(follower) && !is_keyword(name.as_bytes());
    if bare { name.into() } else { ticked(name).into() }
}

#[inline]
pub(crate) fn is_keyword(word: &[u8]) -> bool {
    matches!(word, b"let" | b"in" | b"if" | b"then" | b"else" | b"and" | b"AND" | b"or" | b"OR")
}

/// The value of a word that is a constant wherever nothing else has that name.
pub(crate) fn constant_word(word: &str) -> Option<bool> {
    const WORDS: [(&str, bool); 4] = [("false", false), ("bot", false), ("true", true), ("top", true)];
    WORDS.into_iter().find(|(known, _)| word.eq_ignore_ascii_case(known)).map(|(_, value)| value)
}

/// A name between backticks, as messages show it.
pub(crate) fn ticked(name: &str) -> String {
    let mut text = String::from("`");
    for (at, c) in name.char_indices() {
        let reorders =
            matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}');
        if c == '`' || c.is_control() || reorders || name[at..].starts_with("\\u{") {
            text.extend(c.escape_unicode());
        } else {
            text.push(c);
        }
    }
    text + "`"
}

/// The `go` of `mean_1.go_4`, which is how a compiler that makes names unique writes a local function.
fn stem(name: &str) -> Option<&str> {
    name.rsplit('.').next()?.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix('_')
}

/// The candidate that `name` is most likely a slip for, if any is close.
pub(crate) fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 100;
    let lower = name.to_lowercase();
    let length = name.chars().count();
    let own_stem = stem(name).unwrap_or(name);
    let distance = |other: &str| {
        if stem(other) == Some(own_stem) {
            return Some(1);
        }
        let other_length = other.chars().count();
        let allowed = length.max(other_length) / 3;
        if other.len() > LONGEST || other_length.abs_diff(length) > allowed {
            return None;
        }
        Some(strsim::osa_distance(&lower, &other.to_lowercase())).filter(|&it| it <= allowed)
    };
    candidates.filter_map(|other| Some((distance(other)?, other))).min_by_key(|it| it.0).map(|it| it.1)
}
