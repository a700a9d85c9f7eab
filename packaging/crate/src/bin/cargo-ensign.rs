//! The same program under the name that `cargo ensign` looks for: Cargo installs no links.
#![no_main]
