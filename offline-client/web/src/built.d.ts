// What the build provides.

declare module '*.wasm' {
  /** The file's address. */
  const url: string;
  export default url;
}

declare module '*.css';

/** Each file in `words/languages`, by the code of its language. */
declare const LANGUAGES: Record<string, Record<string, string>>;
/** The address of the wallet's worker. */
declare const WORKER_URL: string;
/** Every file of this version, with its digest. */
declare const FILES: Record<string, string>;
/** A digest of all of them. */
declare const VERSION: string;
/** The response headers that every file needs. */
declare const HEADERS: Record<string, string>;
