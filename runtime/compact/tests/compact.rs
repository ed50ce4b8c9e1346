//! What the runtime's builder relies on.

use wasm_encoder::{CodeSection, CustomSection, Function, FunctionSection, Instruction, Module, TypeSection};
use wasm_opt::{Error, OptimizationOptions, Pass};
use wasmparser::{Parser, Payload};

const SECTIONS: [&str; 4] = ["runtime_version", ".debug_info", "name", "runtime_apis"];

/// A module with the custom `sections`, whose one function applies `instruction` to a constant.
fn module(instruction: &Instruction, sections: &[&str]) -> Vec<u8> {
    let (mut module, mut types, mut function) = (Module::new(), TypeSection::new(), Function::new([]));
    types.ty().function([], []);
    for step in [&Instruction::I32Const(200), instruction, &Instruction::Drop, &Instruction::End] {
        function.instruction(step);
    }
    module.section(&types).section(FunctionSection::new().function(0)).section(CodeSection::new().function(&function));
    for name in sections {
        module.section(&CustomSection { name: (*name).into(), data: name.as_bytes().into() });
    }
    module.finish()
}

/// Does to `bytes` what the builder asks for.
fn compact(bytes: &[u8]) -> Result<Vec<u8>, Error> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, bytes)?;
    let mut options = OptimizationOptions::new_opt_level_0();
    options.mvp_features_only().debug_info(true).add_pass(Pass::StripDwarf).add_pass(Pass::SignextLowering);
    options.run(&file, &file)?;
    Ok(std::fs::read(&file)?)
}

#[test]
fn only_the_dwarf_sections_go() {
    let compacted = compact(&module(&Instruction::I32Eqz, &SECTIONS)).unwrap();
    assert_eq!(compacted, module(&Instruction::I32Eqz, &["runtime_version", "name", "runtime_apis"]));
    assert!(Parser::new(0).parse_all(&compacted).any(|part| matches!(part, Ok(Payload::CodeSectionEntry(_)))));
}

#[test]
fn an_instruction_that_a_node_cannot_run_is_refused_with_the_remedy() {
    let error = compact(&module(&Instruction::I32Extend8S, &[])).unwrap_err().to_string();
    assert!(error.contains("sign extension") && error.contains("wasm32v1-none"), "{error}");
}

#[test]
fn what_is_no_module_is_refused() {
    assert!(matches!(compact(b"not Wasm"), Err(Error::Unreadable(_))));
}
