//! Compiles the runtime to Wasm.

fn main() {
    #[cfg(feature = "std")]
    {
        use substrate_wasm_builder::WasmBuilder;
        WasmBuilder::build_using_defaults();
        if cfg!(feature = "upgrade-blob") {
            WasmBuilder::init_with_defaults().enable_feature("next-spec-version").set_file_name("upgrade.rs").build();
        }
    }
}
