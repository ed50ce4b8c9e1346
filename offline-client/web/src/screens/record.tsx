// One row of the history, and the refund of a sale.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Field, readAmount } from '../parts/fields.js';
import { Account, Amount, Button, Facts, Note, Problem, Screen } from '../parts/layout.js';
import { go } from '../parts/navigation.js';
import { Scanner } from '../parts/scanner.js';
import { useLoaded, useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import type { HistoryRow, Money } from '../wallet/types.js';
import { ScreenError } from '../words/explain.js';
import { format, say } from '../words/say.js';
import { Naming } from './contacts.js';
import { Reviewing, Showing } from './pay.js';
import { Asking } from './sell.js';

export const kindOf = ({ kind }: HistoryRow): string => say(`kind.${kind}`);
export const stateOf = ({ state }: HistoryRow): string => say(`state.${state}`);

function Refunding({ sale, left }: { sale: string; left: Money }): VNode {
  const amount = useState(format.editable(left));
  const task = useTask();
  const ask = async (): Promise<void> => {
    const request = await wallet.requestRefund(
      sale,
      await readAmount(amount[0]),
      say('refund.memo', { text: sale.slice(2, 10) }),
    );
    go(<Asking request={request} title={say('refund.ask')} hint={say('refund.askHint')} />);
  };
  return (
    <Screen
      title={say('refund.ask')}
      onSubmit={() => void task.run(ask)}
      actions={
        <>
          <Problem cause={task.failure} />
          <Button>{say('continue')}</Button>
        </>
      }
    >
      <Field label={say('field.amount')} kind="amount" held={amount} hint={say('refund.left', { amount: left })} />
    </Screen>
  );
}

function Giving({ sale }: { sale: string }): VNode {
  const read = async (text: string): Promise<void> => {
    const reviewed = await wallet.reviewScanned(text);
    const { review } = reviewed;
    if (review.kind !== 'voucher' || review.refunds?.id !== sale) throw new ScreenError('error.otherRefund');
    go(<Reviewing reviewed={reviewed} />);
  };
  return (
    <Screen title={say('refund.give')}>
      <Scanner hint={say('refund.giveHint')} onText={read} />
    </Screen>
  );
}

export function Record({ entry }: { entry: HistoryRow }): VNode {
  const { id, who } = entry;
  const [details, failure] = useLoaded(async () => (id && entry.has_details ? wallet.details(id) : undefined));
  const { line, refundable, refunds, note } = details ?? {};
  const refund =
    id &&
    refundable &&
    refundable !== '0' &&
    (entry.incoming ? <Giving sale={id} /> : <Refunding sale={id} left={refundable} />);
  const actions = (
    <>
      {line && (
        <Button
          onClick={() => go(<Showing line={line} amount={entry.amount} to={who} isVoucher={entry.paid !== null} />)}
        >
          {say('record.showAgain')}
        </Button>
      )}
      {refund && (
        <Button look="plain" onClick={() => go(refund)}>
          {say(entry.incoming ? 'refund.give' : 'refund.ask')}
        </Button>
      )}
      {who?.name === null && (
        <Button look="plain" onClick={() => go(<Naming contact={{ who, is_trusted: false }} />)}>
          {say('contacts.add')}
        </Button>
      )}
    </>
  );
  return (
    <Screen title={kindOf(entry)} actions={actions}>
      <Amount of={entry.amount} />
      {refunds && <Note tone="good">{say('refund.of', { ...refunds })}</Note>}
      <Facts
        rows={[
          [say(entry.incoming ? 'fact.from' : 'fact.to'), who && <Account who={who} />],
          [say('fact.when'), format.date(entry.time)],
          [say('fact.state'), stateOf(entry)],
          [say('fact.paid'), entry.state === 'short' && entry.paid && format.money(entry.paid)],
          [say('fact.note'), entry.memo && <bdi>{entry.memo}</bdi>],
          [say('fact.reference'), id && <span class="address">{id.slice(2, 10)}</span>],
        ]}
      />
      <Problem cause={failure ?? note} tone="risk" />
    </Screen>
  );
}
