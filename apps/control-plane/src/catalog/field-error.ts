import { GatewayError, invalidField } from '@passgate/contracts';

/** A rule that one field breaks. It keeps the field apart, so that a config file can name its line. */
export class FieldError extends GatewayError {
  constructor(
    readonly field: string,
    /** Worded to follow the field's name. */
    readonly problem: string,
    code: 'invalid' | 'conflict' = 'invalid',
  ) {
    const { message, details } = invalidField(field, problem);
    super(code, code === 'invalid' ? message : `The ${field} ${problem}.`, details);
  }
}
