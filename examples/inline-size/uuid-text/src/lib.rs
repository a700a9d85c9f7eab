use small_text::SmallText;

pub fn nil() -> SmallText {
    SmallText::new("00000000-0000-0000-0000-000000000000").expect("36 bytes are required")
}
