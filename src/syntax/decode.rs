//! Bytes to the text that the lexer reads.

/// UTF-8, or what a byte order mark says, with `\n` line ends. `None` if the bytes are not text.
pub fn decode(bytes: &[u8]) -> Option<String> {
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    // DOS editors end a file with Ctrl-Z, and some tools pad it.
    let text = text.trim_end_matches(['\x1a', '\0']);
    (!text.contains("\0\0")).then(|| text.replace(is_invisible, "").replace("\r\n", "\n").replace('\r', "\n"))
}

/// These may stand in the middle of a name, and the user cannot see them there.
fn is_invisible(character: char) -> bool {
    matches!(character, '\0' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}
