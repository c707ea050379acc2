import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { build } from 'vite';
import { licenseNotices } from './license-notices.mjs';

/** @param {string} outDir */
export async function bundleConsole(outDir) {
  // Vite picks React's build by this, and Jest has set it to "test".
  const { NODE_ENV } = process.env;
  process.env.NODE_ENV = 'production';
  try {
    const { output } = await build({
      root: 'apps/console',
      logLevel: 'warn',
      build: { outDir: resolve(outDir), emptyOutDir: true },
    });
    const sources = output.flatMap((file) => file.moduleIds ?? []);
    await writeFile(`${outDir}/THIRD-PARTY-NOTICES.txt`, licenseNotices(sources));
  } finally {
    if (NODE_ENV === undefined) delete process.env.NODE_ENV;
    else process.env.NODE_ENV = NODE_ENV;
  }
}
