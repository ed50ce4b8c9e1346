//! The wallet as a Wasm module. It adds no rule: it keeps the database in the browser, talks to a node through the
//! page, and turns requests and results into JSON.
//!
//! It runs in a worker, and blocks while it waits for a node. The worker calls `call` again from inside those waits,
//! so a sale does not wait for a sync. Nothing here may therefore hold a borrow across a wait.

#![cfg(all(target_family = "wasm", target_os = "unknown"))]

mod calls;
mod courier;
mod desk;
mod host;
mod online;
mod parcels;
mod records;
mod selling;
mod settings;
mod signing;
mod socket;
mod start;
mod state;
mod storage;

use overdraft_wallet::{cause, keys::Stretch, Error};
use wasm_bindgen::prelude::*;

fn failure(error: Error) -> JsValue {
    cause::json(&error).to_string().into()
}

/// Answers one request. Whatever it has stored is durable when it returns. It throws the JSON of a `Cause`.
#[wasm_bindgen]
pub fn call(ask: &str) -> std::result::Result<String, JsValue> {
    calls::answer(ask).map(|value| value.to_string()).map_err(failure)
}

/// Takes hold of the browser's storage, and opens the wallet if there is one. It fails while another worker holds it.
#[wasm_bindgen]
pub async fn mount() -> std::result::Result<(), JsValue> {
    std::panic::set_hook(Box::new(|panic| host::panicked(&panic.to_string())));
    Stretch::leave_to(|Stretch { password, salt, log_n, r, p }| {
        host::stretch(password, salt, log_n, r, p)?.try_into().ok()
    });
    storage::mount().await.map_err(failure)
}

/// Runs scrypt, in a worker that ends afterwards and so gives the memory back.
#[wasm_bindgen]
pub fn stretch(password: &[u8], salt: &[u8], log_n: u8, r: u32, p: u32) -> Option<Vec<u8>> {
    Stretch { password, salt, log_n, r, p }.here().map(Into::into)
}

/// The wallet's file, which `overdraft restore` reads.
#[wasm_bindgen]
pub fn backup() -> std::result::Result<Vec<u8>, JsValue> {
    storage::backup().map_err(failure)
}

/// The file of a damaged wallet, as it is.
#[wasm_bindgen]
pub fn rescue() -> std::result::Result<Vec<u8>, JsValue> {
    storage::rescue().map_err(failure)
}

/// Makes the wallet from a backup.
#[wasm_bindgen]
pub fn restore(file: &[u8]) -> std::result::Result<(), JsValue> {
    storage::restore(file).map_err(failure)
}
