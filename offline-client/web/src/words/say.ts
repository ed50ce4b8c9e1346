// Putting the app's sentences into the reader's language.

import { IntlMessageFormat } from 'intl-messageformat';
import { recall, recallJson } from '../platform/files.js';
import type { MoneyName, Who } from '../wallet/types.js';
import { Format } from './format.js';
import type { Key } from './keys.js';
import { label } from './marks.js';

/** Each language's code, and its name for itself. */
export const languages = Object.entries(SENTENCES).map(([code, own]): [string, string] => [
  code,
  own[KEYS.indexOf('language')] ?? code,
]);

const wanted = [recall('language'), ...navigator.languages].flatMap((tag) => (tag ? [tag, tag.split('-')[0]] : []));
export const language = wanted.find((tag) => tag !== undefined && languages.some(([code]) => code === tag)) ?? 'en';
const sentences = new Map(KEYS.map((key, place) => [key, SENTENCES[language]?.[place] ?? key]));
/** Which way the language is written. */
export const direction = sentences.get('direction') === 'rtl' ? 'rtl' : 'ltr';

function locale(): string {
  try {
    return Intl.getCanonicalLocales(navigator.language)[0] ?? language;
  } catch {
    return language;
  }
}

export const format = new Format(locale(), language, direction);
// An amount can be keyed in before the wallet has opened, so the name is that of the last time until then.
format.moneyName = recallJson<MoneyName>('money');

/** Plurals follow the language, and digits follow the device. */
const formatters = {
  getNumberFormat: () => format.whole,
  getDateTimeFormat: (_: unknown, options?: object) => new Intl.DateTimeFormat(language, options),
  getPluralRules: (_: unknown, options?: object) => new Intl.PluralRules(language, options),
};

/** Keeps other people's text from turning the words around it, whichever way it is written. */
const isolated = (text: string): string =>
  direction === 'ltr' && /^[ -~…]*$/.test(text) ? text : `\u2068${text}\u2069`;

const isWho = (value: unknown): value is Who => typeof value === 'object' && value !== null && 'address' in value;

/** A value as it goes into a sentence. Its name says what it is. */
function written(name: string, value: unknown): string | number {
  if (isWho(value)) return isolated(label(value));
  if (typeof value === 'string') {
    const isMoney = name !== 'text' && /^\d+(\.\d+)?$/.test(value);
    return isMoney ? format.money(value) : isolated(value);
  }
  if (typeof value !== 'number') return '';
  if (name === 'date' || name === 'span' || name === 'rate') return format[name](value);
  return name === 'chance' || name === 'least' ? format.chance(value) : value;
}

const parsed = new Map<Key, IntlMessageFormat>();

export const isKey = (name: string): name is Key => sentences.has(name);

/** The sentence `key`, with `values` in it. */
export function say(key: Key, values: object = {}): string {
  const sentence = sentences.get(key) ?? key;
  if (!/[{']/.test(sentence)) return sentence;
  const message =
    parsed.get(key) ?? new IntlMessageFormat(sentence, language, undefined, { formatters, ignoreTag: true });
  parsed.set(key, message);
  const entries = Object.entries(values).map(([name, value]) => [name, written(name, value)]);
  return String(message.format(Object.fromEntries(entries)));
}

/** Every sentence of these `families`, such as `kind`, by its key. */
export const wordsFor = (...families: string[]): Record<string, string> =>
  Object.fromEntries([...sentences].filter(([key]) => families.includes(key.split('.')[0] ?? '')));

/** The phrases that are there, in one line. */
export const joined = (...parts: (string | false | null | undefined)[]): string => parts.filter(Boolean).join(' · ');
