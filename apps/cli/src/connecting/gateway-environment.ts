import { Environment } from '@passgate/runtime';
import { DataFolder } from '../data-folder/data-folder';

/**
 * The variables of this command. For those that are unset, it has the connections of a `start`
 * that runs on the data folder, and the master key that is kept there.
 */
export function gatewayEnvironment(): Environment {
  const found = new DataFolder(new Environment(process.env)).variables();
  const given = Object.entries(process.env).filter(([, value]) => value?.trim());
  return new Environment({ ...found, ...Object.fromEntries(given) });
}
