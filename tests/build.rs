//! Compiles the runtime to Wasm once more, with the next `spec_version`.

use std::path::PathBuf;
use substrate_wasm_builder::WasmBuilder;

fn main() {
    // The path is read as this runs: checkouts that share a build folder also share this program.
    let tests = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").expect("cargo sets it"));
    let workspace = tests.parent().expect("this crate is in a workspace");
    std::env::set_var("WASM_BUILD_WORKSPACE_HINT", workspace);
    // The same settings as the runtime's own blob, so that the two share their compiled dependencies.
    WasmBuilder::new()
        .with_project(workspace.join("runtime/Cargo.toml"))
        .expect("the runtime is there")
        .import_memory()
        .export_heap_base()
        .enable_feature("next-spec-version")
        .set_file_name("next_runtime.rs")
        .build();
}
