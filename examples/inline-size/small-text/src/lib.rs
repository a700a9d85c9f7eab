pub const CAPACITY: usize = cfg_expr!("global::inline_size");

/// A string that never allocates.
pub struct SmallText {
    length: u8,
    bytes: [u8; CAPACITY],
}

impl SmallText {
    pub fn new(text: &str) -> Option<Self> {
        let mut bytes = [0; CAPACITY];
        let used = bytes.get_mut(..text.len())?;
        used.copy_from_slice(text.as_bytes());
        let length = text.len() as u8;
        Some(SmallText { length, bytes })
    }

    pub fn as_str(&self) -> &str {
        std::str::from_utf8(&self.bytes[..self.length.into()]).expect("it was a str")
    }
}
