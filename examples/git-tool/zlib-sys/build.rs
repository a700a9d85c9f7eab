#[cfg(any(global::sys = "dynamic", global::sys = "auto"))]
fn find_system_library() -> Result<pkg_config::Library, pkg_config::Error> {
    pkg_config::Config::new().statik(false).probe("zlib")
}

#[cfg(any(global::sys = "static", global::sys = "auto"))]
fn compile_bundled_source() {
    println!("cargo::rerun-if-changed=bundled");
    cc::Build::new().file("bundled/crc32.c").compile("z");
}

fn main() {
    #[cfg(global::sys = "static")]
    compile_bundled_source();

    #[cfg(global::sys = "dynamic")]
    if let Err(error) = find_system_library() {
        panic!("`sys` is `dynamic`, but the system's zlib was not found: {error}");
    }

    #[cfg(global::sys = "auto")]
    if find_system_library().is_err() {
        compile_bundled_source();
    }
}
