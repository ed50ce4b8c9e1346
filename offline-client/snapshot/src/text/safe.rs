//! Keeping other people's text from acting on a terminal, a page or a spreadsheet.

/// The most characters of a bad value that an error repeats.
const QUOTE_LEN: usize = 80;

/// Controls, line separators, and the invisible characters that reorder text.
fn is_active(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The marks that keyboards and phones put around right-to-left text. Unlike an override, none reverses a word.
fn is_direction_hint(c: char) -> bool {
    matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202c}' | '\u{2066}'..='\u{2069}')
}

/// Whether `c` takes no room, so that it is copied along with a word unseen: a zero-width space or joiner, a soft
/// hyphen, a byte-order mark, or a mark of direction.
pub fn is_invisible(c: char) -> bool {
    matches!(
        c,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{180e}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}' | '\u{feff}'
    )
}

/// Whether `c` is an invisible character that is part of the spelling in some scripts.
pub fn is_joiner(c: char) -> bool {
    matches!(c, '\u{200c}' | '\u{200d}')
}

/// `text` without the spaces and invisible characters around it.
pub fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || is_invisible(c))
}

/// `text` on one line of a terminal, with anything that could move the cursor or reverse words spelled out. Mere hints
/// of direction are dropped.
pub fn line(text: &str) -> String {
    spelled_out(&text.replace(is_direction_hint, ""), is_active)
}

fn spelled_out(text: &str, is_hidden: impl Fn(char) -> bool) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if is_hidden(c) {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    safe
}

/// `text` in quotes for an error message, cut short if it is long. Invisible characters are spelled out, but for
/// the hints of direction that belong with another script's words.
pub fn quoted(text: &str) -> String {
    let has_other_script = text.contains(|c: char| c.is_alphabetic() && !c.is_ascii());
    let text = text.replace(|c| has_other_script && is_direction_hint(c), "");
    let cut = text.char_indices().nth(QUOTE_LEN).map_or(text.len(), |(at, _)| at);
    let shown = spelled_out(&text[..cut], |c| is_active(c) || is_invisible(c) && !is_joiner(c));
    format!("\"{shown}{}\"", if cut < text.len() { "…" } else { "" })
}

/// `text` as the content of an HTML or SVG element or attribute.
pub fn html(text: &str) -> String {
    let escapes = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    escapes.into_iter().fold(line(text), |text, (c, escape)| text.replace(c, escape))
}

/// `text` as a cell that a spreadsheet shows and does not run.
pub fn cell(text: &str) -> String {
    let text = line(text);
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    // A spreadsheet that expects semicolons ignores the quotes of a comma-separated field, and splits inside it.
    let text = ['=', '+', '-', '@'].into_iter().fold(text, |text, c| text.replace(&format!(";{c}"), &format!(";'{c}")));
    if is_formula {
        format!("'{text}")
    } else {
        text
    }
}

/// JSON in which no character can act on a terminal. It parses to the same value.
pub fn json(value: &serde_json::Value) -> String {
    let text = value.to_string();
    if !text.contains(is_active) {
        return text;
    }
    text.chars().map(|c| if is_active(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() }).collect()
}
