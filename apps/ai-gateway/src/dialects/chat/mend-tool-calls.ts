import { asArray, asObject, isObject, type JsonObject } from '../../json/json-values';

/** Some vendors leave out the arguments of a call that has none. True if any had to be added. */
export function mendToolCalls(answer: JsonObject): boolean {
  let mended = false;
  for (const choice of asArray(answer.choices)) {
    for (const call of asArray(asObject(asObject(choice).message).tool_calls)) {
      const called = asObject(call).function;
      if (!isObject(called) || called.arguments) continue;
      called.arguments = '{}';
      mended = true;
    }
  }
  return mended;
}
