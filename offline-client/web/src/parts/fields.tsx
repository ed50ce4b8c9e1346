// Things to fill in.

import type { ComponentChildren, VNode } from 'preact';
import { useId } from 'preact/hooks';
import * as wallet from '../wallet/calls.js';
import type { Money } from '../wallet/types.js';
import { DAY } from '../words/format.js';
import { ScreenError } from '../words/explain.js';
import { format, say } from '../words/say.js';
import { Icon } from './icons.js';
import { Screen } from './layout.js';
import { back, go } from './navigation.js';
import { Scanner } from './scanner.js';
import { useLoaded } from './tasks.js';

const TERMS = [7, 30, 90, 180, 365];
export const USUAL_TERM = 90;

/** A value, and the way to change it. */
export type Held<T> = [T, (value: T) => void];

const KINDS = {
  text: { dir: 'auto' },
  search: { type: 'search', dir: 'auto', autoComplete: 'off' },
  // A keyboard that corrects or suggests may also send what is typed to its maker.
  exact: { dir: 'ltr', autoComplete: 'off', autocapitalize: 'none', autocorrect: 'off', spellcheck: false },
  amount: { inputMode: 'decimal', autoComplete: 'off' },
  password: { type: 'password', autoComplete: 'current-password' },
  newPassword: { type: 'password', autoComplete: 'new-password' },
} as const;

export function Field(props: {
  label: string;
  held: Held<string>;
  kind?: keyof typeof KINDS;
  hint?: string;
  rows?: number;
  children?: ComponentChildren;
}): VNode {
  const id = useId();
  const [value, set] = props.held;
  const onInput = (event: Event): void => set((event.currentTarget as HTMLInputElement).value);
  const symbol = props.kind === 'amount' && format.moneyName?.symbol;
  const shared = {
    id,
    value,
    onInput,
    'aria-describedby': props.hint && `${id}-hint`,
    ...(KINDS[props.kind ?? 'text'] as object),
  };
  return (
    <div class="field">
      <label for={id}>
        {props.label}
        {symbol && (
          <>
            {' '}
            (<bdi>{symbol}</bdi>)
          </>
        )}
      </label>
      {props.rows ? <textarea rows={props.rows} {...shared} /> : <input {...shared} />}
      {props.hint && <small id={`${id}-hint`}>{props.hint}</small>}
      {props.children}
    </div>
  );
}

export function Choice<T>({
  label,
  held: [value, set],
  options,
}: {
  label: string;
  held: Held<T>;
  options: [T, string][];
}): VNode {
  const id = useId();
  const choose = (place: number): void => options.slice(place, place + 1).forEach(([chosen]) => set(chosen));
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} onChange={(event) => choose(event.currentTarget.selectedIndex)}>
        {options.map(([option, name]) => (
          <option key={name} selected={option === value}>
            {name}
          </option>
        ))}
      </select>
    </div>
  );
}

/** The terms to choose from, in days and in words. */
export const terms = (): [number, string][] => TERMS.map((days) => [days, format.span(days * DAY)]);

export const Term = ({ held }: { held: Held<number> }): VNode => (
  <Choice label={say('field.term')} held={held} options={terms()} />
);

export function Switch({ label, held: [checked, set] }: { label: string; held: Held<boolean> }): VNode {
  return (
    <label class="switch">
      <input type="checkbox" checked={checked} onChange={() => set(!checked)} />
      {label}
    </label>
  );
}

/** An address that is typed, scanned, or chosen among the contacts by name. */
export function AccountField({
  label,
  held: [value, set],
  hint,
  onName,
}: {
  label: string;
  held: Held<string>;
  hint?: string;
  /** Is told the name in a scanned code. */
  onName?: (name: string) => void;
}): VNode {
  const id = useId();
  const [settings] = useLoaded(wallet.settings);
  const scanned = async (text: string): Promise<void> => {
    const { who, own_name: name } = await wallet.readCard(text.trim());
    set(who.address);
    if (name) onName?.(name);
    back();
  };
  const scan = (): void =>
    go(
      <Screen title={say('scan.address')}>
        <Scanner onText={scanned} />
      </Screen>,
    );
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <div class="beside">
        <input
          id={id}
          list={`${id}-names`}
          value={value}
          onInput={(event) => set(event.currentTarget.value)}
          {...(KINDS.exact as object)}
        />
        <button type="button" class="round" aria-label={say('scan.address')} onClick={scan}>
          <Icon name="pay" />
        </button>
      </div>
      <datalist id={`${id}-names`}>
        {settings?.contacts.map(({ who }) => (
          <option key={who.address} value={who.name ?? who.address} />
        ))}
      </datalist>
      <small>{hint ?? say('field.accountHint')}</small>
    </div>
  );
}

export function readAmount(text: string): Promise<Money> {
  return text.trim()
    ? wallet.readAmount(text, format.decimalMark)
    : Promise.reject(new ScreenError('cause.zero_amount'));
}

export const hasDecimalComma = format.decimalMark === ',';

export const readOptionalAmount = async (text: string): Promise<Money | null> =>
  text.trim() ? readAmount(text) : null;
