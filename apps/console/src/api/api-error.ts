interface Refusal {
  error?: string | { message?: string };
  errors?: Record<string, string[]>;
}

/** What the gateway answered instead of a success. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    /** Messages by the dotted name of a field. */
    readonly fields: Record<string, string[]> = {},
  ) {
    super(message);
  }

  /** A load balancer in between may answer with anything, and a provider in its own dialect. */
  static async from(response: Response): Promise<ApiError> {
    const { error, errors } = ((await response.json().catch(() => null)) ?? {}) as Refusal;
    const message = typeof error === 'string' ? error : error?.message;
    return new ApiError(
      response.status,
      message ?? `The gateway answered ${response.status}.`,
      errors,
    );
  }
}

export function hasStatus(error: unknown, status: number): boolean {
  return error instanceof ApiError && error.status === status;
}
