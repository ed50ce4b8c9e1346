//! What the worker provides.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    /// Opens the one socket, in place of any other. Returns whether that took less than `ms`.
    pub fn connect(url: &str, ms: f64) -> bool;
    pub fn disconnect();
    #[wasm_bindgen(js_name = isConnected)]
    pub fn is_connected() -> bool;
    pub fn send(text: &str);
    /// The socket's next message, unless it closes or `ms` pass first.
    pub fn receive(ms: f64) -> Option<String>;
    pub fn sleep(ms: f64);
    /// Milliseconds that never go back.
    pub fn elapsed() -> f64;
    /// The device's clock.
    fn now() -> f64;
    /// A download has come this far, from 0 to 1.
    pub fn downloaded(share: f64);
    pub fn panicked(cause: &str);
}

pub fn now_ms() -> u64 {
    now() as u64
}
