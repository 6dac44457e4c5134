//! Bytes to text.

use crate::budget::Limit;
use crate::error::{Error, Result};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// The most bytes that a text may have: 256 MiB.
pub const MAX_INPUT: usize = 256 << 20;

pub(super) fn check_length(bytes: usize) -> Result<()> {
    if bytes > MAX_INPUT {
        return Err(Error::at_limit(
            Limit::Size,
            format!("the input is past the limit of {} MiB", MAX_INPUT >> 20),
        ));
    }
    Ok(())
}

/// The text of a file in UTF-8 or UTF-16, with or without a byte-order mark, or in Windows-1252.
///
/// # Errors
/// If the bytes are not text, are damaged, or are more than [`MAX_INPUT`].
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    check_length(bytes.len())?;
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Error::new("the input is in UTF-32; save it as UTF-8"));
    }
    let text = match Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0))) {
        Some((encoding, mark)) => {
            encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]).ok_or_else(|| {
                Error::new(format!("the input starts as {} text but is damaged or binary", encoding.name()))
            })?
        }
        None => str::from_utf8(bytes)
            .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed),
    };
    if text.as_bytes().contains(&0) {
        return Err(Error::new("the input is binary, not text"));
    }
    Ok(text)
}

/// Mostly ASCII text in UTF-16 has a zero in every other byte, and hardly any between.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(4096)].as_chunks::<2>().0;
    let [even, odd] = [0, 1].map(|half| units.iter().filter(|unit| unit[half] == 0).count());
    let mostly = |many: usize, few: usize| 3 * many > units.len() && 8 * few < many;
    [(UTF_16LE, mostly(odd, even)), (UTF_16BE, mostly(even, odd))]
        .into_iter()
        .find_map(|(encoding, fits)| fits.then_some(encoding))
}
