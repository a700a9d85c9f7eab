//! One interface, with the implementation that the program chose.

#[cfg_attr(global::store = "null", path = "null.rs")]
#[cfg_attr(global::store = "memory", path = "memory.rs")]
#[cfg_attr(global::store = "file", path = "file.rs")]
mod backend;

pub use backend::Store;

pub const BACKEND: &str = cfg_str!("global::store");
