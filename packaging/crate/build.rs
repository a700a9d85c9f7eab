//! Has Meson compile ensign's two libraries, and links them with what they need.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{exit, Command, Stdio};

/// A program, and the Debian package that has it.
const PROGRAMS: [(&str, &str); 4] = [
    ("meson", "meson"),
    ("ninja", "ninja-build"),
    ("pkg-config", "pkg-config"),
    ("python3", "python3"),
];

/// A library, one of its headers, and the Debian package that has them.
const LIBRARIES: [(&str, &str, &str); 4] = [
    ("cadical", "ccadical.h", "libcadical-dev"),
    ("jansson", "jansson.h", "libjansson-dev"),
    ("unistring", "unictype.h", "libunistring-dev"),
    ("xxhash", "xxhash.h", "libxxhash-dev"),
];

fn fail(message: &str) -> ! {
    eprintln!("error: {message}");
    exit(1)
}

/// The words of a variable that Meson reads too.
fn words(variable: &str) -> Vec<String> {
    let value = env::var(variable).unwrap_or_default();
    value.split_whitespace().map(String::from).collect()
}

fn compiler() -> Command {
    let words = words("CC");
    let mut command = Command::new(words.first().map_or("cc", String::as_str));
    command.args(words.iter().skip(1));
    command
}

/// What the command prints, if it succeeds.
fn output(command: &mut Command) -> Option<String> {
    let output = command.stdin(Stdio::null()).output().ok()?;
    let text = String::from_utf8_lossy(&output.stdout);
    output.status.success().then(|| text.trim().to_owned())
}

fn has_header(header: &str) -> bool {
    let flags = [words("CPPFLAGS"), words("CFLAGS")].concat();
    output(compiler().args(flags).args(["-E", "-include", header, "-"])).is_some()
}

fn missing_packages() -> Vec<&'static str> {
    let runs = |command: &mut Command| output(command.arg("--version")).is_some();
    let mut missing = Vec::new();
    // CaDiCaL is written in C++, and needs that language's library.
    if !runs(&mut compiler()) || !runs(&mut Command::new("c++")) {
        missing.push("build-essential");
    }
    let programs = PROGRAMS
        .iter()
        .filter(|(name, _)| !runs(&mut Command::new(name)));
    missing.extend(programs.map(|(_, package)| package));
    let libraries = LIBRARIES
        .iter()
        .filter(|(_, header, _)| !has_header(header));
    missing.extend(libraries.map(|(_, _, package)| package));
    missing
}

fn run(command: &mut Command) {
    if !command.status().is_ok_and(|status| status.success()) {
        fail(&format!("{command:?} failed"));
    }
}

fn compile(source: &Path, build: &Path) {
    // Meson reads CC and the flags only into a fresh folder.
    let _ = fs::remove_dir_all(build);
    let optimization = if env::var("OPT_LEVEL").is_ok_and(|level| level == "0") {
        0
    } else {
        3
    };
    run(Command::new("meson")
        .args(["setup", "-Ddebug=false", "-Dwerror=false"])
        .arg(format!("-Doptimization={optimization}"))
        .args([build, source])
        // Unless it is told the compiler, Meson puts any sccache that it finds in front of it.
        .env("CC", env::var("CC").unwrap_or_else(|_| "cc".into())));
    let jobs = env::var("NUM_JOBS").unwrap_or_else(|_| "1".into());
    run(Command::new("ninja")
        .args(["-j", &jobs, "libcli.a", "libcore.a"])
        .current_dir(build));
}

/// Links statically where it can: ensign starts once for each compiler call.
fn link(library: &str) {
    let archive = output(compiler().arg(format!("-print-file-name=lib{library}.a")));
    match archive.map(PathBuf::from).filter(|path| path.is_absolute()) {
        Some(archive) => {
            println!(
                "cargo:rustc-link-search=native={}",
                archive.with_file_name("").display()
            );
            println!("cargo:rustc-link-lib=static={library}");
        }
        None => println!("cargo:rustc-link-lib={library}"),
    }
}

fn main() {
    if env::var_os("CARGO_CFG_UNIX").is_none() {
        fail("ensign runs on Unix systems only");
    }
    let missing = missing_packages().join(" ");
    if !missing.is_empty() {
        fail(&format!(
            "building ensign needs system packages that are missing: {missing}\n\
             help: on Debian or Ubuntu, run `sudo apt-get install {missing}`"
        ));
    }

    let folder = |variable| PathBuf::from(env::var_os(variable).expect("Cargo sets it"));
    let source = folder("CARGO_MANIFEST_DIR").join("../..");
    let build = folder("OUT_DIR").join("meson");
    for input in ["meson.build", "src", "catalog", "packaging/completions"] {
        println!("cargo:rerun-if-changed={}", source.join(input).display());
    }
    for variable in ["CC", "CFLAGS", "CPPFLAGS", "LDFLAGS"] {
        println!("cargo:rerun-if-env-changed={variable}");
    }
    compile(&source, &build);

    println!("cargo:rustc-link-search=native={}", build.display());
    println!("cargo:rustc-link-lib=static=cli");
    println!("cargo:rustc-link-lib=static=core");
    for flag in words("LDFLAGS") {
        println!("cargo:rustc-link-arg={flag}");
    }
    for (library, _, _) in LIBRARIES {
        link(library);
    }
    let apple = env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple");
    link(if apple { "c++" } else { "stdc++" });
}
