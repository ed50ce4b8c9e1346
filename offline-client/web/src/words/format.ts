// Numbers and times as the reader writes them.

import type { Money, MoneyName } from '../wallet/types.js';

const MINUTE = 60_000;
const HOUR = 3_600_000;
const DAY = 86_400_000;
export { DAY };

/** The latest time that a `Date` can hold. */
const LAST_MOMENT = 8.64e15;
const TIME_OPTIONS = { hour: 'numeric', minute: '2-digit' } as const;

function dayOptions(ms: number): Intl.DateTimeFormatOptions {
  const year = new Date(ms).getFullYear() === new Date().getFullYear() ? undefined : 'numeric';
  return { year, month: 'short', day: 'numeric' };
}

/** How many decimals a money with no name is shown with. */
const USUAL_DECIMALS = 2;
const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;

export function isLess(one: Money, other: Money): boolean {
  const units = (amount: Money): bigint => {
    const [whole, fraction = ''] = amount.split('.');
    return BigInt(whole + fraction.padEnd(one.length + other.length, '0'));
  };
  return units(one) < units(other);
}

/** About how many digits `text` is as wide as. A symbol's capitals are wider, and marks of direction take no room. */
export const widthInDigits = (text: string): number =>
  text.replace(/[\u2066-\u2069]/g, '').length + (text.match(/\p{Lu}/gu)?.length ?? 0) / 2;

export class Format {
  readonly whole: Intl.NumberFormat;
  readonly decimalMark: string;
  /** What the market calls its money, if it has named it. */
  moneyName: MoneyName | null = null;
  private readonly isSymbolFirst: boolean;
  /** Making one takes far longer than using it. */
  private readonly calendars = new Map<string, Intl.DateTimeFormat>();

  /** Numbers follow the device's locale. Whatever has words in it follows `language`, with the device's digits. */
  constructor(
    private readonly locale: string,
    private readonly language: string,
    private readonly direction: 'ltr' | 'rtl' = 'ltr',
  ) {
    this.whole = new Intl.NumberFormat(locale);
    this.decimalMark = this.whole.formatToParts(1.5).find(({ type }) => type === 'decimal')?.value ?? '.';
    const parts = new Intl.NumberFormat(locale, { style: 'currency', currency: 'XXX' }).formatToParts(1);
    this.isSymbolFirst = parts.find(({ type }) => type === 'currency' || type === 'integer')?.type === 'currency';
  }

  private get spoken(): string {
    const digits = `${this.language}-u-nu-${this.whole.resolvedOptions().numberingSystem}`;
    return this.locale.startsWith(this.language) ? this.locale : digits;
  }

  digits(digits: string): string {
    return [...digits].map((digit) => this.whole.format(Number(digit))).join('');
  }

  /** Exactly the digits of `text`, which may end in its point. */
  private exactly(text: string): string {
    const [whole = '0', fraction] = text.split('.');
    return this.whole.format(BigInt(whole)) + (fraction === undefined ? '' : this.decimalMark + this.digits(fraction));
  }

  /** At least the market's decimals, and all that `amount` has. */
  private padded(amount: Money): string {
    const [whole = '0', fraction = ''] = amount.split('.');
    const decimals = fraction.padEnd(this.moneyName?.decimals ?? USUAL_DECIMALS, '0');
    return this.exactly(decimals ? `${whole}.${decimals}` : whole);
  }

  /** `number` with the money's symbol on the side where the reader's locale has it. Neither can turn the other round. */
  private named(number: string, sign = '', space = '\u00a0'): string {
    if (!this.moneyName) return sign + number;
    const own = this.moneyName.symbol;
    const isRightToLeft = this.direction === 'rtl';
    const symbol = isRightToLeft || RIGHT_TO_LEFT.test(own) ? `\u2068${own}\u2069` : own;
    if (isRightToLeft) return `\u2067\u2066${sign}${number}\u2069${space}${symbol}\u2069`;
    if (!this.isSymbolFirst) return sign + number + space + symbol;
    return sign + symbol + (/\p{Sc}$/u.test(own) && symbol === own ? '' : space) + number;
  }

  /** An amount as far as it has been keyed in. */
  typed(text: string): string {
    return this.named(this.exactly(text));
  }

  money(amount: Money): string {
    return this.named(this.padded(amount));
  }

  /** An amount in a narrow column. If it must break, it does so beside its symbol and not among its digits. */
  column(amount: Money, sign = ''): string {
    return this.named(this.padded(amount), sign, ' ');
  }

  /** An amount as it stands in a field, to be read back. */
  editable(amount: Money): string {
    return this.decimalMark === ',' ? amount.replace('.', ',') : amount;
  }

  count(count: number): string {
    return this.whole.format(count);
  }

  rate(rate: number, maximumFractionDigits = 2): string {
    return rate.toLocaleString(this.locale, { style: 'percent', maximumFractionDigits });
  }

  /** Only certainty reads as 0% or 100%. */
  chance(chance: number): string {
    if (chance > 0 && chance < 0.001) return `<${this.rate(0.001)}`;
    return chance > 0.999 && chance < 1 ? `>${this.rate(0.999)}` : this.rate(chance, 1);
  }

  private moment(ms: number, options: Intl.DateTimeFormatOptions): string {
    const key = JSON.stringify(options);
    const calendar = this.calendars.get(key) ?? new Intl.DateTimeFormat(this.spoken, options);
    this.calendars.set(key, calendar);
    return calendar.format(Math.min(ms, LAST_MOMENT));
  }

  date(ms: number): string {
    return this.moment(ms, { ...dayOptions(ms), ...TIME_OPTIONS });
  }

  day(ms: number): string {
    return this.moment(ms, { weekday: 'short', ...dayOptions(ms) });
  }

  time(ms: number): string {
    return this.moment(ms, TIME_OPTIONS);
  }

  span(ms: number): string {
    const fits = (size: number): boolean => ms >= 2 * size || (ms >= size && ms % size === 0);
    const [unit, size] = fits(DAY)
      ? ['day', DAY]
      : fits(HOUR)
        ? ['hour', HOUR]
        : ms >= MINUTE
          ? ['minute', MINUTE]
          : ['second', 1_000];
    return Math.round(ms / size).toLocaleString(this.spoken, { style: 'unit', unit, unitDisplay: 'long' });
  }
}
