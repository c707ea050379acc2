import { withinTime, type JsonSchema } from '@passgate/validation';
import { Ajv, type FuncKeywordDefinition, type Options, type ValidateFunction } from 'ajv';
import addFormats, { type FormatName } from 'ajv-formats';
import { Ajv2019 } from 'ajv/dist/2019.js';
import { Ajv2020 } from 'ajv/dist/2020.js';
import stableStringify from 'fast-json-stable-stringify';
import { RE2JS } from 're2js';
import { formatBytes } from '../input-limits';

/** A user's `pattern` runs on a caller's text, so it must take linear time. */
const linearRegExp: NonNullable<Options['code']>['regExp'] = Object.assign(
  (pattern: string) => {
    const compiled = RE2JS.compile(RE2JS.translateRegExp(pattern));
    // Ajv tells patterns apart by their `toString`.
    return { test: (text: string) => compiled.test(text), toString: () => pattern };
  },
  { code: 'RE2JS' },
);

const MAX_SCHEMA_BYTES = 128 * 1024;
/** Some small schemas take Ajv hours. This stays below the silence at which a replica counts as lost. */
const MAX_COMPILE_MS = 2000;

/** Inlining copies a definition to each of its uses. Optimizing costs more than it saves. */
const OPTIONS: Options = {
  strict: false,
  logger: false,
  inlineRefs: false,
  code: { regExp: linearRegExp, optimize: false },
};

/** Ajv's own compares each item with every other. */
const UNIQUE_ITEMS: FuncKeywordDefinition = {
  keyword: 'uniqueItems',
  type: 'array',
  schemaType: 'boolean',
  errors: false,
  error: { message: 'must NOT have duplicate items' },
  validate: (isRequired: boolean, items: unknown[]) =>
    !isRequired || new Set(items.map((item) => stableStringify(item))).size === items.length,
};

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

/** Compiles an endpoint's `input_schema` or `output_schema` that `assertUsableSchema` has passed. */
export function compileUserSchema({ $schema, ...schema }: JsonSchema): ValidateFunction {
  // A compiler of its own, so that no schema can refer to, or clash with, another tenant's `$id`.
  const compiler = new (compilerFor($schema))({ ...OPTIONS, validateSchema: false, meta: false });
  return addFormats(withLinearUniqueItems(compiler), FORMATS).compile(schema);
}

/** Throws with the reason if a schema is not fit to be saved. */
export function assertUsableSchema(whole: JsonSchema): void {
  const { $schema, ...schema } = whole;
  if (Buffer.byteLength(JSON.stringify(whole)) > MAX_SCHEMA_BYTES) {
    throw new Error(`it is larger than ${formatBytes(MAX_SCHEMA_BYTES)}`);
  }
  const Compiler = compilerFor($schema);
  const checker = checkers.get(Compiler) ?? withLinearUniqueItems(new Compiler({ logger: false }));
  checkers.set(Compiler, checker);
  if (!checker.validateSchema(schema)) {
    throw new Error(checker.errorsText(checker.errors?.slice(0, 1), { dataVar: '#' }));
  }
  // Ajv would answer with a promise, which reads as "valid".
  if ('$async' in schema) throw new Error('$async is not supported');

  withinTime(MAX_COMPILE_MS, () => {
    const validate = compileUserSchema(whole);
    try {
      validate({});
    } catch (cause) {
      throw new Error('a $ref leads back to itself without end', { cause });
    }
  });
}

function withLinearUniqueItems(ajv: Ajv): Ajv {
  return ajv.removeKeyword('uniqueItems').addKeyword(UNIQUE_ITEMS);
}

/** Draft 2020-12, unless `$schema` names an earlier one. */
function compilerFor($schema: unknown): typeof Ajv {
  const draft = DRAFTS.find(({ mark }) => typeof $schema === 'string' && mark.test($schema));
  return draft?.Compiler ?? Ajv2020;
}
