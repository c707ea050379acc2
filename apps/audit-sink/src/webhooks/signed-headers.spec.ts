import { Webhook } from 'standardwebhooks';
import { signedHeaders } from './signed-headers';

const message = { event_id: 'id', event: 'token.created', payload: '{"target":"é"}' };

it.each([
  [`whsec_${Buffer.alloc(32, 250).toString('base64')}`, undefined],
  [`whsec_${'ab'.repeat(32)}`, undefined],
  [Buffer.alloc(25, 1).toString('base64'), undefined],
  ['not base64!', 'raw'],
] as const)('signs with %s as the standardwebhooks library expects', (secret, format) => {
  const headers = signedHeaders(message, secret, Date.now());
  expect(new Webhook(secret, { format }).verify(message.payload, headers)).toEqual({ target: 'é' });
});
