// The names of the app's sentences. Each language has a file with all of them.

import type english from './languages/en.json';

export type Key = keyof typeof english;

/** One language's sentences, in ICU MessageFormat. */
export type Sentences = Record<Key, string>;
