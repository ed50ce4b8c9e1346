// Taking a code from the camera, the clipboard or a picture.

import type { VNode } from 'preact';
import { useContext, useEffect, useRef, useState } from 'preact/hooks';
import { readFrame, readPicture } from '../platform/codes.js';
import { textOf } from '../platform/files.js';
import type { Key } from '../words/keys.js';
import { ScreenError } from '../words/explain.js';
import { say } from '../words/say.js';
import { Button, FileButton, Note, Problem } from './layout.js';
import { InSight } from './navigation.js';
import { useIsPageSeen, useTask } from './tasks.js';

const BETWEEN_FRAMES_MS = 80;
/** A code that has been turned down is not read again for this long. */
const IGNORED_MS = 3_000;
const MAX_PICTURE_BYTES = 40 << 20;
const MAX_TEXT_BYTES = 1 << 20;

/** Gives `onText` each code that the camera sees, until the result is called. */
function watch(
  video: HTMLVideoElement,
  onText: (text: string) => Promise<unknown>,
  onFault: (key: Key) => void,
): () => void {
  let isStopped = false;
  const opening = (async () =>
    navigator.mediaDevices.getUserMedia({ video: { facingMode: 'environment', width: { ideal: 1_280 } } }))();
  const look = async (stream: MediaStream): Promise<void> => {
    video.srcObject = stream;
    for (
      let last = { text: '', at: 0 };
      !isStopped;
      await new Promise((resolve) => setTimeout(resolve, BETWEEN_FRAMES_MS))
    ) {
      const text = video.readyState >= video.HAVE_CURRENT_DATA && !document.hidden ? await readFrame(video) : '';
      if (isStopped || !text || (text === last.text && performance.now() - last.at < IGNORED_MS)) continue;
      performance.mark('scanned');
      await onText(text);
      last = { text, at: performance.now() };
    }
  };
  opening
    .then(look)
    .catch(({ name }: Error) => isStopped || onFault(name === 'NotAllowedError' ? 'scan.denied' : 'scan.noCamera'));
  return () => {
    isStopped = true;
    opening.then(
      (stream) => stream.getTracks().forEach((track) => track.stop()),
      () => undefined,
    );
  };
}

async function textIn(file: File): Promise<string> {
  const isText = file.type.startsWith('text/') || file.type === 'image/svg+xml';
  if (file.size > (isText ? MAX_TEXT_BYTES : MAX_PICTURE_BYTES)) throw new ScreenError('error.fileTooLarge');
  const text = isText
    ? await textOf(file)
    : await readPicture(file).catch(() => Promise.reject(new ScreenError('error.notAPicture')));
  return text || Promise.reject(new ScreenError('error.noCode'));
}

/** Whether `text` is a part of a moving code. */
export const isPart = (text: string): boolean => /odpart1/i.test(text);

/** How much of a moving code has been read. */
export function Gathering({ share }: { share: number }): VNode | null {
  if (share <= 0 || share >= 1) return null;
  return (
    <label class="centred">
      {say('scan.holdStill')}
      <progress value={share} />
    </label>
  );
}

/** If `onText` fails, its cause is shown and the search goes on. */
export function Scanner({ hint, onText }: { hint?: string; onText: (text: string) => Promise<void> }): VNode {
  const video = useRef<HTMLVideoElement>(null);
  const isInSight = useContext(InSight);
  const task = useTask();
  const [fault, setFault] = useState<Key | undefined>(undefined);
  const [typed, setTyped] = useState<string | undefined>(undefined);
  const take = (get: () => Promise<string> | string): Promise<boolean> => task.run(async () => onText(await get()));
  // A phone shuts the camera of an app in the background, so it is opened anew each time that the app comes back.
  const isWatching = useIsPageSeen() && isInSight;
  useEffect(() => {
    if (!isWatching || !video.current) return undefined;
    setFault(undefined);
    return watch(video.current, (text) => take(() => text), setFault);
  }, [isWatching]);

  const paste = async (): Promise<void> => {
    const text = await navigator.clipboard?.readText?.().catch(() => '');
    if (!text || !(await take(() => text))) setTyped('');
  };
  return (
    <>
      <div class="camera" hidden={fault !== undefined}>
        <video ref={video} autoPlay muted playsInline aria-hidden="true" />
      </div>
      {fault ? <Note>{say(fault)}</Note> : hint && !task.failure && <p class="centred quiet">{hint}</p>}
      <Problem cause={task.failure} />
      {typed !== undefined && (
        <div class="field">
          <textarea
            rows={3}
            dir="ltr"
            aria-label={say('scan.pasteHere')}
            placeholder={say('scan.pasteHere')}
            value={typed}
            spellcheck={false}
            onInput={(event) => setTyped(event.currentTarget.value)}
          />
          <Button onClick={() => void take(() => typed)} isBusy={task.isBusy} isOff={!typed}>
            {say('continue')}
          </Button>
        </div>
      )}
      <div class="pair">
        <Button look="plain" onClick={() => void paste()}>
          {say('scan.paste')}
        </Button>
        <FileButton
          label={say('scan.picture')}
          accept="image/*,text/plain"
          onFile={(file) => void take(() => textIn(file))}
        />
      </div>
    </>
  );
}
