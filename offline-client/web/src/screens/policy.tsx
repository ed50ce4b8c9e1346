// What the till accepts.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Choice, Field, Switch, readOptionalAmount, type Held } from '../parts/fields.js';
import { Button, Problem, Screen } from '../parts/layout.js';
import { back } from '../parts/navigation.js';
import { useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import type { Limits } from '../wallet/types.js';
import { DAY } from '../words/format.js';
import { format, say } from '../words/say.js';

const CHANCES = [0.5, 0.75, 0.9, 0.95, 0.99];
const SHARES = [null, 0.25, 0.5, 1];
const AGES = [null, DAY, 3 * DAY, 7 * DAY, 30 * DAY];
const OFFLINE = [DAY, 3 * DAY, 7 * DAY];
const LIMITS = ['max_risk_per_payer', 'max_risk_total', 'max_per_payer', 'max_total'] as const;

export function Accepting({ limits }: { limits: Limits }): VNode {
  const guaranteedOnly = useState(limits.guaranteed_only);
  const minChance = useState(limits.min_confidence);
  const share = useState(limits.max_risk_share);
  const maxAge = useState(limits.max_snapshot_age_ms);
  const offline = useState(limits.offline_for_ms ?? DAY);
  const strangers = useState(format.editable(limits.max_risk_strangers ?? ''));
  const task = useTask();
  const [typed, setTyped] = useState(LIMITS.map((name) => format.editable(limits[name] ?? '')));
  const held = (place: number): Held<string> => [typed[place] ?? '', (text) => setTyped(typed.with(place, text))];
  const keep = async (): Promise<void> => {
    const changed = {
      ...limits,
      guaranteed_only: guaranteedOnly[0],
      min_confidence: minChance[0],
      max_risk_share: share[0],
      max_snapshot_age_ms: maxAge[0],
      offline_for_ms: offline[0],
      max_risk_strangers: await readOptionalAmount(strangers[0]),
    };
    for (const [place, name] of LIMITS.entries()) changed[name] = await readOptionalAmount(held(place)[0]);
    await wallet.setLimits(changed).then(back);
  };
  // A value that was set on the command line stays among the choices.
  const chances = [...new Set([...CHANCES, limits.min_confidence])];
  const shares = [...new Set([...SHARES, limits.max_risk_share])];
  const ages = [...new Set([...AGES, limits.max_snapshot_age_ms])];
  const spans = [...new Set([...OFFLINE, limits.offline_for_ms ?? DAY])];
  return (
    <Screen
      title={say('settings.policy')}
      onSubmit={() => void task.run(keep)}
      actions={
        <>
          <Problem cause={task.failure} />
          <Button>{say('save')}</Button>
        </>
      }
    >
      <Switch label={say('policy.guaranteedOnly')} held={guaranteedOnly} />
      <Choice label={say('policy.offline')} held={offline} options={spans.map((span) => [span, format.span(span)])} />
      <p class="quiet">{say('policy.offlineWhy')}</p>
      <Choice
        label={say('policy.share')}
        held={share}
        options={shares.map((rate) => [rate, rate === null ? say('policy.noLimit') : say('policy.shareIs', { rate })])}
      />
      <Choice
        label={say('policy.minChance')}
        held={minChance}
        options={chances.map((chance) => [chance, format.rate(chance)])}
      />
      <Field label={say('policy.strangers')} kind="amount" held={strangers} hint={say('policy.strangersWhy')} />
      <Choice
        label={say('policy.maxAge')}
        held={maxAge}
        options={ages.map((age) => [age, age === null ? say('policy.noLimit') : format.span(age)])}
      />
      <p class="quiet">{say('policy.emptyIsNone')}</p>
      {LIMITS.map((name, place) => (
        <Field key={name} label={say(`policy.${name}`)} kind="amount" held={held(place)} />
      ))}
    </Screen>
  );
}
