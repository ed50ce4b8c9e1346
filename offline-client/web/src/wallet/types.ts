// What the Rust wallet is asked and answers. The build generates all of it from the Rust types.

export type * from '../../generated/overdraft_web.js';
