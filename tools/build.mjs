import { build, generateTypes } from './build/steps.mjs';

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Passgate needs Node 20.19 or later. This is ${process.version}.`);
  process.exit(1);
}

try {
  await build();
  if (!process.argv.includes('--no-types')) await generateTypes();
} catch (error) {
  console.error(`The build failed. ${error.message}`);
  process.exit(1);
}
