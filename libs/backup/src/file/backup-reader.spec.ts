import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { Keys } from '@passgate/secrets';
import fc from 'fast-check';
import { backupFile } from './backup-file';
import { BackupReader } from './backup-reader';
import { BadBackup, MAX_PIECE_BYTES } from './format';

const keys = new Keys(Buffer.alloc(32, 1));
const SECTIONS = ['manifest', '', 'rows'];

const write = (sections: (string | Uint8Array)[]) =>
  buffer(
    backupFile(
      keys,
      sections.map((section) => [Buffer.from(section)]),
    ),
  );

async function read(file: Buffer, count = SECTIONS.length, chunkBytes = file.length) {
  const chunks = [];
  for (let at = 0; at < file.length; at += chunkBytes)
    chunks.push(file.subarray(at, at + chunkBytes));
  const reader = await BackupReader.open(Readable.from(chunks), keys);
  const sections = [];
  while (sections.length < count) sections.push(await buffer(reader.section()));
  await reader.assertEnd();
  return sections;
}

it('reads back any sections, however the file arrives', async () => {
  const sections = fc.array(fc.uint8Array(), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(sections, fc.integer({ min: 1, max: 300 }), async (written, chunkBytes) => {
      const readBack = await read(await write(written), written.length, chunkBytes);
      expect(readBack).toEqual(written.map((section) => Buffer.from(section)));
    }),
    { seed: 1, numRuns: 40 },
  );
});

it.each([-1, 0, 1])('keeps a section of two pieces and %d bytes whole', async (more) => {
  const section = Buffer.alloc(2 * MAX_PIECE_BYTES + more, 'seven b');
  const [first, second] = await read(await write([section, 'next']), 2);
  expect([first!.equals(section), second!.toString()]).toEqual([true, 'next']);
});

it('opens a file of format 1', async () => {
  const file = Buffer.from(
    'cGFzc2dhdGUtYmFja3VwIDEgN2Y2OWFlY2IwY2Q2YWZhMmNmMmI5NGU2YzZhYTU1MzA2ZDBkZTU0MmQ5NTAyMzUy' +
      'ZmVhZmE5MmViYWMwMDVkOCA5M2MzNmYwMmVkNzI2M2Q2YmU5NzIyOTczNzBmMGJhOQoAAAAaadNuTudEg3Bq0KFI' +
      '2yL2e2jQHTZpm+RqTa8AAAASqDQFXQkeoo6tW4/88YSucFdzAAAAEq/WmjjSwoF3g3378v5G4GcQPQAAABZcpIXw' +
      'CE9H0azutyrNC/7T3JXlXyNpAAAAErTYcBzkCK2FEedkyzfVFZcJQA==',
    'base64',
  );
  expect((await read(file)).map(String)).toEqual(SECTIONS);
});

it('refuses a file that is cut anywhere, has any byte changed, or goes on', async () => {
  const file = await write(SECTIONS);
  for (let at = 0; at < file.length; at++) {
    const changed = Buffer.from(file);
    changed[at]! ^= 1;
    await expect(read(changed)).rejects.toThrow(BadBackup);
    await expect(read(file.subarray(0, at))).rejects.toThrow(BadBackup);
  }
  await expect(read(Buffer.concat([file, Buffer.from('\n')]))).rejects.toThrow('damaged');
});

it('says so when the format is a later one', async () => {
  await expect(read(Buffer.from('passgate-backup 2 anything\n'))).rejects.toThrow('newer release');
});
