// The keypad, the request, and taking its answer.

import type { VNode } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import { Code } from '../parts/code.js';
import { Icon } from '../parts/icons.js';
import { Amount, Button, Figure, Problem, Screen } from '../parts/layout.js';
import { InSight, go, swap } from '../parts/navigation.js';
import { Notices } from '../parts/notices.js';
import { useTask } from '../parts/tasks.js';
import { prepareReader } from '../platform/codes.js';
import * as wallet from '../wallet/calls.js';
import { useWaitForVoucher } from '../wallet/syncing.js';
import type { Asking as Request } from '../wallet/types.js';
import { format, say } from '../words/say.js';
import { Trusting } from './trust.js';
import { Answer } from './verdict.js';

const KEYS = [...'123456789.0', 'Backspace'];
/** A money with no decimals has large numbers, so this takes the place of its point. */
const THOUSAND = '000';
/** How many decimals can be keyed in while the money has no name. */
const MOST_DECIMALS = 4;

const decimals = (): number => format.moneyName?.decimals ?? MOST_DECIMALS;
const keys = (): string[] => KEYS.map((key) => (key === '.' && decimals() === 0 ? THOUSAND : key));

function pressed(typed: string, key: string): string {
  if (key === 'Backspace') return typed.slice(0, -1) || '0';
  const next = (typed + key).replace(/^0+(?=\d)/, '');
  return new RegExp(`^\\d{1,9}(\\.\\d{0,${decimals()}})?$`).test(next) ? next : typed;
}

export function Asking({ request, title, hint }: { request: Request; title: string; hint: string }): VNode {
  useWaitForVoucher();
  useEffect(() => {
    // These take a moment the first time, and the customer is busy paying.
    void wallet.rehearse(request.amount).catch(() => undefined);
    prepareReader();
    format.date(Date.now());
    format.chance(0.5);
  }, []);
  return (
    <Screen
      title={title}
      actions={
        <Button onClick={() => go(<Answer request={request.id} amount={request.amount} />)}>{say('sell.scan')}</Button>
      }
    >
      <Amount of={request.amount} />
      <p class="centred quiet">{hint}</p>
      <Code text={request.line} />
    </Screen>
  );
}

export function Sell(): VNode {
  const [typed, setTyped] = useState('0');
  const [memo, setMemo] = useState('');
  const task = useTask();
  const isInSight = useContext(InSight);
  const press = (key: string): void => setTyped((old) => pressed(old, key));
  useEffect(() => void performance.mark('keypad'), []);
  useEffect(() => {
    const onKey = ({ key, target, ctrlKey, metaKey }: KeyboardEvent): void => {
      const own = key.replace(',', '.');
      if (isInSight && keys().includes(own) && !ctrlKey && !metaKey && !(target instanceof HTMLInputElement))
        press(own);
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, [isInSight]);

  const amount = typed.replace(/\.$/, '');
  const isEmpty = !/[1-9]/.test(typed);
  const ask = async (show: (screen: VNode) => void): Promise<void> => {
    const request = await wallet.request(amount, memo.trim());
    show(<Asking request={request} title={say('sell.request')} hint={say('sell.requestHint')} />);
    setTyped('0');
    setMemo('');
  };
  const charge = async (): Promise<void> =>
    (await wallet.mustChooseTrust()) ? go(<Trusting onChosen={() => ask(swap)} />) : ask(go);
  const action = isEmpty ? (
    <Button look="plain" onClick={() => go(<Answer request={null} />)}>
      {say('sell.earlier')}
    </Button>
  ) : (
    <Button>{say('sell.charge', { amount })}</Button>
  );
  return (
    <Screen title={say('tab.sell')} hidesTitle actions={action} onSubmit={() => void (isEmpty || task.run(charge))}>
      <div class="till">
        <div class="display">
          {typed === '0' && <Notices />}
          <Problem cause={task.failure} />
          <output aria-label={say('field.amount')}>
            <Figure text={format.typed(typed)} />
          </output>
        </div>
        <input
          class="memo"
          dir="auto"
          aria-label={say('sell.memo')}
          placeholder={say('sell.memo')}
          value={memo}
          onInput={(event) => setMemo(event.currentTarget.value)}
        />
        <div class="keypad">
          {keys().map((key) => (
            <button
              key={key}
              type="button"
              onClick={() => press(key)}
              aria-label={{ Backspace: say('sell.erase'), '.': say('sell.point') }[key]}
            >
              {key === 'Backspace' ? <Icon name="erase" /> : key === '.' ? format.decimalMark : format.digits(key)}
            </button>
          ))}
        </div>
      </div>
    </Screen>
  );
}
