//! A runtime's file, and the version that it declares.

use super::{standing::Standing, CouncilError};
use crate::{
    files::{self, MIB},
    text::safe,
    Result,
};
use codec::Decode;
use overdraft_primitives::Hash;
use std::path::Path;

/// No larger one fits into a block.
const MAX_BYTES: u64 = 4 * MIB;
const WASM_HEADER: &[u8] = b"\0asm\x01\0\0\0";
const CUSTOM_SECTION: u8 = 0;
/// The section's name, after its length.
const VERSION_SECTION: &[u8] = b"\x0fruntime_version";

#[derive(Clone)]
pub struct RuntimeFile {
    pub code: Vec<u8>,
    pub hash: Hash,
    name: String,
    pub version: u32,
}

/// Takes a length in LEB128 off `bytes`.
fn length(bytes: &mut &[u8]) -> Option<usize> {
    let count = bytes.iter().take(5).position(|byte| *byte < 0x80)? + 1;
    Some(bytes.split_off(..count)?.iter().rev().fold(0, |sum, byte| sum << 7 | usize::from(byte & 0x7f)))
}

/// The name and the `spec_version` in a Wasm module.
fn declared(module: &[u8]) -> Option<(String, u32)> {
    let mut rest = module.strip_prefix(WASM_HEADER)?;
    loop {
        let (kind, size) = (*rest.split_off_first()?, length(&mut rest)?);
        let section = rest.split_off(..size)?;
        if let Some(mut version) = section.strip_prefix(VERSION_SECTION).filter(|_| kind == CUSTOM_SECTION) {
            let (name, _implementation, _authoring, version) =
                <(String, String, u32, u32)>::decode(&mut version).ok()?;
            return Some((name, version));
        }
    }
}

impl RuntimeFile {
    pub fn read(path: &Path) -> Result<Self> {
        let code = files::read(path, MAX_BYTES)?;
        let module = sp_maybe_compressed_blob::decompress(&code, sp_maybe_compressed_blob::CODE_BLOB_BOMB_LIMIT);
        let wrong = || CouncilError::NotARuntime { path: path.display().to_string() };
        let (name, version) = module.ok().and_then(|module| declared(&module)).ok_or_else(wrong)?;
        Ok(Self { hash: sp_crypto_hashing::blake2_256(&code).into(), code, name, version })
    }

    /// Fails if this is another chain's runtime, or one older than the chain has.
    pub fn check_follows(&self, standing: &Standing) -> Result<()> {
        if self.name != standing.runtime_name {
            let (name, expected) = (safe::quoted(&self.name), safe::quoted(&standing.runtime_name));
            return Err(CouncilError::OtherRuntime { name, expected }.into());
        }
        match self.version < standing.version {
            true => Err(CouncilError::OlderRuntime { version: self.version, present: standing.version }.into()),
            false => Ok(()),
        }
    }
}
