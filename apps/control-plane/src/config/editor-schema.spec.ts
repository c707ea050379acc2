import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { parse } from 'yaml';
import { editorSchema } from './editor-schema';

const SHIPPED = 'docs/passgate.schema.json';

describe(SHIPPED, () => {
  it('is what the classes declare (to write it anew, run this with UPDATE_SCHEMA=1)', () => {
    const text = `${JSON.stringify(editorSchema(), null, 2)}\n`;
    if (process.env.UPDATE_SCHEMA) writeFileSync(SHIPPED, text);
    expect(JSON.parse(readFileSync(SHIPPED, 'utf8'))).toEqual(JSON.parse(text));
  });

  const validate = addFormats(new Ajv()).compile(editorSchema());

  it("accepts the manual's example, and a variable in place of any scalar", () => {
    const [, example = ''] =
      /```yaml\n(.*?)```/s.exec(readFileSync('docs/configuration.md', 'utf8')) ?? [];
    const variables = {
      settings: { management_api: '${ON}' },
      projects: [
        { name: 'a', project_type: '${TYPE}', uuid: '${UUID}', monthly_budget_usd: '${USD}' },
      ],
    };
    expect(parse(example)).toHaveProperty('projects');
    for (const file of [parse(example), variables]) {
      expect([validate(file), validate.errors]).toEqual([true, null]);
    }
  });

  it.each([{ setings: {} }, { settings: { management_api: 'on' } }, { projects: [{ name: 'a' }] }])(
    'flags %j',
    (file) => expect(validate(file)).toBe(false),
  );
});
