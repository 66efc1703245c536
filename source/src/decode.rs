//! Bytes to text, in whatever encoding an editor saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A file's text.
#[derive(Debug)]
#[non_exhaustive]
pub struct Decoded {
    /// The text, with `\n` line ends and no byte-order mark.
    pub text: String,
    /// Whether the file is not Unicode and its code page was guessed, which no file can confirm.
    pub guessed_code_page: bool,
    /// The name of the encoding, such as "UTF-8" or "windows-1253".
    pub encoding: &'static str,
}

/// Why bytes are not text.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// A NUL character, which no text file has.
    #[error("it is not a text file (it holds a zero byte)")]
    Binary,
    /// UTF-16 that is cut short or has half a surrogate pair.
    #[error("it is damaged UTF-16")]
    DamagedUtf16,
    /// A word processor's own format.
    #[error("it is {0}, not plain text")]
    Document(&'static str),
    /// [`decode_as`] was given a name that no encoding has.
    #[error("its encoding is not one that complab knows")]
    UnknownEncoding,
    /// The bytes are not valid in the encoding that [`decode_as`] was given.
    #[error("it is not in {0}")]
    NotIn(&'static str),
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else the likeliest code page.
pub fn decode(mut bytes: Vec<u8>) -> Result<Decoded, DecodeError> {
    const DOCUMENTS: [(&[u8], &str); 3] = [
        (b"{\\rtf", "a rich-text document"),
        (b"%PDF-", "a PDF"),
        (b"PK\x03\x04", "a Word document or a zip file"),
    ];
    if let Some((_, kind)) = DOCUMENTS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(DecodeError::Document(kind));
    }
    let (encoding, mark) =
        Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked_encoding(&bytes), 0));
    bytes.drain(..mark);
    if encoding != UTF_8 {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        return tidied(text.ok_or(DecodeError::DamagedUtf16)?.into_owned(), encoding, false);
    }
    match String::from_utf8(bytes) {
        Ok(text) => tidied(text, UTF_8, false),
        Err(error) => {
            let (text, encoding) = from_code_page(error.as_bytes());
            tidied(text, encoding, true)
        }
    }
}

/// Decodes bytes in the encoding of this name, such as "windows-1253", "cp1251" or "gbk". A
/// byte-order mark overrides the name.
pub fn decode_as(bytes: Vec<u8>, name: &str) -> Result<Decoded, DecodeError> {
    let label = match &name.to_lowercase()[..] {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        _ => name,
    };
    let encoding = Encoding::for_label_no_replacement(label.as_bytes());
    let (text, encoding, has_errors) = encoding.ok_or(DecodeError::UnknownEncoding)?.decode(&bytes);
    if has_errors {
        return Err(DecodeError::NotIn(encoding.name()));
    }
    tidied(text.into_owned(), encoding, false)
}

fn tidied(
    mut text: String,
    encoding: &'static Encoding,
    guessed_code_page: bool,
) -> Result<Decoded, DecodeError> {
    if memchr::memchr2(0, b'\r', text.as_bytes()).is_some() {
        if text.contains('\0') {
            return Err(DecodeError::Binary);
        }
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS editors close a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    Ok(Decoded { text, guessed_code_page, encoding: encoding.name() })
}

/// Mostly-ASCII UTF-16 has a zero in every second byte and hardly any in the others.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(1024)];
    let zeros = |parity| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let is_utf16 = |high: usize, low: usize| {
        bytes.len().is_multiple_of(2) && high * 4 > head.len() && low * 8 < high
    };
    match (zeros(0), zeros(1)) {
        (even, odd) if is_utf16(odd, even) => UTF_16LE,
        (even, odd) if is_utf16(even, odd) => UTF_16BE,
        _ => UTF_8,
    }
}

/// A UTF-8 file with a few pasted Windows-1252 bytes keeps its UTF-8. Any other is in one code page
/// throughout.
fn from_code_page(bytes: &[u8]) -> (String, &'static Encoding) {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    if valid < invalid {
        let encoding = crate::code_page::guess(bytes).unwrap_or(WINDOWS_1252);
        return (encoding.decode_without_bom_handling(bytes).0.into_owned(), encoding);
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    (text, WINDOWS_1252)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(bytes: &[u8]) -> String {
        decode(bytes.to_vec()).unwrap().text
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let saved = "é = a – b\r\nc\rd\n";
        let little: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = saved.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            saved.as_bytes(),
            &[b"\xef\xbb\xbf", saved.as_bytes()].concat(),
            &[b"\xff\xfe", &little[..]].concat(),
            &[b"\xfe\xff", &big[..]].concat(),
            &little,
            &big,
            b"\xe9 = a \x96 b\r\nc\rd\n\x1a",
            b"\xc3\xa9 = a \x96 b\nc\nd\n",
        ] {
            assert_eq!(text(bytes), "é = a – b\nc\nd\n");
        }
    }

    #[test]
    fn a_code_page_is_known_by_its_signs_or_by_its_letters() {
        for (name, saved) in [
            ("windows-1253", "S -> a S | ε\n"),
            ("windows-1253", "πρόταση -> όνομα ρήμα\nόνομα -> γάτα | σκύλος\n"),
            ("windows-1251", "выражение -> терм + выражение | терм\n"),
            ("windows-1251", "S -> a S | є\n"),
            ("gbk", "S→aS|ε\n"),
            ("gbk", "<句子> ::= <主语> <谓语>\n<主语> ::= 我们 | 学生\n"),
            ("shift_jis", "S → a S | ε\n"),
            ("euc-kr", "S → a S | ε\n"),
            ("big5", "S → a S | ε\n"),
            ("windows-1252", "// Gå på å\nA -> é | “x”\n"),
        ] {
            let bytes = Encoding::for_label(name.as_bytes()).unwrap().encode(saved).0;
            assert_eq!(text(&bytes), saved, "{name}");
            assert_eq!(decode_as(bytes.to_vec(), name).unwrap().text, saved);
        }
        assert_eq!(decode_as(vec![0xe5], "utf-8").unwrap_err(), DecodeError::NotIn("UTF-8"));
        assert_eq!(decode_as(vec![], "runes").unwrap_err(), DecodeError::UnknownEncoding);
    }

    #[test]
    fn other_files_are_refused() {
        assert_eq!(
            decode(b"\x7fELF\x02\x01\x01\0\0\0\0\0".to_vec()).unwrap_err(),
            DecodeError::Binary
        );
        assert_eq!(decode(b"\xff\xfea\0b".to_vec()).unwrap_err(), DecodeError::DamagedUtf16);
        assert!(matches!(decode(b"{\\rtf1 a".to_vec()), Err(DecodeError::Document(_))));
    }
}
