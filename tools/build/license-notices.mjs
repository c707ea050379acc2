import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * The name, version and licence of each package that went into a bundle.
 * @param {string[]} bundledFiles
 * @returns {string}
 */
export function licenseNotices(bundledFiles) {
  const folders = bundledFiles.map((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0]);
  const notices = [...new Set(folders)].filter(Boolean).map(noticeOf);
  return [...new Set(notices)].sort().join(`\n\n${'-'.repeat(80)}\n\n`);
}

/** @param {string} folder */
function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(licen[cs]e|notice)/i.test(entry.name))
    .map((entry) => readFileSync(join(folder, entry.name), 'utf8').trim());
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}
