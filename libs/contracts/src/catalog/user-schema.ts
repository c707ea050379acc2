import type { JsonSchema } from '@passgate/validation';
import { Ajv, type Options, type ValidateFunction } from 'ajv';
import addFormats, { type FormatName } from 'ajv-formats';
import { Ajv2019 } from 'ajv/dist/2019.js';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { RE2JS } from 're2js';

/** A user's `pattern` runs on a caller's text, so it must take linear time. */
const linearRegExp: NonNullable<Options['code']>['regExp'] = Object.assign(
  (pattern: string) => {
    const compiled = RE2JS.compile(RE2JS.translateRegExp(pattern));
    // Ajv tells patterns apart by their `toString`.
    return { test: (text: string) => compiled.test(text), toString: () => pattern };
  },
  { code: 'RE2JS' },
);

const OPTIONS: Options = { strict: false, logger: false, code: { regExp: linearRegExp } };

/** The formats that are checked. Ajv's patterns for some of the others can backtrack badly. */
const FORMATS: FormatName[] = [
  'date',
  'time',
  'date-time',
  'duration',
  'email',
  'hostname',
  'ipv4',
  'ipv6',
  'uri',
  'uuid',
];

const DRAFTS = [
  { mark: /draft-0[67]/, Compiler: Ajv },
  { mark: /2019-09/, Compiler: Ajv2019 },
];

/** Compiling a meta-schema is slow, so each draft's is kept. */
const checkers = new Map<typeof Ajv, Ajv>();

/**
 * Compiles an endpoint's `input_schema` or `output_schema`, as draft 2020-12 unless `$schema` names
 * an earlier one. Throws with the reason if it is invalid. A schema that was saved compiles.
 */
export function compileUserSchema({ $schema, ...schema }: JsonSchema): ValidateFunction {
  const draft = DRAFTS.find(({ mark }) => typeof $schema === 'string' && mark.test($schema));
  const Compiler = draft?.Compiler ?? Ajv2020;

  const checker = checkers.get(Compiler) ?? new Compiler({ logger: false });
  checkers.set(Compiler, checker);
  if (!checker.validateSchema(schema)) {
    throw new Error(checker.errorsText(checker.errors?.slice(0, 1), { dataVar: '#' }));
  }
  // Ajv would answer with a promise, which reads as "valid".
  if ('$async' in schema) throw new Error('$async is not supported');

  // A compiler of its own, so that no schema can refer to, or clash with, another tenant's `$id`.
  const compiler = new Compiler({ ...OPTIONS, validateSchema: false, meta: false });
  const validate = addFormats(compiler, FORMATS).compile(schema);
  try {
    validate({});
  } catch (cause) {
    throw new Error('a $ref leads back to itself without end', { cause });
  }
  return validate;
}
