import type { Dialect } from '../dialects/dialect';
import type { Translator } from './translator';
import { lazy } from './lazy';

/** A chat dialect's `translate`. None of the code behind it loads before the first such request. */
export function translateWith(
  load: () => Promise<{ translator: Translator }>,
): Dialect['translate'] {
  const loaded = lazy(() => Promise.all([import('./translate'), load()]));
  return async (attempt, body) => {
    const [{ translate }, { translator }] = await loaded();
    return translate(translator, attempt, body);
  };
}
