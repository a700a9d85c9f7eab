#[derive(Default)]
pub struct Store(Option<String>);

impl Store {
    pub fn put(&mut self, value: &str) {
        self.0 = Some(value.to_owned());
    }

    pub fn take(&mut self) -> Option<String> {
        self.0.take()
    }
}
