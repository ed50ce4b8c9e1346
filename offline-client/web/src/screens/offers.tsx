// Offering a loan, which takes no connection.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { AccountField, Field, Term, USUAL_TERM, readAmount, readOptionalAmount } from '../parts/fields.js';
import { Button, Problem, Screen } from '../parts/layout.js';
import { useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import { say } from '../words/say.js';
import { review } from './pay.js';

export function Lending(): VNode {
  const to = useState('');
  const amount = useState('');
  const days = useState(USUAL_TERM);
  const interest = useState('');
  const onlyPayee = useState('');
  const task = useTask();
  const next = async (): Promise<void> => {
    const terms = {
      to: to[0],
      amount: await readAmount(amount[0]),
      days: days[0],
      only_payee: onlyPayee[0].trim() || null,
    };
    return review(wallet.reviewLoan({ ...terms, interest: await readOptionalAmount(interest[0]) }));
  };
  return (
    <Screen
      title={say('sign.loanOut.title')}
      onSubmit={() => void task.run(next)}
      actions={
        <>
          <Problem cause={task.failure} />
          <Button>{say('continue')}</Button>
        </>
      }
    >
      <AccountField label={say('fact.borrower')} held={to} />
      <Field label={say('field.amount')} kind="amount" held={amount} />
      <Term held={days} />
      <Field label={say('loan.interest')} kind="amount" held={interest} hint={say('loan.interestHint')} />
      <AccountField label={say('loan.onlyPayee')} held={onlyPayee} hint={say('loan.onlyPayeeHint')} />
    </Screen>
  );
}
