import { contentOf, readToolCall, type Said, type ToolCall } from '../endpoints/completion';
import { asArray, asObject, tryParseObject } from '../json/json-values';

const DATA = 'data: ';

/** Gathers what a model says from the Chat Completions events that the gateway sends. */
export class StreamedMessage {
  private content: string | null = null;
  private readonly calls = new Map<unknown, ToolCall>();

  get said(): Said {
    return { content: this.content, toolCalls: [...this.calls.values()] };
  }

  /** `piece` is whole events, each with its data on one line. */
  add(piece: string): void {
    for (const line of piece.split('\n')) {
      if (!line.startsWith(DATA)) continue;
      const [choice] = asArray(tryParseObject(line.slice(DATA.length))?.choices);
      const delta = asObject(asObject(choice).delta);
      const text = contentOf(delta);
      if (text) this.content = (this.content ?? '') + text;
      for (const call of asArray(delta.tool_calls)) this.addToCall(call);
    }
  }

  private addToCall(delta: unknown): void {
    const part = readToolCall(delta);
    // A vendor that sends each call whole may leave its index out.
    const key = asObject(delta).index ?? part.id;
    const known = this.calls.get(key);
    this.calls.set(key, known ? { ...known, arguments: known.arguments + part.arguments } : part);
  }
}
