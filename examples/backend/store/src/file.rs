use std::{env, fs, path::PathBuf, process};

pub struct Store(PathBuf);

impl Default for Store {
    fn default() -> Self {
        Store(env::temp_dir().join(format!("store-{}", process::id())))
    }
}

impl Store {
    pub fn put(&mut self, value: &str) {
        fs::write(&self.0, value).expect("the temporary directory is writable");
    }

    pub fn take(&mut self) -> Option<String> {
        let value = fs::read_to_string(&self.0).ok()?;
        fs::remove_file(&self.0).ok()?;
        Some(value)
    }
}
