// What the build provides.

declare module '*.wasm' {
  /** The file's address. */
  const url: string;
  export default url;
}

declare module '*.css';

/** The key of every sentence. */
declare const KEYS: string[];
/** The sentences of each file in `words/languages`, in the order of `KEYS`, by the code of its language. */
declare const SENTENCES: Record<string, string[]>;
/** The address of the wallet's worker. */
declare const WORKER_URL: string;
/** The cache in which the service worker leaves shared files for the page. */
declare const SHARED_CACHE: string;
/** Every file of this version, with its digest. */
declare const FILES: Record<string, string>;
/** A digest of all of them. */
declare const VERSION: string;
/** The response headers that every file needs. */
declare const HEADERS: Record<string, string>;
