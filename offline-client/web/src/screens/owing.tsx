// What the user owes and when, and what it has signed that has not started.

import type { VNode } from 'preact';
import { Amount, Button, List, Name, Problem, Row } from '../parts/layout.js';
import { go } from '../parts/navigation.js';
import { useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import type { CreditView, WaitingView } from '../wallet/types.js';
import { sayCause } from '../words/explain.js';
import { format, joined, say } from '../words/say.js';
import { Repaying } from './actions.js';
import { Showing } from './showing.js';

export function Debts({ credit }: { credit: CreditView }): VNode | null {
  if (credit.owed === '0' && credit.will_owe === '0') return null;
  return (
    <>
      <div class="card summary">
        <p class="quiet">{say('credit.youOwe')}</p>
        <Amount of={credit.owed} />
        {credit.will_owe !== '0' && <p>{say('credit.willOwe', { amount: credit.will_owe })}</p>}
        {credit.owed !== '0' && (
          <Button onClick={() => go(<Repaying owed={credit.owed} exactly={credit.owed_exactly} />)}>
            {say('action.repay.title')}
          </Button>
        )}
      </div>
      <List>
        {credit.debts.map(({ who, owed, next, due, is_late: isLate }) => (
          <Row
            key={who.address}
            title={<Name who={who} />}
            detail={
              <span class={isLate ? 'state stop' : 'state'}>
                {say(isLate ? 'credit.lateSince' : 'credit.due', { amount: next, date: due })}
              </span>
            }
            end={format.column(owed)}
            endLabel={say('credit.owedLabel')}
          />
        ))}
      </List>
    </>
  );
}

export function Waiting({ credit: { waiting, offered } }: { credit: CreditView }): VNode | null {
  const task = useTask();
  if (waiting.length === 0) return null;
  const showAgain = async ({ id, who, amount }: WaitingView): Promise<void> => {
    const { line } = await wallet.details(id);
    if (line) go(<Showing line={line} amount={amount} to={who} isVoucher={false} />);
  };
  const row = (own: WaitingView): VNode => {
    const hindrance = own.note ?? own.obstacle;
    const detail = (
      <>
        {joined(
          say(`kind.${own.kind}`),
          say(own.is_mine ? 'waiting.offered' : 'waiting.signed', { date: own.open_by }),
        )}
        {hindrance && <span class="state stop">{sayCause(hindrance)}</span>}
      </>
    );
    return (
      <Row
        key={own.id}
        title={<Name who={own.who} />}
        detail={detail}
        end={format.column(own.amount)}
        endLabel={say('credit.limit')}
        onClick={own.is_mine ? () => void task.run(() => showAgain(own)) : undefined}
      />
    );
  };
  return (
    <>
      <List title={say('waiting.title')}>{waiting.map(row)}</List>
      {offered !== '0' && <p class="quiet">{say('waiting.inAll', { amount: offered })}</p>}
      <Problem cause={task.failure} />
    </>
  );
}
