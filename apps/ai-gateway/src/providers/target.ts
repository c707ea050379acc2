import type { Credential } from './credential';

/** A model, and the credential through which it is called. */
export interface Target {
  credential: Credential;
  model: string;
}

/** A target as aliases and endpoints store it. */
export interface StoredTarget {
  credential_id: number;
  provider_model: string;
}
