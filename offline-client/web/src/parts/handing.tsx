// Getting a file off the phone: by the share sheet where there is one, and else as a download.

import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { canShare, download, share } from '../platform/files.js';
import { say } from '../words/say.js';
import { Button, Note, Problem, Screen } from './layout.js';
import { back } from './navigation.js';
import { useTask } from './tasks.js';

interface Handover {
  title: string;
  file: File;
  /** Called once another app has taken the file. */
  onShared?: () => Promise<void>;
  onDone?: () => void;
  /** What more to show once a download has started. */
  afterDownload?: VNode;
  children?: ComponentChildren;
}

/** A browser opens the share sheet only straight after a tap, so the file is made before this screen. */
export function Handing({ title, file, onShared, onDone = back, afterDownload, children }: Handover): VNode {
  const [way, setWay] = useState<'shared' | 'downloaded' | undefined>(undefined);
  const task = useTask();
  const save = (): void => {
    download(file);
    setWay('downloaded');
  };
  const send = async (): Promise<void> => {
    const end = await share(file);
    if (end === 'refused') save();
    if (end !== 'shared') return;
    setWay('shared');
    await onShared?.();
  };
  useEffect(() => void (canShare(file) || save()), []);
  const actions = (
    <>
      {canShare(file) && <Button onClick={() => void task.run(send)}>{say('code.share')}</Button>}
      <Button look="plain" onClick={onDone}>
        {say('done')}
      </Button>
    </>
  );
  return (
    <Screen title={title} actions={actions}>
      {children}
      {way === 'shared' && <Note tone="good">{say('file.shared')}</Note>}
      {way === 'downloaded' && <p role="status">{say('file.downloading', { text: file.name })}</p>}
      {way === 'downloaded' && afterDownload}
      <Problem cause={task.failure} />
      <Button look="plain" onClick={save}>
        {say('file.download')}
      </Button>
    </Screen>
  );
}
