import type { ComponentChildren, VNode } from 'preact';
import { Icon } from '../parts/icons.js';
import { Button, Heading, Problem } from '../parts/layout.js';
import { finish } from '../parts/navigation.js';
import { say } from '../words/say.js';

interface Ending {
  title: string;
  text?: string;
  cause?: unknown;
  tone?: 'good' | 'risk' | 'stop';
  onDone?: () => void;
  /** What it was that has ended. */
  children?: ComponentChildren;
}

/** The end of a task. */
export function Outcome(props: Ending): VNode {
  const { title, text, cause, tone = 'good', onDone = () => finish() } = props;
  return (
    <div class="screen">
      <div class="body">
        <div class={`hero ${tone}`}>
          <Icon name={tone} />
          <Heading>{title}</Heading>
          {text && <p>{text}</p>}
        </div>
        {props.children}
        <Problem cause={cause} />
      </div>
      <div class="actions">
        <Button onClick={onDone}>{say('done')}</Button>
      </div>
    </div>
  );
}
