// One row of the history, and the refund of a sale.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Field, readAmount } from '../parts/fields.js';
import { Account, Amount, Button, Facts, List, Note, Problem, Row, Screen } from '../parts/layout.js';
import { go } from '../parts/navigation.js';
import { Scanner } from '../parts/scanner.js';
import { useLoaded, useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import type { HistoryRow, Money, RecordDetails } from '../wallet/types.js';
import { ScreenError } from '../words/explain.js';
import type { Key } from '../words/keys.js';
import { format, say } from '../words/say.js';
import { sayState } from '../words/states.js';
import { Naming } from './contacts.js';
import { Copies } from './copies.js';
import { Reviewing } from './pay.js';
import { Asking } from './sell.js';
import { Declined, Showing } from './showing.js';

export const kindOf = ({ kind }: HistoryRow): string => say(`kind.${kind}`);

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

/** What can be done about a row. */
function Choices({ entry, details }: { entry: HistoryRow; details: RecordDetails }): VNode {
  const { id, who, standing } = entry;
  const { line, refundable } = details;
  const isVoucher = entry.paid !== null;
  const isDeclined = standing.state === 'declined';
  const isUnpaid = entry.kind === 'payment' && ['pending', 'short'].includes(standing.state);
  const refund =
    id &&
    refundable &&
    refundable !== '0' &&
    !isDeclined &&
    (entry.incoming ? <Giving sale={id} /> : <Refunding sale={id} left={refundable} />);
  const choices: [Key, VNode | '' | false | null][] = [
    [
      'record.showAgain',
      line && !isDeclined && (
        <Showing line={line} amount={entry.amount} to={who} isVoucher={isVoucher} payment={isUnpaid ? id : null} />
      ),
    ],
    ['declined.help', id && line && isDeclined && <Declined id={id} to={who} />],
    [entry.incoming ? 'refund.give' : 'refund.ask', refund],
    ['copies.show', isUnpaid && who && <Copies payee={who} />],
    ['contacts.add', who?.name === null && <Naming who={who} />],
  ];
  return (
    <List>
      {choices.map(([key, screen]) => screen && <Row key={key} title={say(key)} onClick={() => go(screen)} />)}
    </List>
  );
}

export function Record(props: { entry: HistoryRow }): VNode {
  const { id, time, has_details: isRecord } = props.entry;
  const [loaded, failure] = useLoaded(async () =>
    id && isRecord ? { entry: await wallet.row(id, time), details: await wallet.details(id) } : undefined,
  );
  const entry = loaded?.entry ?? props.entry;
  const details = loaded?.details ?? { line: null, refundable: null, refunds: null, note: null };
  const { who, standing } = entry;
  const unlessNothing = (amount: Money): string | false => amount !== '0' && format.money(amount);
  return (
    <Screen title={kindOf(entry)}>
      <Amount of={entry.amount} />
      {details.refunds && <Note tone="good">{say('refund.of', { ...details.refunds })}</Note>}
      <Facts
        rows={[
          [say('fact.state'), sayState(standing)],
          [say(entry.incoming ? 'fact.from' : 'fact.to'), who && <Account who={who} />],
          [say('fact.when'), format.date(entry.time)],
          [say('fact.paid'), standing.at_risk !== '0' && entry.paid && unlessNothing(entry.paid)],
          [say('kind.borrowed'), unlessNothing(entry.borrowed)],
          [say('kind.fee'), unlessNothing(entry.fee)],
          [say('state.refunded'), unlessNothing(entry.refunded)],
          [say('fact.note'), entry.memo && <bdi>{entry.memo}</bdi>],
          [say('fact.reference'), id && <span class="address">{id.slice(2, 10)}</span>],
        ]}
      />
      {standing.state === 'lapsed' && <Note>{say('record.lapsed')}</Note>}
      <Problem cause={failure ?? details.note} tone="risk" />
      <Choices entry={entry} details={details} />
    </Screen>
  );
}
