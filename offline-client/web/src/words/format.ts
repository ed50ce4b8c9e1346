// Numbers and times as the reader writes them.

import type { Money, Who } from '../wallet/types.js';

const MINUTE = 60_000;
const HOUR = 3_600_000;
const DAY = 86_400_000;
export { DAY };

export class Format {
  private readonly whole: Intl.NumberFormat;
  readonly decimalMark: string;

  /** Numbers follow the device's locale. Whatever has words in it follows `language`. */
  constructor(
    private readonly locale: string,
    private readonly language: string,
  ) {
    this.whole = new Intl.NumberFormat(locale);
    this.decimalMark = this.whole.formatToParts(1.5).find(({ type }) => type === 'decimal')?.value ?? '.';
  }

  private get spoken(): string {
    return this.locale.startsWith(this.language) ? this.locale : this.language;
  }

  digits(digits: string): string {
    return [...digits].map((digit) => this.whole.format(Number(digit))).join('');
  }

  /** Exactly the digits of `text`, which may end in its point. */
  typed(text: string): string {
    const [whole = '0', fraction] = text.split('.');
    return this.whole.format(BigInt(whole)) + (fraction === undefined ? '' : this.decimalMark + this.digits(fraction));
  }

  /** An amount with at least two decimals, and all that it has. */
  money(amount: Money): string {
    const [whole, fraction = ''] = amount.split('.');
    return this.typed(`${whole}.${fraction.padEnd(2, '0')}`);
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

  date(ms: number): string {
    const year = new Date(ms).getFullYear() === new Date().getFullYear() ? undefined : 'numeric';
    return new Date(ms).toLocaleString(this.spoken, {
      year,
      month: 'short',
      day: 'numeric',
      hour: 'numeric',
      minute: '2-digit',
    });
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

export const shortAddress = (address: string): string => `${address.slice(0, 6)}…${address.slice(-6)}`;
export const label = ({ name, address }: Who): string => name ?? shortAddress(address);
