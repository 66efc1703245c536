//! Which code page a file that is not Unicode is in.

use chardetng::EncodingDetector;
use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS};
use encoding_rs::{WINDOWS_1251, WINDOWS_1252, WINDOWS_1253};

/// How many bytes are looked at, from shortly before the first that is not ASCII.
const SAMPLE: usize = 1 << 16;

/// The likeliest code page, or `None` if nothing speaks against Windows-1252.
pub(crate) fn guess(bytes: &[u8]) -> Option<&'static Encoding> {
    let first = bytes.iter().position(|byte| !byte.is_ascii())?;
    let sample = &bytes[first.saturating_sub(100)..bytes.len().min(first + SAMPLE)];

    // A grammar has few words, which leaves a detector little to go on. But a code page in which
    // the bytes spell `→` or `ε` at the right places is the right one.
    let detected = by_letter_frequencies(sample);
    let mut best = (0, None);
    let usual = [GBK, SHIFT_JIS, EUC_KR, BIG5, WINDOWS_1253, WINDOWS_1251];
    for encoding in detected.into_iter().chain(usual) {
        let count = grammar_signs(&encoding.decode_without_bom_handling(sample).0);
        if count > best.0 {
            best = (count, Some(encoding));
        }
    }
    best.1.or(detected).filter(|&encoding| encoding != WINDOWS_1252)
}

/// The detector's answer, if the text has enough letters for it to mean something.
fn by_letter_frequencies(sample: &[u8]) -> Option<&'static Encoding> {
    // In Windows-1252, the bytes below 0xC0 are punctuation, which word processors put in rows.
    let is_word =
        |run: &[u8]| run.len() >= 4 && run.iter().any(|&byte| byte > 0xa0 && byte != run[0]);
    let has_word = sample.split(u8::is_ascii).any(is_word);
    let others = sample.iter().filter(|byte| !byte.is_ascii() && **byte != 0xa0).count();
    if !has_word && others < 20 {
        return None;
    }
    let mut detector = EncodingDetector::new();
    detector.feed(sample, false);
    Some(detector.guess(None, false))
}

/// The arrows in `text`, and each ε that stands where an alternative or a member of a set would.
fn grammar_signs(text: &str) -> usize {
    let chars: Vec<char> = text.chars().filter(|c| !" \t\r".contains(*c)).chain(['\n']).collect();
    let mut count = 0;
    for window in chars.windows(3) {
        let stands_alone = "|>→=:/,{(".contains(window[0]) && "|\n;/,}).".contains(window[2]);
        if window[1] == '→' || "ελ∈є".contains(window[1]) && stands_alone {
            count += 1;
        }
    }
    count
}
