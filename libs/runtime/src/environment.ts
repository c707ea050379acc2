import type { FieldType } from '@passgate/validation';

/** Stops a start. Its message names the cause and is all that the operator needs to see. */
export class StartError extends Error {}

/** Reads variables. A message never repeats a value, which may be a secret. */
export class Environment {
  /** Every variable that has been asked for, set or not. */
  readonly namesRead = new Set<string>();

  constructor(private readonly variables: NodeJS.ProcessEnv) {}

  /** An empty variable counts as unset, as it does in Compose files and manifests. */
  text(name: string, type?: FieldType): string | undefined {
    return this.read(name, type) as string | undefined;
  }

  number(name: string, type: FieldType): number | undefined {
    return this.read(name, type) as number | undefined;
  }

  /** Items separated by commas. */
  list(name: string, type?: FieldType): string[] {
    const items = (this.text(name) ?? '').split(',').map((item) => item.trim());
    const present = items.filter((item) => item !== '');
    for (const [index, item] of present.entries()) {
      const problem = type?.problem(item);
      if (problem) throw new StartError(`${name}: item ${index + 1} ${problem}.`);
    }
    return present;
  }

  private read(name: string, type?: FieldType): unknown {
    this.namesRead.add(name);
    const text = this.variables[name]?.trim();
    if (!text || !type) return text === '' ? undefined : text;

    const value = type.fromText?.(text) ?? text;
    const problem = type.problem(value);
    if (problem) throw new StartError(`${name} ${problem}.`);
    return value;
  }
}

export function required<Value>(name: string, value: Value | undefined): Value {
  if (value === undefined) throw new StartError(`${name} is not set.`);
  return value;
}
