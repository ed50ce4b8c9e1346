//! Compiles the runtime to Wasm.

fn main() {
    #[cfg(feature = "std")]
    {
        use substrate_wasm_builder::WasmBuilder;
        // The builder looks for Cargo.lock above the build folder, which `cargo install` puts elsewhere. Without the
        // lock it would pick other versions for the runtime's dependencies.
        // The path is read as this runs: checkouts that share a build folder also share this program.
        let runtime = std::env::var_os("CARGO_MANIFEST_DIR").expect("cargo sets it");
        std::env::set_var("WASM_BUILD_WORKSPACE_HINT", std::path::Path::new(&runtime).join(".."));
        WasmBuilder::build_using_defaults();
        if cfg!(feature = "upgrade-blob") {
            WasmBuilder::init_with_defaults().enable_feature("next-spec-version").set_file_name("upgrade.rs").build();
        }
    }
}
