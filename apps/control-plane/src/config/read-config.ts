import { assertConfigSize, type ConfigSource } from '@passgate/contracts';
import { check, schemaOf } from '@passgate/validation';
import { ConfigDocument } from './config-document';
import { ConfigFile } from './config-file';
import { Interpreter } from './interpret';

export interface ReadConfig {
  file: ConfigFile;
  /** Puts a line to any problem that is found later. */
  document: ConfigDocument;
}

/** Checks everything that can be checked without the database. */
export function readConfig({ name, content, variables }: ConfigSource): ReadConfig {
  const bytes = Buffer.from(content, 'base64');
  assertConfigSize(name, bytes.length);
  const document = new ConfigDocument(name, bytes);

  const interpreter = new Interpreter(document, variables);
  const meant = interpreter.read(document.value(), schemaOf(ConfigFile));
  if (interpreter.problems.length > 0) throw document.error(interpreter.problems);

  const { value, problems } = check(ConfigFile, meant);
  if (problems) throw document.error(problems);
  return { file: value, document };
}
