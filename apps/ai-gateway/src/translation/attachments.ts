import type { LanguageModelV3FilePart } from '@ai-sdk/provider';
import { untranslatable } from './request-schema';

const DATA_URL = /^data:([\w.+/-]{1,100})(?:;[\w=.-]{1,100}){0,4};base64,/i;
const IMAGE_EXTENSION = /\.(png|gif|webp|jpeg)$/i;

export type Attachment = Pick<LanguageModelV3FilePart, 'data' | 'mediaType' | 'filename'>;

/** The gateway never fetches a URL: the provider does, or refuses it. */
export function attachmentAt(location: string, kind: 'image' | 'document'): Attachment {
  const [prefix, mediaType] = DATA_URL.exec(location) ?? [];
  if (prefix && mediaType) {
    return { mediaType: mediaType.toLowerCase(), data: location.slice(prefix.length) };
  }
  if (location.startsWith('data:') || !URL.canParse(location)) {
    throw untranslatable(`Each ${kind} needs a URL, or a data: URL in base64`);
  }
  const url = new URL(location);
  const format = IMAGE_EXTENSION.exec(url.pathname)?.[1]?.toLowerCase() ?? 'jpeg';
  return { data: url, mediaType: kind === 'image' ? `image/${format}` : 'application/pdf' };
}

/** OpenAI's `file_data` is a data: URL, or a PDF in bare base64. */
export function documentOf(fileData: string, filename?: string | null): Attachment {
  const attachment = fileData.startsWith('data:')
    ? attachmentAt(fileData, 'document')
    : { data: fileData, mediaType: 'application/pdf' };
  return { ...attachment, filename: filename ?? undefined };
}
