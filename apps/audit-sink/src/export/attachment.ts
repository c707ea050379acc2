import type { AnswerHead } from '@passgate/contracts';

/** The head of an answer that a browser saves as a file, named for what it is and when. */
export function attachment(name: string, extension: string, mediaType: string): AnswerHead {
  const moment = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  const headers = {
    'content-type': mediaType,
    'content-disposition': `attachment; filename="${name}-${moment}.${extension}"`,
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
  };
  return { status: 200, headers: Object.entries(headers).flat() };
}
