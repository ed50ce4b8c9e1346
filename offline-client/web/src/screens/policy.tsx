// What the till accepts.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Choice, Field, Switch, readOptionalAmount, type Held } from '../parts/fields.js';
import { Button, Problem, Screen } from '../parts/layout.js';
import { back } from '../parts/navigation.js';
import { useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import type { Policy } from '../wallet/types.js';
import { DAY } from '../words/format.js';
import { format, say } from '../words/say.js';

const CHANCES = [0.5, 0.75, 0.9, 0.95, 0.99];
const AGES = [null, DAY, 3 * DAY, 7 * DAY, 30 * DAY];
const LIMITS = ['riskPerPayer', 'riskTotal', 'heldPerPayer', 'heldTotal'] as const;

export function Accepting({ policy }: { policy: Policy }): VNode {
  const [guaranteedOnly, minChance, maxAge, task] = [useState(policy.guaranteedOnly), useState(policy.minChance), useState(policy.maxAge), useTask()];
  const [typed, setTyped] = useState(LIMITS.map((name) => format.editable(policy[name] ?? '')));
  const held = (place: number): Held<string> => [typed[place] ?? '', (text) => setTyped(typed.with(place, text))];
  const keep = async (): Promise<void> => {
    const changed = { ...policy, guaranteedOnly: guaranteedOnly[0], minChance: minChance[0], maxAge: maxAge[0] };
    for (const [place, name] of LIMITS.entries()) changed[name] = await readOptionalAmount(held(place)[0]);
    await wallet.setPolicy(changed).then(back);
  };
  // A value that was set on the command line stays among the choices.
  const [chances, ages] = [[...new Set([...CHANCES, policy.minChance])], [...new Set([...AGES, policy.maxAge])]];
  return (
    <Screen title={say('settings.policy')} onSubmit={() => void task.run(keep)} actions={<><Problem cause={task.failure} /><Button>{say('save')}</Button></>}>
      <Switch label={say('policy.guaranteedOnly')} held={guaranteedOnly} />
      <Choice label={say('policy.minChance')} held={minChance} options={chances.map((chance) => [chance, format.rate(chance)])} />
      <Choice label={say('policy.maxAge')} held={maxAge} options={ages.map((age) => [age, age === null ? say('policy.noLimit') : format.span(age)])} />
      <p class="quiet">{say('policy.emptyIsNone')}</p>
      {LIMITS.map((name, place) => <Field key={name} label={say(`policy.${name}`)} kind="amount" held={held(place)} />)}
    </Screen>
  );
}
