import {
  CLIENT_CAPABILITIES_META_KEY,
  inputRequired,
  type InputRequest,
  type InputRequiredResult,
  type ServerContext,
} from '@modelcontextprotocol/server';

type Request = ServerContext['mcpReq'];
type Round = Record<string, InputRequest>;

function field(name: string, type: 'string' | 'boolean' = 'string'): InputRequest {
  const rule = type === 'string' ? { type } : { type: 'boolean' as const };
  const requestedSchema = { type: 'object' as const, properties: { [name]: rule } };
  return inputRequired.elicit({ message: `Your ${name}?`, requestedSchema });
}

const ROOTS: InputRequest = { method: 'roots/list', params: {} };
const SAMPLE: InputRequest = {
  method: 'sampling/createMessage',
  params: { messages: [{ role: 'user', content: { type: 'text', text: 'Hi' } }], maxTokens: 9 },
};

export function verifyState(state: string): void {
  if (!/^round-\d$/.test(state)) throw new Error('This state was never given out.');
}

/** Asks each round's questions in turn, and gives undefined when all are answered. */
export function ask(request: Request, ...rounds: Round[]): InputRequiredResult | undefined {
  const state = request.requestState<string>() ?? 'round-0';
  const at = rounds.findIndex((_, index) => state === `round-${index}`);
  const answers = request.inputResponses ?? {};
  const next = Object.keys(rounds[at] ?? {}).every((key) => key in answers) ? at + 1 : at;
  const inputRequests = rounds[next];
  return inputRequests && inputRequired({ inputRequests, requestState: `round-${next}` });
}

function whatItCanAnswer({ envelope }: Request): Round {
  const declared = (envelope as Record<string, object>)[CLIENT_CAPABILITIES_META_KEY] ?? {};
  return 'elicitation' in declared ? { name: field('name') } : { sample: SAMPLE };
}

export const PROMPT_QUESTION: Round = { user_context: field('context') };

/** The tools that need input from their caller, and the rounds in which each asks for it. */
export const QUESTIONS: Record<string, (request: Request) => Round[]> = {
  test_missing_capability: () => [{ sample: SAMPLE }],
  test_streaming_elicitation: () => [{ user_name: field('name') }],
  test_input_required_result_elicitation: () => [{ user_name: field('name') }],
  test_input_required_result_sampling: () => [{ capital_question: SAMPLE }],
  test_input_required_result_list_roots: () => [{ client_roots: ROOTS }],
  test_input_required_result_request_state: () => [{ confirm: field('ok', 'boolean') }],
  test_input_required_result_tampered_state: () => [{ confirm: field('ok', 'boolean') }],
  test_input_required_result_capabilities: (request) => [whatItCanAnswer(request)],
  test_input_required_result_multi_round: (): Round[] => [
    { step1: field('name') },
    { step2: field('color') },
  ],
  test_input_required_result_multiple_inputs: () => [
    { user_name: field('name'), greeting: SAMPLE, client_roots: ROOTS },
  ],
};
