import { GatewayError } from '@passgate/contracts';
import { decodeText, JsonError, parseJson } from '@passgate/validation';
import { asArray, isObject, type JsonObject } from './json-values';
import { splitMembers } from './split-members';

/** Each change copies the list of members. No API has a tenth as many. */
const MAX_MEMBERS = 1000;

/**
 * A request's body. A member that nobody changed is sent on as the caller wrote it, so unknown
 * fields and integers past 2⁵³ survive, and a large prompt is never serialized again.
 */
export class JsonBody {
  private constructor(
    readonly json: Readonly<JsonObject>,
    private readonly members: ReadonlyMap<string, string>,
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
    return new JsonBody(json, splitMembers(text));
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
    const written = this.members.get(name);
    if (items.length === 0 || written === undefined) return this.with({ [name]: [item] });

    const members = new Map(this.members).set(name, `[${JSON.stringify(item)},${written.slice(1)}`);
    return new JsonBody({ ...this.json, [name]: [item, ...items] }, members, this.original);
  }

  /** A copy in which `edit` has changed the JSON text of the member `name`. */
  rewrite(name: string, edit: (written: string) => string): JsonBody {
    const written = edit(this.members.get(name) ?? 'null');
    const json = { ...this.json, [name]: JSON.parse(written) as unknown };
    return new JsonBody(json, new Map(this.members).set(name, written), this.original);
  }

  /** Whether the JSON text of the member `name` holds `fragment`. */
  mentions(name: string, fragment: string): boolean {
    return this.members.get(name)?.includes(fragment) ?? false;
  }

  toString(): string {
    let text = '';
    for (const [name, value] of this.members) {
      text += `${text && ','}${JSON.stringify(name)}:${value}`;
    }
    return `{${text}}`;
  }
}
