// Reads the files of the languages, and checks them against each other and against the wallet's causes.

import { IntlMessageFormat } from 'intl-messageformat';
import { readFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import ts from 'typescript';

const FOLDER = 'src/words/languages';
const GENERATED = 'generated/overdraft_web.d.ts';

export type Languages = Record<string, Record<string, string>>;
type Parts = ReturnType<IntlMessageFormat['getAst']>;

/** Each language's sentences, by its code. */
export function readLanguages(): Languages {
  const read = (name: string): Record<string, string> => {
    // Some editors start a file with a byte-order mark, which this decoder drops.
    const text = new TextDecoder().decode(readFileSync(join(FOLDER, name)));
    try {
      return JSON.parse(text) as Record<string, string>;
    } catch (cause) {
      throw new Error(`${join(FOLDER, name)} is not JSON in UTF-8`, { cause });
    }
  };
  const names = readdirSync(FOLDER).filter((name) => name.endsWith('.json'));
  return Object.fromEntries(names.map((name) => [basename(name, '.json'), read(name)]));
}

/** The code of each cause of the wallet, with the names of the values that it always has. */
export function readCauses(): Map<string, string[]> {
  const program = ts.createProgram([GENERATED], { strict: true, types: [] });
  const checker = program.getTypeChecker();
  const statements: readonly ts.Statement[] = program.getSourceFile(GENERATED)?.statements ?? [];
  const alias = statements.filter(ts.isTypeAliasDeclaration).find(({ name }) => name.text === 'Cause');
  const union = alias && checker.getTypeAtLocation(alias);
  if (!union?.isUnion()) throw new Error(`${GENERATED} does not list the wallet's causes`);

  const causes = new Map<string, string[]>();
  for (const member of union.types) {
    const symbol = member.getProperty('code');
    const code = symbol && checker.getTypeOfSymbol(symbol);
    if (!code?.isStringLiteral()) throw new Error(`a cause has no code: ${checker.typeToString(member)}`);
    const names = member.getProperties().map(({ name }) => name);
    causes.set(
      code.value,
      names.filter((name) => causes.get(code.value)?.includes(name) ?? true),
    );
  }
  return causes;
}

function namesIn(parts: Parts): string[] {
  return parts.flatMap((part) => {
    const inner = 'options' in part ? Object.values(part.options).flatMap(({ value }) => namesIn(value)) : [];
    const isText = part.type === 0 || !('value' in part);
    return isText ? inner : [part.value, ...inner];
  });
}

/** It throws if the sentence is malformed. */
const partsOf = (sentence: string): Parts =>
  new IntlMessageFormat(sentence, 'en', undefined, { ignoreTag: true }).getAst();

/** The names of the values in an ICU sentence. */
const placeholders = (sentence: string): string[] => [...new Set(namesIn(partsOf(sentence)))].sort();

/** A case that `language` has for everyday counts, and that a plural in `sentence` lacks. */
function lackingCase(sentence: string, language: string): string | undefined {
  const plurals = partsOf(sentence).filter((part) => 'pluralType' in part);
  if (plurals.length === 0) return undefined;
  const rules = new Intl.PluralRules(language);
  const cases = Array.from({ length: 200 }, (_, count) => rules.select(count));
  return cases.find((name) => plurals.some(({ options }) => !(name in options)));
}

/** All that is wrong with `languages`, each in a sentence. English says which sentences there are. */
export function faultsOf(languages: Languages, causes: Map<string, string[]>): string[] {
  const english = languages.en ?? {};
  const screens = Object.keys(english).filter((key) => !key.startsWith('cause.'));
  const wanted = new Set([...screens, ...[...causes.keys()].map((code) => `cause.${code}`)]);

  const faultOf = (code: string, key: string, sentence: string | undefined): string | undefined => {
    if (!wanted.has(key)) return 'is never shown';
    if (!sentence) return 'is missing';
    try {
      const names = placeholders(sentence);
      const values = causes.get(key.replace(/^cause\./, ''));
      const stray = key.startsWith('cause.') && names.find((name) => !values?.includes(name));
      if (stray) return `has {${stray}}, which that cause does not carry`;
      const lacking = lackingCase(sentence, code);
      if (lacking) return `has a plural with no case "${lacking}"`;
      const inEnglish = placeholders(english[key] ?? sentence);
      return names.join() === inEnglish.join()
        ? undefined
        : `must have the values of the English: ${inEnglish.join(', ') || 'none'}`;
    } catch (error) {
      return `is not in ICU MessageFormat: ${String(error)}`;
    }
  };
  return Object.entries(languages).flatMap(([code, sentences]) => {
    const keys = [...new Set([...wanted, ...Object.keys(sentences)])];
    return keys.flatMap((key) => {
      const fault = faultOf(code, key, sentences[key]);
      return fault ? [`${code}.json: "${key}" ${fault}`] : [];
    });
  });
}
