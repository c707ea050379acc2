import { GatewayError } from '@passgate/contracts';
import { decodeText, JsonError, parseJson } from '@passgate/validation';
import { asArray, isObject, type JsonObject } from './json-values';
import { splitMembers } from './split-members';

/** Each change copies the list of members. No API has a tenth as many. */
const MAX_MEMBERS = 1000;
/** A longer body waits for its answer as bytes. As text, every garbage collection would copy it. */
const MAX_TEXT_LENGTH = 16 * 1024;

/** JSON text, or its UTF-8. */
type Written = string | Buffer;

/**
 * A request's body. A member that nobody changed is sent on as the caller wrote it, so unknown
 * fields and integers past 2⁵³ survive, and a large prompt is never serialized again.
 */
export class JsonBody {
  private constructor(
    readonly json: Readonly<JsonObject>,
    private readonly members: ReadonlyMap<string, Written>,
    /** The body as it was before any change. */
    readonly original: Readonly<JsonObject> = json,
  ) {}

  static parse(source: Uint8Array | string): JsonBody {
    const text = typeof source === 'string' ? source : decodeText(source);
    let json: unknown;
    try {
      json = parseJson(text);
    } catch (error) {
      throw error instanceof JsonError ? new GatewayError('bad_request', error.message) : error;
    }
    if (!isObject(json)) throw new GatewayError('bad_request', 'The body must be a JSON object.');
    if (Object.keys(json).length > MAX_MEMBERS) {
      throw new GatewayError('bad_request', `The body has more than ${MAX_MEMBERS} fields.`);
    }
    const members = splitMembers(text);
    if (text.length <= MAX_TEXT_LENGTH) return new JsonBody(json, members);
    const encoded = [...members].map(([name, value]) => [name, Buffer.from(value)] as const);
    return new JsonBody(json, new Map(encoded));
  }

  static of(json: JsonObject): JsonBody {
    return new JsonBody({}, new Map(), json).with(json);
  }

  /** A copy with these members set. `undefined` removes one. */
  with(changes: JsonObject): JsonBody {
    const members = new Map(this.members);
    for (const [name, value] of Object.entries(changes)) {
      if (value === undefined) members.delete(name);
      else members.set(name, JSON.stringify(value));
    }
    return new JsonBody(Object.assign({}, this.json, changes), members, this.original);
  }

  /** A copy with `item` at the start of the array `name`. */
  withFirst(name: string, item: unknown): JsonBody {
    const items = asArray(this.json[name]);
    const written = this.members.get(name)?.toString();
    if (items.length === 0 || written === undefined) return this.with({ [name]: [item] });

    const members = new Map(this.members).set(name, `[${JSON.stringify(item)},${written.slice(1)}`);
    return new JsonBody({ ...this.json, [name]: [item, ...items] }, members, this.original);
  }

  /** A copy in which `edit` has changed the JSON text of the member `name`. */
  rewrite(name: string, edit: (written: string) => string): JsonBody {
    const written = edit(this.members.get(name)?.toString() ?? 'null');
    const json = { ...this.json, [name]: JSON.parse(written) as unknown };
    return new JsonBody(json, new Map(this.members).set(name, written), this.original);
  }

  /** Whether the JSON text of the member `name` holds `fragment`. */
  mentions(name: string, fragment: string): boolean {
    return this.members.get(name)?.includes(fragment) ?? false;
  }

  toBytes(): Buffer {
    const pieces: Buffer[] = [];
    let text = '{';
    let separator = '';
    for (const [name, value] of this.members) {
      text += `${separator}${JSON.stringify(name)}:`;
      separator = ',';
      if (typeof value === 'string') {
        text += value;
      } else {
        pieces.push(Buffer.from(text), value);
        text = '';
      }
    }
    const last = Buffer.from(`${text}}`);
    return pieces.length === 0 ? last : Buffer.concat([...pieces, last]);
  }

  toString(): string {
    return this.toBytes().toString();
  }
}
