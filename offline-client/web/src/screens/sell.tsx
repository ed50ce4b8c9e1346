// The keypad, the request, and taking its answer.

import type { VNode } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import { Code } from '../parts/code.js';
import { Icon } from '../parts/icons.js';
import { Amount, Button, Figure, Problem, Screen } from '../parts/layout.js';
import { InSight, go } from '../parts/navigation.js';
import { Notices } from '../parts/notices.js';
import { Scanner } from '../parts/scanner.js';
import { useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import type { Asking as Request } from '../wallet/types.js';
import { format, say } from '../words/say.js';
import { judge } from './verdict.js';

const KEYS = [...'123456789.0', 'Backspace'];
const TYPABLE = /^\d{1,9}(\.\d{0,4})?$/;

function pressed(typed: string, key: string): string {
  if (key === 'Backspace') return typed.slice(0, -1) || '0';
  const next = (typed + key).replace(/^0(?=\d)/, '');
  return TYPABLE.test(next) ? next : typed;
}

function Answer({ request }: { request?: Request }): VNode {
  return (
    <Screen title={request ? say('sell.scanFor', { amount: request.amount }) : say('sell.scan')}>
      <Scanner hint={say('sell.scanHint')} onText={(text) => judge(text, request?.id ?? null)} />
    </Screen>
  );
}

export function Asking({ request, title, hint }: { request: Request; title: string; hint: string }): VNode {
  return (
    <Screen
      title={title}
      actions={<Button onClick={() => go(<Answer request={request} />)}>{say('sell.scan')}</Button>}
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
  useEffect(() => {
    const onKey = ({ key, target, ctrlKey, metaKey }: KeyboardEvent): void => {
      const own = key.replace(',', '.');
      if (isInSight && KEYS.includes(own) && !ctrlKey && !metaKey && !(target instanceof HTMLInputElement)) press(own);
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, [isInSight]);

  const amount = typed.replace(/\.$/, '');
  const isEmpty = !/[1-9]/.test(typed);
  const charge = async (): Promise<void> => {
    go(
      <Asking
        request={await wallet.request(amount, memo.trim())}
        title={say('sell.request')}
        hint={say('sell.requestHint')}
      />,
    );
    setTyped('0');
    setMemo('');
  };
  const action = isEmpty ? (
    <Button look="plain" onClick={() => go(<Answer />)}>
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
          aria-label={say('sell.memo')}
          placeholder={say('sell.memo')}
          value={memo}
          onInput={(event) => setMemo(event.currentTarget.value)}
        />
        <div class="keypad">
          {KEYS.map((key) => (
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
