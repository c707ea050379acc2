import { readMasterKey, StartError } from '@passgate/runtime';
import { Keys } from '@passgate/secrets';
import { gatewayEnvironment } from '../connecting/gateway-environment';
import { DataFolder } from '../data-folder/data-folder';

/** From PASSGATE_MASTER_KEY, else from the key in the data folder. */
export function gatewayKeys(): Keys {
  const env = gatewayEnvironment();
  const masterKey = readMasterKey(env);
  if (masterKey) return new Keys(masterKey);
  const { keyFile } = new DataFolder(env);
  throw new StartError(`PASSGATE_MASTER_KEY is not set, and ${keyFile} is missing.`);
}
