import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Format, isLess } from '../src/words/format.js';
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
  assert.deepEqual(withSpanish({ 'activity.sales': '{count, plural, other {# ventas}}' }), [
    'es.json: "activity.sales" has a plural with no case "one"',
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

test('no language has a sentence that was left in English, or that names a command', () => {
  for (const [code, sentences] of Object.entries(languages).filter(([code]) => code !== 'en')) {
    const isLeft = (key) => sentences[key] === languages.en[key] && /[a-z] [a-z]/.test(sentences[key]);
    const faulty = Object.keys(sentences).filter((key) => isLeft(key) || /`|overdraft [a-z]|--/.test(sentences[key]));
    assert.deepEqual(faulty, [], code);
  }
});

test('a sentence takes its plural from the language, its digits from the device, and other people’s text as text', async () => {
  const navigator = { value: { language: 'de-DE', languages: ['de-DE', 'es-MX'] }, configurable: true };
  Object.defineProperty(globalThis, 'navigator', navigator);
  const built = { KEYS: Object.keys(languages.es), SENTENCES: { es: Object.values(languages.es) } };
  Object.assign(globalThis, built, { localStorage: { getItem: () => null } });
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

test('named money has its symbol and its decimals, and loses no digit', () => {
  const named = (locale, symbol, decimals, direction?) =>
    Object.assign(new Format(locale, 'en', direction), { moneyName: { code: 'XTS', symbol, decimals } });
  const shown = (format, amount) => format.money(amount).replaceAll('\u00a0', ' ');
  assert.deepEqual(
    [0, 2, 3].map((decimals) => shown(named('en-GB', 'Ksh', decimals), '1200')),
    ['Ksh 1,200', 'Ksh 1,200.00', 'Ksh 1,200.000'],
  );
  assert.equal(shown(named('en-GB', 'USh', 0), '0.0012'), 'USh 0.0012');
  assert.equal(shown(named('de-DE', '€', 2), '1200.5'), '1.200,50 €');
  assert.equal(named('en-US', '$', 2).column('5', '−'), '−$5.00');
  assert.equal(named('en-GB', 'Ksh', 2).typed('12.'), 'Ksh\u00a012.');
  // A symbol that is written the other way is kept from turning the number round.
  assert.equal(shown(named('en-GB', 'د.ك', 3), '1.5'), '\u2068د.ك\u2069 1.500');
  assert.equal(named('ar-EG', 'Ksh', 2, 'rtl').column('1.5', '+'), '\u2067\u2066+١٫٥٠\u2069 \u2068Ksh\u2069\u2069');
});

test('amounts are compared to their last digit', () => {
  assert.ok(isLess('9.999999999999', '10') && isLess('9007199254740992', '9007199254740993'));
  assert.ok(!isLess('1.50', '1.5') && !isLess('200', '16.02'));
});
