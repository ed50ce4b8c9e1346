// The one question that a new shop is asked.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Field, Switch, readAmount } from '../parts/fields.js';
import { Button, Problem, Screen } from '../parts/layout.js';
import { useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import type { Trust } from '../wallet/types.js';
import { say } from '../words/say.js';

const KINDS: Trust['kind'][] = ['guaranteed', 'regulars', 'estimate'];

export function Trusting({ onChosen }: { onChosen: () => Promise<void> }): VNode {
  const [kind, choose] = useState<Trust['kind']>('regulars');
  const amount = useState('');
  const hasStrangers = useState(false);
  const task = useTask();
  const keep = async (): Promise<void> => {
    const trust: Trust =
      kind === 'estimate' ? { kind, amount: await readAmount(amount[0]), has_strangers: hasStrangers[0] } : { kind };
    await wallet.chooseTrust(trust).then(onChosen);
  };
  const actions = (
    <>
      <Problem cause={task.failure} />
      <Button isBusy={task.isBusy}>{say('continue')}</Button>
    </>
  );
  return (
    <Screen title={say('trust.title')} onSubmit={() => void task.run(keep)} actions={actions}>
      <div class="card" role="radiogroup" aria-label={say('trust.title')}>
        {KINDS.map((option) => (
          <label key={option} class="switch row">
            <input type="radio" name="trust" checked={option === kind} onChange={() => choose(option)} />
            <span>
              {say(`trust.${option}`)}
              <small>{say(`trust.${option}Why`)}</small>
            </span>
          </label>
        ))}
      </div>
      {kind === 'estimate' && (
        <>
          <Field label={say('policy.max_risk_total')} kind="amount" held={amount} />
          <Switch label={say('trust.strangers')} held={hasStrangers} />
        </>
      )}
      <p class="quiet">{say('trust.later')}</p>
    </Screen>
  );
}
