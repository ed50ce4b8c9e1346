// What lies behind a verdict.

import type { VNode } from 'preact';
import { Account, Button, Facts, Name, Problem, Screen } from '../parts/layout.js';
import { Distribution, LoanNetwork } from '../parts/pictures.js';
import { useTask } from '../parts/tasks.js';
import type { VerdictView } from '../wallet/types.js';
import { sayCause } from '../words/explain.js';
import { format, say } from '../words/say.js';

export function Details({ verdict, insist }: { verdict: VerdictView; insist: () => Promise<void> }): VNode {
  const task = useTask();
  const isCertain = verdict.at_risk === '0';
  const reasons = [verdict.main_reason ?? [], verdict.objections, isCertain ? [] : verdict.reasons].flat();
  const anyway = !verdict.sale.accepted && (
    <Button look="danger" isBusy={task.isBusy} onClick={() => void task.run(insist)}>
      {say('details.anyway', { amount: verdict.at_risk })}
    </Button>
  );
  return (
    <Screen title={say('details')} actions={anyway}>
      <Facts
        rows={[
          [say('fact.from'), <Account who={verdict.payer} />],
          [say('field.amount'), format.money(verdict.amount)],
          [say('verdict.guaranteed'), format.money(verdict.guaranteed)],
          [say('fact.guarantor'), verdict.guarantor && <Name who={verdict.guarantor} />],
          [say('details.chance'), !isCertain && format.chance(verdict.chance)],
        ]}
      />
      <h2>{say('details.distribution')}</h2>
      <Distribution bars={verdict.bars} />
      {reasons.length > 0 && (
        <>
          <h2>{say('details.why')}</h2>
          <ul class="card reasons">
            {reasons.map((reason, place) => (
              <li key={place}>{sayCause(reason)}</li>
            ))}
          </ul>
        </>
      )}
      <h2>{say('details.network')}</h2>
      {verdict.network?.loans.length ? (
        <LoanNetwork network={verdict.network} />
      ) : (
        <p class="quiet">{say('details.noLoans')}</p>
      )}
      {!isCertain && <p class="quiet">{say('details.caveat')}</p>}
      <Problem cause={task.failure} />
    </Screen>
  );
}
