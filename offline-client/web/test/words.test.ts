import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Format } from '../src/words/format.js';
import { faultsOf, readCauses, readLanguages } from '../tools/languages.js';

const languages = readLanguages();
const causes = readCauses();
const withSpanish = (changes) => faultsOf({ ...languages, es: { ...languages.es, ...changes } }, causes);

test('every language has words for every screen and every cause', () => {
  assert.deepEqual(causes.get('other_amount'), ['code', 'given', 'asked']);
  assert.deepEqual(faultsOf(languages, causes), []);
});

test('no code that scripts and stored notes rely on is renamed', () => {
  const released = readFileSync('../../fixtures/v5/codes.txt', 'utf8').trim().split('\n');
  assert.deepEqual(
    released.filter((code) => !causes.has(code)),
    [],
  );
});

test('a new cause with no words is a fault in every language', () => {
  const faults = faultsOf(languages, new Map([...causes, ['moon_is_full', ['code']]]));
  assert.deepEqual(
    faults,
    Object.keys(languages).map((code) => `${code}.json: "cause.moon_is_full" is missing`),
  );
});

test('a translator’s slip names its file and its sentence', () => {
  assert.deepEqual(withSpanish({ back: '' }), ['es.json: "back" is missing']);
  assert.deepEqual(withSpanish({ bakc: 'Atrás' }), ['es.json: "bakc" is never shown']);
  assert.deepEqual(withSpanish({ 'sell.charge': 'Pedir {importe}' }), [
    'es.json: "sell.charge" must have the values of the English: amount',
  ]);
  assert.deepEqual(withSpanish({ 'cause.owes_less': 'Debes {total}' }), [
    'es.json: "cause.owes_less" has {total}, which that cause does not carry',
  ]);
  assert.match(
    withSpanish({ 'sell.charge': 'Pedir {amount' })[0],
    /^es.json: "sell.charge" is not in ICU MessageFormat/,
  );
});

test('no sentence has the chain’s jargon, or names a command', () => {
  for (const [key, sentence] of Object.entries(languages.en)) {
    assert.doesNotMatch(
      sentence,
      /\b(blocks?|chain|extrinsic|node|snapshot|genesis|nonce|validators?|finality)\b|`/i,
      key,
    );
  }
});

test('a sentence takes its plural from the language, its digits from the device, and other people’s text as text', async () => {
  const navigator = { value: { language: 'de-DE', languages: ['de-DE', 'es-MX'] }, configurable: true };
  Object.defineProperty(globalThis, 'navigator', navigator);
  Object.assign(globalThis, { LANGUAGES: languages, localStorage: { getItem: () => null } });
  const { say } = await import('../src/words/say.js');
  assert.deepEqual(
    [1, 1_200].map((count) => say('activity.sales', { count })),
    ['1 venta', '1.200 ventas'],
  );
  assert.equal(say('cause.other_amount', { given: '1.5', asked: '15' }), 'Este vale es de 1,50, y pediste 15,00.');
  assert.equal(say('start.joinNamed', { text: "<b>{text}'" }), "¿Unirte a <b>{text}'?");
  assert.equal(say('start.joinNamed', { text: '12' }), '¿Unirte a 12?');
});

test('money is shown exactly, as the reader writes it', () => {
  const shown = (locale, amount) => new Format(locale, 'en').money(amount);
  assert.equal(shown('en-GB', '9007199254740993.000000000001'), '9,007,199,254,740,993.000000000001');
  assert.deepEqual(
    ['de-DE', 'en-IN', 'ar-EG'].map((locale) => shown(locale, '123456.5')),
    ['123.456,50', '1,23,456.50', '١٢٣٬٤٥٦٫٥٠'],
  );
  assert.deepEqual(
    [0, 1e-9, 0.9999, 1].map((chance) => new Format('en-GB', 'en').chance(chance)),
    ['0%', '<0.1%', '>99.9%', '100%'],
  );
});
