"""The host and the target each get their own values and dependencies."""

from support import host, package, workspace
from support.programs import DECLARATION, SYS, application, subscriber

BOTH = 'fn main() { println!("{} {}", dep::SYS, env!("HOST_SYS")); }'
REPORT = 'fn main() { println!("cargo::rustc-env=HOST_SYS={}", dep::SYS); }'


def on_both_sides():
    return application(main=BOTH, build=REPORT, build_dependencies={"dep": {"path": "dep"}})


def test_a_dependency_is_wanted_on_one_side_only(project):
    lines = {'cfg(global::sys = "static")': {"dependencies": {"extra": {"path": "../extra"}}}}
    p = project(on_both_sides(), subscriber(native=True, target=lines), package("extra"))
    for flags in ([], ["--target", host()]):
        result = p.ensign("build", "--message-format=json", "--globals=host:sys=static", *flags)
        names = [m["target"]["name"] for m in result.messages if m["reason"] == "compiler-artifact"]
        assert (names.count("dep"), names.count("extra")) == (2, 1)
    result = p.ensign("run --globals host:sys=static")
    assert (result.stdout, result.compiled) == ("auto static\n", [])


def test_one_key_names_another_package_on_each_side(project, registry):
    registry.publish(
        *(package("db", version=f"{n}.0.0", lib=f'pub const SYS: &str = "v{n}";') for n in (1, 2))
    )
    lines = {
        'cfg(global__sys = "static")': {"dependencies": {"db": "1"}},
        'cfg(not(global__sys = "static"))': {"dependencies": {"db": "2"}},
    }
    p = project(on_both_sides(), package("dep", DECLARATION, lib="pub use db::SYS;", target=lines))
    assert p.ensign("run --globals target:sys=static").stdout == "v1 v2\n"


def test_a_proc_macro_and_its_tests_have_different_values(project):
    lib = (
        SYS.replace("pub ", "")
        + """
        #[proc_macro]
        pub fn sys(_: proc_macro::TokenStream) -> proc_macro::TokenStream {
            format!("{SYS:?}").parse().unwrap()
        }
    """
    )
    test = SYS + '#[test] fn sides() { assert_eq!((SYS, mac::sys!()), ("static", "dynamic")); }'
    p = project(
        workspace("mac"),
        package("mac", DECLARATION, proc_macro=True, lib=lib, files={"tests/sides.rs": test}),
    )
    result = p.ensign("test --test sides --globals target:sys=static,host:sys=dynamic")
    assert "1 passed" in result.stdout
