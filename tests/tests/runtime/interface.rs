//! Call indices, event shapes, errors, storage layouts and runtime APIs must not change by accident.
//!
//! Each is one line of a release's `interface.txt` under `fixtures`. No line is ever changed or removed.

use codec::Decode;
use frame_metadata::{v15::StorageEntryType, RuntimeMetadata, RuntimeMetadataPrefixed};
use overdraft_runtime::Runtime;
use scale_info::{form::PortableForm, Field, PortableRegistry, TypeDef, Variant};
use std::collections::BTreeSet;

const OURS: [&str; 3] = ["Beacon", "Overdraft", "Validators"];

struct Types(PortableRegistry);

impl Types {
    fn fields(&self, fields: &[Field<PortableForm>]) -> String {
        let name =
            |field: &Field<PortableForm>| field.name.as_ref().map(|name| format!("{name}: ")).unwrap_or_default();
        format!(
            "({})",
            fields.iter().map(|field| name(field) + &self.shape(field.ty.id)).collect::<Vec<_>>().join(", ")
        )
    }

    fn list(&self, ids: impl Iterator<Item = u32>) -> String {
        format!("({})", ids.map(|id| self.shape(id)).collect::<Vec<_>>().join(", "))
    }

    /// How a type is encoded. The SDK's own types go by name, since they may gain variants.
    fn shape(&self, id: u32) -> String {
        let info = self.0.resolve(id).unwrap();
        match (&info.type_def, info.path.ident().as_deref()) {
            (_, Some(name @ ("AccountId32" | "H256" | "MultiSignature" | "DispatchError"))) => name.into(),
            (TypeDef::Composite(composite), _) => self.fields(&composite.fields),
            (TypeDef::Variant(_), _) => format!("<{}>", self.variants(id).join(" | ")),
            (TypeDef::Sequence(sequence), _) => format!("[{}]", self.shape(sequence.type_param.id)),
            (TypeDef::Array(array), _) => format!("[{}; {}]", self.shape(array.type_param.id), array.len),
            (TypeDef::Tuple(tuple), _) => self.list(tuple.fields.iter().map(|field| field.id)),
            (TypeDef::Compact(compact), _) => format!("compact {}", self.shape(compact.type_param.id)),
            (TypeDef::Primitive(primitive), _) => format!("{primitive:?}").to_lowercase(),
            (other, _) => panic!("{other:?} is not expected"),
        }
    }

    fn choices(&self, id: u32) -> &[Variant<PortableForm>] {
        let TypeDef::Variant(all) = &self.0.resolve(id).unwrap().type_def else { panic!("not an enum") };
        &all.variants
    }

    fn variants(&self, id: u32) -> Vec<String> {
        self.choices(id).iter().map(|v| format!("{} {}{}", v.index, v.name, self.fields(&v.fields))).collect()
    }
}

fn interface() -> BTreeSet<String> {
    let encoded = crate::chain().read(|| Runtime::metadata_at_version(15)).unwrap();
    let RuntimeMetadata::V15(metadata) = RuntimeMetadataPrefixed::decode(&mut &encoded[..]).unwrap().1 else {
        panic!()
    };
    let (types, mut lines) = (Types(metadata.types), BTreeSet::new());
    for pallet in metadata.pallets {
        let name = pallet.name.as_str();
        lines.insert(format!("pallet {} {name}", pallet.index));
        if !OURS.contains(&name) {
            // The SDK's calls can hold any other call, so only their places are kept.
            let calls = pallet.calls.iter().flat_map(|calls| types.choices(calls.ty.id));
            lines.extend(calls.map(|call| format!("{name} call {} {}", call.index, call.name)));
            continue;
        }
        let enums = [
            pallet.calls.map(|c| ("call", c.ty)),
            pallet.event.map(|e| ("event", e.ty)),
            pallet.error.map(|e| ("error", e.ty)),
        ];
        for (kind, ty) in enums.into_iter().flatten() {
            lines.extend(types.variants(ty.id).iter().map(|variant| format!("{name} {kind} {variant}")));
        }
        lines.extend(pallet.constants.iter().map(|c| format!("{name} constant {}: {}", c.name, types.shape(c.ty.id))));
        for entry in pallet.storage.into_iter().flat_map(|storage| storage.entries) {
            let layout = match entry.ty {
                StorageEntryType::Plain(value) => types.shape(value.id),
                StorageEntryType::Map { hashers, key, value } => {
                    format!("{hashers:?} {} -> {}", types.shape(key.id), types.shape(value.id))
                }
            };
            lines.insert(format!("{name} storage {}: {layout}", entry.name));
        }
    }
    for method in metadata.apis.into_iter().filter(|api| api.name == "OverdraftApi").flat_map(|api| api.methods) {
        let inputs = types.list(method.inputs.iter().map(|input| input.ty.id));
        lines.insert(format!("api {}{inputs} -> {}", method.name, types.shape(method.output.id)));
    }
    let extensions: Vec<_> = metadata.extrinsic.signed_extensions.into_iter().map(|e| e.identifier).collect();
    lines.insert(format!("extensions {}", extensions.join(" ")));
    lines
}

#[test]
fn the_interface_is_as_released() {
    let released: BTreeSet<String> = [
        include_str!("../../../fixtures/v1/interface.txt"),
        include_str!("../../../fixtures/v2/interface.txt"),
        include_str!("../../../fixtures/v3/interface.txt"),
        include_str!("../../../fixtures/v5/interface.txt"),
    ]
    .concat()
    .lines()
    .map(String::from)
    .collect();
    let current = interface();
    let list = |lines: Vec<&String>| lines.into_iter().map(|line| format!("\n{line}")).collect::<String>();
    assert!(released.is_subset(&current), "changed or removed:{}", list(released.difference(&current).collect()));
    assert!(
        current.is_subset(&released),
        "add these to the newest fixture:{}",
        list(current.difference(&released).collect())
    );
}
