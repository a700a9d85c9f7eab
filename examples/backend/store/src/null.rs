#[derive(Default)]
pub struct Store(());

impl Store {
    pub fn put(&mut self, _value: &str) {}

    pub fn take(&mut self) -> Option<String> {
        None
    }
}
