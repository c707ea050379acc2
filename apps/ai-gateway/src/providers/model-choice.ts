import type { JsonBody } from '../json/json-body';
import { asArray } from '../json/json-values';

/** OpenRouter may answer with any of `models`, in place of the one that the gateway addressed. */
export function leavesModelToProvider({ json }: JsonBody): boolean {
  return asArray(json.models).length > 0;
}
