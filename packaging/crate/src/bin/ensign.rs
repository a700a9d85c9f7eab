//! `main` is in the C libraries that build.rs links.
#![no_main]
