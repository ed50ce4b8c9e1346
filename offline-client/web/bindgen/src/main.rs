//! `overdraft-bindgen MODULE.wasm FOLDER`. It builds in a fraction of the time that `wasm-bindgen-cli` takes.

use anyhow::{bail, Result};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let [_, module, folder] = &std::env::args().collect::<Vec<_>>()[..] else { bail!("give a module and a folder") };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).web(true)?.typescript(true).omit_default_module_path(true).remove_name_section(true);
    bindgen.remove_producers_section(true).generate(folder)
}
