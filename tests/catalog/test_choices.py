"""Rival features of real crates, and the one line that settles them."""

import pytest

from catalog.published import app, rivals, set_globals
from support import host, package

pytestmark = pytest.mark.real_crates


def assert_names_both_lines(p, result, crate):
    for library in ("old", "new"):
        lines = p.read(f"{library}/Cargo.toml").splitlines()
        number = next(n for n, line in enumerate(lines, 1) if line.startswith(crate))
        assert f"{library}/Cargo.toml:{number}" in result.stderr
    assert result.compiled == []


def test_two_luas_are_refused_and_then_settled(project):
    main = """
        fn main() {
            println!("{}", mlua::Lua::new().load("_VERSION").eval::<String>().unwrap());
        }
    """
    p = project(rivals("mlua", "0.11", ["lua53", "vendored"], ["lua54", "vendored"], main))
    result = p.ensign("run", status=101)
    assert_names_both_lines(p, result, "mlua")
    assert result.stderr.count("error") == 1

    set_globals(p, 'lua = "lua54"')
    assert p.ensign("run").stdout == "Lua 5.4\n"


def test_a_refinement_goes_with_the_lua_that_it_refines(project):
    p = project(rivals("mlua", "0.11", ["luau-jit"], ["luajit52"]))
    for value, kept in (("luau", ["luau", "luau-jit"]), ("luajit", ["luajit", "luajit52"])):
        features = p.plan("--globals", f"lua={value}").unit("mlua").features
        assert [feature for feature in features if feature.startswith("lua")] == kept


def test_two_kubernetes_versions_are_refused_and_then_settled(project):
    p = project(rivals("k8s-openapi", "0.26", ["v1_31"], ["latest"]))
    assert_names_both_lines(p, p.ensign("build", status=101), "k8s-openapi")

    set_globals(p, 'k8s = "v1_32"')
    features = p.plan().unit("k8s-openapi").features
    assert [feature for feature in features if feature.startswith("v1_")] == ["v1_32"]


def test_a_library_may_require_a_least_kubernetes_version(project):
    p = project(
        app({"operator": {"path": "operator"}}),
        package(
            "operator",
            'require-globals = { k8s = [">=v1_32"] }\n',
            dependencies={"k8s-openapi": "0.26"},
        ),
    )
    assert "v1_33" in p.plan("--globals k8s=v1_33").unit("k8s-openapi").features
    assert ">=v1_32" in p.ensign("plan --globals k8s=v1_31", status=101).stderr


def test_one_chip_reaches_the_metadata_that_the_build_script_reads(project):
    p = project(rivals("embassy-stm32", "0.6", ["stm32f103c8"], ["stm32g474re"]))
    assert_names_both_lines(p, p.ensign("plan", status=101), "embassy-stm32")
    copies = p.plan("--globals target:stm32-chip=stm32g474re").find("stm32-metapac")
    chips = [[f for f in unit.features if f.startswith("stm32")] for unit in copies]
    assert chips == [["stm32g474re"]] * 2


def test_two_rustls_providers_warn_and_one_line_drops_aws_lc(project):
    main = 'fn main() { rustls::ClientConfig::builder(); println!("configured"); }'
    p = project(rivals("rustls", "0.23", ["ring"], ["aws-lc-rs"], main))
    result = p.ensign("plan")
    assert "warning" in result.stderr
    assert "install_default" in result.stderr
    assert_names_both_lines(p, result, "rustls")
    assert "ring" not in p.plan("--globals rustls-provider=aws-lc-rs").names

    set_globals(p, 'rustls-provider = "ring"')
    assert not {"aws-lc-rs", "aws-lc-sys"} & p.plan().names
    result = p.ensign("run")
    assert result.stdout == "configured\n"
    assert "aws-lc-sys" not in result.compiled


def test_a_log_level_overrules_both_libraries(project):
    main = 'fn main() { println!("{}", log::STATIC_MAX_LEVEL); }'
    p = project(rivals("log", "0.4.22", ["max_level_off"], ["max_level_debug"], main))
    assert_names_both_lines(p, p.ensign("run", status=101), "log")
    assert p.ensign("run --globals max-level=warn").stdout == "WARN\n"


def test_flate2_leaves_the_c_library_out(project):
    main = """
        use std::io::Write;
        fn main() {
            let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
            encoder.write_all(b"text").unwrap();
            println!("{:x?}", &encoder.finish().unwrap()[..2]);
        }
    """
    p = project(rivals("flate2", "1.1.10", ["zlib-default"], ["zlib-ng"], main))
    assert not {"libz-sys", "libz-ng-sys"} & p.plan("--globals flate2-backend=miniz_oxide").names
    assert p.ensign("run --globals flate2-backend=miniz_oxide").stdout == "[1f, 8b]\n"


def test_tokio_unstable_rebuilds_only_tokio_and_its_dependents(project, tmp_path):
    # `unhandled_panic` exists only under the cfg.
    unstable = """
        fn main() {
            tokio::runtime::Builder::new_current_thread()
                .unhandled_panic(tokio::runtime::UnhandledPanic::Ignore);
        }
    """
    tokio = {"tokio": {"version": "1.40", "features": ["rt"]}}
    p = project(app(tokio | {"itoa": "1"}, build="fn main() {}", build_dependencies=tokio))
    p.env["CARGO_TARGET_DIR"] = str(tmp_path / "target")
    p.ensign("check", "--target", host())

    p.write({"build.rs": unstable, "src/main.rs": unstable})
    set_globals(p, "tokio-unstable = true")
    assert set(p.ensign("check", "--target", host()).compiled) == {"app", "tokio"}
    result = p.ensign("check", "--target", host(), "--globals", "tokio-unstable=false", status=101)
    assert "UnhandledPanic" in result.stderr


def test_a_cfg_brings_the_dependencies_that_it_gates(project):
    p = project(
        app({"tokio": {"version": "1.40", "features": ["tracing"]}, "curve25519-dalek": "4"})
    )
    assert not {"tracing", "fiat-crypto"} & p.plan().names
    plan = p.plan("--globals tokio-unstable=true,curve25519-dalek-backend=fiat")
    assert {"tracing", "fiat-crypto"} <= plan.names
    assert "curve25519-dalek-derive" not in plan.names


def test_getrandom_takes_a_custom_backend(project):
    main = """
        #[no_mangle]
        unsafe extern "Rust" fn __getrandom_v03_custom(
            to: *mut u8,
            length: usize,
        ) -> Result<(), getrandom::Error> {
            to.write_bytes(7, length);
            Ok(())
        }
        fn main() { println!("{:x}", getrandom::u32().unwrap()); }
    """
    p = project(app({"getrandom": "0.3"}, main=main))
    assert p.ensign("run --globals getrandom-backend=custom").stdout == "7070707\n"
