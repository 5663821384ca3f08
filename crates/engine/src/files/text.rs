//! Decodes the text files that users bring: the one place that decides what their bytes mean.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use hopsql_types::Result;

use super::errors;

/// Reads a script or CSV file. `encoding` is a label such as `windows-1251`, for a file without a
/// byte-order mark; without one the file must be UTF-8, UTF-16 or plainly Windows-1252.
pub fn read_text(path: &Path, encoding: Option<&str>) -> Result<String> {
    let bytes = std::fs::read(path).map_err(|error| errors::unreadable(path.display(), error))?;
    decode(bytes, encoding, "--encoding").map_err(|cause| errors::unreadable(path.display(), cause))
}

/// `option` is how the caller's users name an encoding. The error is the cause, in words.
pub fn decode(bytes: Vec<u8>, label: Option<&str>, option: &str) -> Result<String, String> {
    if bytes.starts_with(&[0xFF, 0xFE, 0, 0]) || bytes.starts_with(&[0, 0, 0xFE, 0xFF]) {
        return Err("it is in UTF-32; save it as UTF-8".to_owned());
    }
    let named = label.map(|label| {
        Encoding::for_label(label.as_bytes()).ok_or_else(|| format!("'{label}' is not a known encoding"))
    });
    let (encoding, mark) =
        match (Encoding::for_bom(&bytes), named.transpose()?.or_else(|| unmarked_utf16(&bytes))) {
            (Some(marked), _) => marked,
            (None, Some(encoding)) => (encoding, 0),
            (None, None) => {
                return String::from_utf8(bytes).or_else(|error| western(error.as_bytes(), option));
            }
        };
    match encoding.decode_without_bom_handling(&bytes[mark..]) {
        (text, false) => Ok(text.into_owned()),
        (text, true) => {
            let line = line_of(&text, text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0));
            Err(format!("line {line} is not valid {}", encoding.name()))
        }
    }
}

/// The line, counted from 1, that holds the byte at `offset`. Any line end counts.
pub fn line_of(text: &str, offset: usize) -> usize {
    let before = &text.as_bytes()[..offset];
    let ends_line =
        |at: usize| before[at] == b'\n' || before[at] == b'\r' && text.as_bytes().get(at + 1) != Some(&b'\n');
    1 + (0..before.len()).filter(|&at| ends_line(at)).count()
}

/// Mostly Latin text in UTF-16 has a zero in most of its odd, or most of its even, bytes.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(512)];
    let mostly_zero = |first: usize| {
        start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() * 4 > start.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(first, _)| mostly_zero(first))
        .map(|(_, encoding)| encoding)
}

/// Reads bytes that are not UTF-8 as Windows-1252, unless they look like something else. Every byte
/// is valid in that code page, so only the look of the text can prevent a silent misread.
fn western(bytes: &[u8], option: &str) -> Result<String, String> {
    let (text, _) = WINDOWS_1252.decode_without_bom_handling(bytes);
    if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        let valid = UTF_8.decode_without_bom_handling(&bytes[..Encoding::utf8_valid_up_to(bytes)]).0;
        let line = line_of(&valid, valid.len());
        return Err(format!(
            "line {line} is not UTF-8, though other text in it is; mend that line, or name the encoding with {option}"
        ));
    }
    // Western words have an accent here and there; other alphabets come out as runs of them.
    let is_foreign = |word: &&str| {
        let others = word.chars().filter(|c| !c.is_ascii()).count();
        others >= 3 && others * 2 >= word.chars().count()
            || word.chars().any(|c| ('\u{80}'..='\u{9F}').contains(&c))
    };
    match text.split(|c: char| c.is_ascii() && !c.is_ascii_alphabetic()).find(is_foreign) {
        None => Ok(text.into_owned()),
        Some(word) => Err(format!(
            "it is not UTF-8, and as Windows-1252 line {} would read '{word}'; name its encoding with {option}",
            line_of(&text, text.find(word).unwrap_or(0))
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::decode;

    const TEXT: &str = "name\r\nZoë Müller, déjà 5 €\r\n";

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let little: Vec<u8> = TEXT.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = TEXT.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let files = [
            TEXT.as_bytes().to_vec(),
            [b"\xEF\xBB\xBF", TEXT.as_bytes()].concat(),
            [&b"\xFF\xFE"[..], &little].concat(),
            [&b"\xFE\xFF"[..], &big].concat(),
            little,
            big,
            encoding_rs::WINDOWS_1252.encode(TEXT).0.into_owned(),
        ];
        for file in files {
            assert_eq!(decode(file, None, "--encoding").as_deref(), Ok(TEXT));
        }
    }

    #[test]
    fn another_code_page_must_be_named() {
        let file = encoding_rs::WINDOWS_1251.encode("name\nМосква").0.into_owned();
        let cause = decode(file.clone(), None, "--encoding").unwrap_err();
        assert!(cause.contains("line 2") && cause.contains("--encoding"), "{cause}");
        assert_eq!(decode(file, Some("windows-1251"), "--encoding").as_deref(), Ok("name\nМосква"));
    }

    #[test]
    fn a_stray_byte_in_utf8_is_refused() {
        let cause = decode(["Zoë\rM".as_bytes(), b"\xFCller"].concat(), None, "--encoding").unwrap_err();
        assert!(cause.starts_with("line 2 is not UTF-8"), "{cause}");
    }
}
