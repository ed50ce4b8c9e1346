import type { VNode } from 'preact';
import { remember } from '../platform/files.js';
import { language, languages, say } from '../words/say.js';
import { Choice } from './fields.js';

function speak(code: string): void {
  remember('language', code);
  location.reload();
}

/** Each language is listed under its own name, so that somebody who cannot read the screen still finds theirs. */
export function LanguageChoice(): VNode {
  return <Choice label={`🌐 ${say('settings.language')}`} held={[language, speak]} options={languages} />;
}
