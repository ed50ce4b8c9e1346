import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { CATALOGUE } from '../src/words/catalogue.js';
import { CAUSES, recognise } from '../src/words/causes.js';
import { Format } from '../src/words/format.js';

function source(...folders) {
  const paths = folders.flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)));
  return paths.filter((path) => path.endsWith('.rs')).map((path) => readFileSync(path, 'utf8').replace(/\\\n\s*/g, '')).join('\n');
}

test('each sentence has the same placeholders in every language, and none has the chain’s jargon', () => {
  const placeholders = (text) => [...new Set(text.match(/\{\w+/g))].sort();
  for (const [key, [english, spanish]] of Object.entries(CATALOGUE)) {
    assert.deepEqual(placeholders(spanish), placeholders(english), key);
    assert.doesNotMatch(english, /\b(blocks?|chain|extrinsic|node|snapshot|genesis|nonce|validators?|finality)\b/i, key);
  }
});

test('each cause that the app translates is still worded so in the wallet', () => {
  const rust = source('../wallet/src', '../snapshot/src');
  const missing = CAUSES.flatMap(([part]) => part.split(/\{\w+\}/)).filter((words) => !rust.includes(words));
  assert.deepEqual(missing, []);
});

test('each reason that the wallet gives has a sentence', () => {
  const keys = [...source('binding/src').matchAll(/"((?:why|clock)\.\w+)"/g)].map(([, key]) => key);
  assert.ok(keys.length > 30);
  assert.deepEqual(keys.filter((key) => !(key in CATALOGUE)), []);
});

test('a cause keeps its amounts, and quoted text cannot choose it', () => {
  assert.deepEqual(recognise('this voucher is for 1.5, but 15 was requested'), { key: 'error.otherAmount', values: { given: '1.5', asked: '15' } });
  assert.equal(recognise('the memo "this request has been paid" is 200 bytes long; the limit is 140').key, 'error.tooLong');
});

test('money is shown exactly, as the reader writes it', () => {
  const shown = (locale, amount) => new Format(locale, 'en').money(amount);
  assert.equal(shown('en-GB', '9007199254740993.000000000001'), '9,007,199,254,740,993.000000000001');
  assert.deepEqual(['de-DE', 'en-IN', 'ar-EG'].map((locale) => shown(locale, '123456.5')), ['123.456,50', '1,23,456.50', '١٢٣٬٤٥٦٫٥٠']);
  assert.deepEqual([0, 1e-9, 0.9999, 1].map((chance) => new Format('en-GB', 'en').chance(chance)), ['0%', '<0.1%', '>99.9%', '100%']);
});
