// Putting the catalogue's sentences into the reader's language.

import { recall } from '../platform/files.js';
import type { Reason, Who } from '../wallet/types.js';
import { CATALOGUE, LANGUAGES, type Key } from './catalogue.js';
import { recognise } from './causes.js';
import { Format, label } from './format.js';

export type Values = Record<string, string | number | Who>;

const wanted = [recall('language'), ...navigator.languages].map((tag) => tag?.split('-')[0]);
export const language = wanted.find((tag) => LANGUAGES.some(({ code }) => code === tag)) ?? 'en';
const place = LANGUAGES.findIndex(({ code }) => code === language);

function locale(): string {
  try {
    return Intl.getCanonicalLocales(navigator.language)[0] ?? language;
  } catch {
    return language;
  }
}

export const format = new Format(locale(), language);

/** Keeps other people's text from turning the words around it, whichever way it is written. */
const isolated = (text: string): string => (/^[ -~…]*$/.test(text) ? text : `\u2068${text}\u2069`);

/** A value's name says what it is. */
function written(name: string, value: Values[string]): string {
  if (typeof value === 'object') return isolated(label(value));
  if (typeof value === 'string') return name !== 'text' && /^\d+(\.\d+)?$/.test(value) ? format.money(value) : isolated(value);
  if (name === 'date' || name === 'span' || name === 'count' || name === 'rate') return format[name](value);
  return format.chance(value);
}

/** The sentence `key`. In it `{name}` stands for a value, and `{count|one|many}` for a word that follows a count. */
export function say(key: Key, values: Values = {}): string {
  return (CATALOGUE[key][place] ?? CATALOGUE[key][0]).replace(/\{(\w+)(?:\|(.*?)\|(.*?))?\}/g, (_, name: string, one?: string, many?: string) => {
    const value = values[name] ?? '';
    return one === undefined ? written(name, value) : ((value === 1 ? one : many) ?? '');
  });
}

export const sayReason = ({ key, ...values }: Reason): string => say(key, values);

/** The sentence `prefix.name`, for a name that comes from the wallet. */
export const sayOr = (prefix: string, name: string, otherwise: Key): string =>
  say(`${prefix}.${name}` in CATALOGUE ? (`${prefix}.${name}` as Key) : otherwise);

/** A refusal by the screens themselves. */
export class Slip extends Error {
  constructor(readonly key: Key) {
    super(key);
  }
}

/** The sentence for an error or a warning. The wallet's own words come with it if the catalogue has none as exact. */
export function explain(cause: unknown): { key: Key; text: string; detail?: string } {
  if (cause instanceof Slip) return { key: cause.key, text: say(cause.key) };
  const message = cause instanceof Error ? cause.message : String(cause);
  const kind = typeof cause === 'string' ? 'warning' : (cause as { kind?: string }).kind;
  // Whatever else went wrong, the user must hear that something may have been sent.
  const known = kind === 'unconfirmed' ? undefined : recognise(message);
  if (known) return { key: known.key, text: say(known.key, known.values) };
  const key = `error.${kind}` in CATALOGUE ? (`error.${kind}` as Key) : 'error.other';
  return { key, text: say(key), detail: kind === 'password' ? undefined : message };
}
