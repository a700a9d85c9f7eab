"""Source is rewritten by Rust's tokens, and mistakes in it are shown where they are."""

import pytest

from commands.subscribers import SYS
from support import package

EVERY_FORM = r"""
    #![deny(warnings)]
    mod global {
        #[allow(non_upper_case_globals)]
        pub static mut sys: &str = "mine";
        pub fn cfg(text: &str) -> &str { text }
    }
    #[cfg_attr(global::sys = "static", path = "../other/static.in")]
    #[cfg_attr(not(global::sys = "static"), path = "../other/dynamic.in")]
    mod chosen;
    include!("included.txt");

    macro_rules! cfg_if {
        (if #[cfg($c:meta)] { $($a:item)* } else { $($b:item)* }) => {
            $(#[cfg($c)] $a)* $(#[cfg(not($c))] $b)*
        };
    }
    cfg_if! {
        if #[cfg(global :: sys = r"static")] { const IF: u8 = 1; } else { const IF: u8 = 0; }
    }
    macro_rules! when { ($c:meta, $e:expr) => { if cfg!($c) { $e } else { "-" } }; }
    macro_rules! is { ($v:literal) => { cfg!(global::sys = $v) }; }
    cfg_select! {
        global::sys = "static" => { const SELECT: u8 = 1; }
        _ => { const SELECT: u8 = 0; }
    }

    fn main() {
        let quote = ('"', '\'', b'"'); // #[cfg(global::nonsense = "x")]
        /* /* nested */ cfg!(global::nonsense) */
        let own = unsafe { global::sys = "assigned"; global::cfg(global::sys) };
        println!("{own} {}", quote.0);
        println!("{}", "cfg!(global::sys = \"static\")");
        println!("{}", r#"cfg_str!("global::sys")"#);
        println!("{}", stringify!(global::sys = "static"));
        println!("{} {} {IF} {SELECT}", chosen::NAME, INCLUDED);
        println!("{} {}", when!(any(global::sys = "static"), "when"), is!("static"));
        println!("{} {}", cfg!(global__sys = "static"), concat!("<", cfg_str!("global::sys"), ">"));
        let (before, _, after) = (column!(), cfg_str!("global::sys"), column!());
        println!("{} {}", line!(), after - before);
    }
"""


def test_cfgs_are_rewritten_and_all_else_is_left_alone(project):
    files = {
        "other/static.in": '#[cfg(global::sys = "static")] pub const NAME: &str = "path";',
        "other/dynamic.in": 'pub const NAME: &str = "wrong";',
        "src/included.txt": 'const INCLUDED: &str = cfg_str!("global::sys");',
    }
    p = project(package("app", SYS, at=".", main=EVERY_FORM, files=files))
    source = p.read("src/main.rs").splitlines()
    measured = next(line for line in source if "column!()" in line)
    width = measured.rindex("column!()") - measured.index("column!()")
    assert p.ensign("run --globals sys=static").stdout.splitlines() == [
        'assigned "',
        'cfg!(global::sys = "static")',
        'cfg_str!("global::sys")',
        'global::sys = "static"',
        "path static 1 1",
        "when true",
        "true <static>",
        f"{source.index(measured) + 2} {width}",
    ]


def test_paths_and_expressions_are_put_in_whole(project):
    toml = """
        [globals]
        map = { values.path = true, default = "std::collections::BTreeMap" }
        size = { values.expr = true, default = "1 + 2" }
        inline-len = { values.range = "8-23", default = 16 }
    """
    main = """
        #![deny(warnings)]
        use cfg_path!("global::map") as Map;
        const SIZE: usize = cfg_expr!("global::size");
        fn main() {
            let map: Map<u8, [u8; cfg_expr!("global::inline-len")]> = Map::new();
            let name = std::any::type_name_of_val(&map);
            println!("{SIZE} {} {}", 2 * cfg_expr!("global::size"), name.contains("[u8; 16]"));
        }
    """
    p = project(package("app", toml, at=".", main=main))
    assert p.ensign("run").stdout == "3 6 true\n"
    for value in ("1); evil((", "1; 2", "1 // comment", '"open'):
        refused = p.ensign("run", "--config", f"globals.size='{value}'")
        assert "unused setting" in refused.stderr
        assert (refused.compiled, refused.stdout) == ([], "3 6 true\n")


def test_doctests_in_every_kind_of_documentation(project):
    check = 'assert!(cfg!(global::sys = "static"));'
    escaped = check.replace('"', '\\"')
    lib = f"""
        #![doc = include_str!("../README.md")]
        /// ```
        /// # #[cfg(global::sys = "dynamic")] compile_error!("no");
        /// assert_eq!(cfg_str!("global::sys"), "static");
        /// assert_eq!("global::sys".len(), "global".len() + 5);
        /// ```
        ///
        /// ```text
        /// cfg!(global::nonsense = "x")
        /// ```
        ///
        ///     {check}
        /**
         * ~~~rust
         * {check}
         * ~~~
         */
        pub struct A;
        #[doc = "```\\n{escaped}\\nassert_eq!(cfg_str!(\\"global::sys\\"), \\"static\\");\\n```"]
        pub struct B;
    """
    files = {"README.md": f"Say `cfg!(global::nonsense)`.\n\n```rust\n{check}\n```\n"}
    p = project(package("lib", SYS, at=".", edition="2024", lib=lib, files=files))
    assert "5 passed" in p.ensign("test --doc --globals sys=static").stdout


@pytest.mark.parametrize("spelling", ["global::", "global__"])
def test_undeclared_names_and_values_are_errors_at_their_place(project, spelling):
    lib = f"""
        #[cfg({spelling}syss = "static")] fn a() {{}}
        #[cfg(all(unix, {spelling}sys = "statik"))] fn b() {{}}
        #[cfg({spelling}sys)] fn c() {{}}
        const D: &str = cfg_str!("{spelling}other");
    """
    unused = {"src/unused.rs": f'#[cfg({spelling}unread = "x")] fn a() {{}}'}
    p = project(package("lib", SYS, at=".", lib=lib, files=unused))
    errors = p.ensign("check", status=101).stderr
    for message, place in [
        ("undeclared global `syss`", "src/lib.rs:1:7"),
        ("`statik` is not a value of the global `sys`", "src/lib.rs:2:31"),
        ("`sys` is tested without a value", "src/lib.rs:3:7"),
        ("undeclared global `other`", "src/lib.rs:4:17"),
    ]:
        assert place in errors.split(message)[1].splitlines()[1]
    assert "did you mean `static`?" in errors
    assert "unread" not in errors


def test_a_file_as_a_windows_editor_saves_it(project):
    main = (
        '\ufeff/// é\r\n#[cfg(global::sys = "dynamic")]\r\nfn main() { print!("{}", line!()) }\r\n'
    )
    p = project(package("app", SYS, at=".", main=main.encode()))
    assert p.ensign("run").stdout == "3"


def test_a_package_that_subscribes_to_nothing_may_name_no_global(project):
    p = project(
        package("app", SYS, at=".", dependencies={"other": {"path": "other"}}),
        package("other", lib='#[cfg(global::sys = "static")] pub fn f() {}'),
    )
    for spelling in ("global::", "global__"):
        p.edit("other/src/lib.rs", "global::", spelling)
        errors = p.ensign("check", status=101).stderr
        assert "undeclared global `sys`" in errors
        assert "other/src/lib.rs:1:7" in errors


def test_clippy_sees_no_constant_in_a_value(project):
    lib = 'pub fn is_static() -> bool { cfg_str!("global::sys") == "static" }'
    p = project(package("lib", SYS, at=".", lib=lib))
    assert p.ensign("clippy --globals sys=static -- -D warnings").compiled == ["lib"]
