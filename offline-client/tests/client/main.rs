//! The client's readers of what people type, scan and save, and the page that it writes for them.

mod addresses;
mod backups;
mod command;
mod exports;
mod importing;
mod interface;
mod keys;
mod lists;
mod messages;
mod page;
mod photos;
mod sources;
mod typing;
