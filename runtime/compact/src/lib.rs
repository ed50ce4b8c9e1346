//! Stands in for the `wasm-opt` crate, which compiles all of Binaryen from C++: a fifth of a cold build.
//!
//! `substrate-wasm-builder` asks Binaryen for no optimization. It asks to drop the DWARF sections, and to replace
//! sign-extension instructions, which a node cannot run. Code for the `wasm32v1-none` target has none of those, so this
//! crate checks that instead of replacing them. Like Binaryen, it also writes the numbers that the linker has padded in
//! their shortest form.
//!
//! Only what the builder calls is here, so a builder that wants more fails to compile.

use std::{convert::Infallible, fs, path::Path};
use wasm_encoder::{
    reencode::{self, Reencode},
    Module,
};
use wasmparser::{CustomSectionReader, Parser, Validator, WasmFeatures};

/// Why a module could not be compacted.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] std::io::Error),
    /// The input is not a Wasm module.
    #[error(transparent)]
    Unreadable(#[from] reencode::Error),
    /// The module is not valid WebAssembly 1.0. This holds the cause and the remedy.
    #[error("{0}")]
    Unsupported(String),
}

/// A change to make to the module.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    /// Drops the DWARF sections.
    StripDwarf,
    /// Leaves no sign-extension instruction. A module that has one is always refused.
    SignextLowering,
}

/// What to do to a module.
pub struct OptimizationOptions {
    strips_dwarf: bool,
    keeps_names: bool,
}

impl OptimizationOptions {
    /// Changes no instruction.
    pub fn new_opt_level_0() -> Self {
        Self { strips_dwarf: false, keeps_names: false }
    }

    /// Allows WebAssembly 1.0 alone, which is always so here.
    pub fn mvp_features_only(&mut self) -> &mut Self {
        self
    }

    /// Whether to keep the functions' names, which a node shows when the runtime traps.
    pub fn debug_info(&mut self, keeps_names: bool) -> &mut Self {
        self.keeps_names = keeps_names;
        self
    }

    /// Adds a change to make.
    pub fn add_pass(&mut self, pass: Pass) -> &mut Self {
        self.strips_dwarf |= pass == Pass::StripDwarf;
        self
    }

    /// Reads the module in `input`, and writes the result to `output`, which may be the same file.
    pub fn run(&self, input: impl AsRef<Path>, output: impl AsRef<Path>) -> Result<(), Error> {
        let mut module = Module::new();
        Rewriter(self).parse_core_module(&mut module, Parser::new(0), &fs::read(input)?)?;
        let bytes = module.finish();
        if let Err(cause) = Validator::new_with_features(WasmFeatures::WASM1).validate_all(&bytes) {
            let remedy = "build the runtime for wasm32v1-none, which `rustup target add wasm32v1-none` installs";
            return Err(Error::Unsupported(format!("{cause}: {remedy}")));
        }
        Ok(fs::write(output, bytes)?)
    }
}

/// Copies a module, without the custom sections that the options drop.
struct Rewriter<'a>(&'a OptimizationOptions);

impl Reencode for Rewriter<'_> {
    type Error = Infallible;

    fn parse_custom_section(
        &mut self,
        module: &mut Module,
        section: CustomSectionReader,
    ) -> Result<(), reencode::Error> {
        let is_dropped = match section.name() {
            "name" => !self.0.keeps_names,
            name => self.0.strips_dwarf && name.starts_with(".debug_"),
        };
        if !is_dropped {
            module.section(&self.custom_section(section)?);
        }
        Ok(())
    }
}
