// Choosing to make small payments with no password.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Choice, Field, readAmount } from '../parts/fields.js';
import { Button, Problem, Screen } from '../parts/layout.js';
import { back } from '../parts/navigation.js';
import { useKey } from '../parts/passwords.js';
import { useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import type { SmallPayments } from '../wallet/types.js';
import { format, say } from '../words/say.js';

const HOUR = 3_600_000;
const SPANS = [HOUR, 4 * HOUR, 12 * HOUR, 24 * HOUR];

export function Small({ chosen }: { chosen: SmallPayments | null }): VNode {
  const daily = useState(format.editable(chosen?.daily ?? ''));
  const span = useState(chosen?.span_ms ?? 12 * HOUR);
  const [password, unlock] = useKey();
  const task = useTask();
  const keep = async (): Promise<void> => {
    const small = { daily: await readAmount(daily[0]), span_ms: span[0] };
    await unlock();
    await wallet.setSmallPayments(small).then(back);
  };
  const actions = (
    <>
      {password}
      <Problem cause={task.failure} />
      <Button isBusy={task.isBusy}>{say('save')}</Button>
    </>
  );
  return (
    <Screen title={say('small.title')} onSubmit={() => void task.run(keep)} actions={actions}>
      <Field label={say('small.daily')} kind="amount" held={daily} />
      <Choice label={say('small.span')} held={span} options={SPANS.map((ms) => [ms, format.span(ms)])} />
      <p class="quiet">{say('small.meaning')}</p>
      {chosen && (
        <Button look="plain" onClick={() => void task.run(() => wallet.setSmallPayments(null).then(back))}>
          {say('small.off')}
        </Button>
      )}
    </Screen>
  );
}
