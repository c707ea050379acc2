import { defineConfig } from 'vite';

/** Where `nx serve console` finds a running gateway. */
const GATEWAY = `http://127.0.0.1:${process.env.PORT ?? 8000}`;

export default defineConfig({
  resolve: { tsconfigPaths: true },
  // The edge puts a new nonce here in each answer.
  html: { cspNonce: '{{nonce}}' },
  build: {
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1000,
    reportCompressedSize: false,
    // "use client" means something only to a server that renders React.
    rolldownOptions: { checks: { moduleLevelDirective: false, pluginTimings: false } },
  },
  server: { proxy: { '/api/': GATEWAY, '/openapi.json': GATEWAY } },
});
