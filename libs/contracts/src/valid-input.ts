import { check, JsonError, parseJson, type Dto, type Problem } from '@passgate/validation';
import { GatewayError } from './gateway-error';

const MAX_REPORTED_PROBLEMS = 50;

/** Parses a request's body, whatever its `Content-Type` said. */
export function jsonBody(body: Uint8Array | string): unknown {
  try {
    return parseJson(body);
  } catch (error) {
    throw error instanceof JsonError ? new GatewayError('bad_request', error.message) : error;
  }
}

export function validInput<T extends object>(dto: Dto<T>, input: unknown): T {
  const { value, problems } = check(dto, input);
  if (problems) throw invalidInput(problems);
  return value;
}

/** For a rule that needs more than the field's own value. `message` follows the field's name. */
export function invalidField(field: string, message: string): GatewayError {
  return invalidInput([{ path: field.split('.'), message }]);
}

export function invalidInput(problems: Problem[]): GatewayError {
  const fields = new Map<string, string[]>();
  for (const { path, message } of problems.slice(0, MAX_REPORTED_PROBLEMS)) {
    const name = path.join('.') || 'body';
    const sentence = `${name} ${message}${message.endsWith('?') ? '' : '.'}`;
    fields.set(name, [...(fields.get(name) ?? []), sentence]);
  }
  return new GatewayError(
    'invalid',
    `Validation failed: ${[...fields.values()].flat().join(' ')}`,
    {
      fields: Object.fromEntries(fields),
    },
  );
}
